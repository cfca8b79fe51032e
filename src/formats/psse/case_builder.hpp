// What the readers of all sections share: the network so far, its buses by number, the ids that are taken,
// and what is to be said.
#pragma once

#include <complex>
#include <numbers>
#include <string>
#include <unordered_map>
#include <vector>

#include "formats/network/network_repairs.hpp"
#include "formats/psse/raw_case.hpp"
#include "formats/psse/record.hpp"

namespace redline::io::psse {

using Complex = std::complex<double>;

inline constexpr double kRadiansPerDegree = std::numbers::pi / 180;

enum class BusType { load = 1, generator, swing, isolated };

/// What a bus's record says that a Bus does not keep.
struct BusEntry {
  int index = 0;
  int line = 0;
  BusType type = BusType::load;
  double base_kv = 0;  ///< 0 if it is not given

  [[nodiscard]] bool is_live() const { return type != BusType::isolated; }
};

enum class Concerns { all, dispatch, ac };

class CaseBuilder {
 public:
  CaseBuilder(double base_mva, const RatingChoice& ratings) : choice_(ratings) {
    network_.base_mva = base_mva;
  }

  [[nodiscard]] double base_mva() const { return network_.base_mva; }

  void add_numbered_bus(const Record& record, int number, Bus bus, BusType type, double base_kv);
  /// A star point, which no record can name. Returns its index, and makes its id unique.
  int add_star_bus(const Record& record, Bus bus);
  /// These make the id unique.
  void add(const Record& record, Line line);
  void add(const Record& record, Unit unit);
  void add(const Record& record, Link link);
  /// For contingencies to name. Returns it, to be given its demand.
  NamedLoad& name_load(const BusEntry& at, std::string id) {
    return loads_.emplace(at.index, NamedLoad{std::move(id)})->second;
  }
  /// In MW and MVAr at a voltage of 1; a capacitor's imaginary part is positive.
  void add_shunt(const BusEntry& at, Complex admittance);

  /// The bus that a field names. A minus sign, which marks a metered end, is passed over.
  [[nodiscard]] const BusEntry& entry(const Record& record, Field field) const;
  [[nodiscard]] Bus& bus(const BusEntry& entry) { return network_.buses[entry.index]; }
  [[nodiscard]] const std::string& bus_id(int index) const { return network_.buses[index].id; }
  /// That which the file has solved for, or else 1.
  [[nodiscard]] double voltage(const BusEntry& entry) const;
  /// The voltage for a source to hold at its own bus. If it regulates the bus in `remote`, that is its own
  /// bus's voltage in the file, which in a solved case puts the other on `set_point`.
  double local_set_point(const Record& record, Field remote, const BusEntry& own, double set_point,
                         std::string_view id);
  /// The chosen three of the 3 or 12 that begin at `first`.
  Ratings ratings(const Record& record, Field first, std::string_view line);

  /// All that have the same `sentence` are listed after it in one note.
  void note(Concerns concerns, std::string_view sentence, std::string_view id);
  RawCase finish(const std::string& file, int version);

 private:
  struct Note {
    Concerns concerns;
    std::string sentence;
    IdList ids;
  };
  using IdCounts = std::unordered_map<std::string, int>;

  template <class Element>
  void append(const Record& record, const char* kind, Element element, std::vector<Element>& list,
              IdCounts& taken);

  Network network_;
  NamedLoads loads_;
  RatingChoice choice_;
  std::unordered_map<int, BusEntry> entries_;
  IdCounts bus_ids_, element_ids_;  ///< lines, units and links share one set, as an outage may name any
  NetworkRepairs repairs_;
  std::vector<bool> is_unused_rating_set_;  ///< by its number
  std::vector<Note> notes_;
};

/// A circuit's or a machine's own part of an id, or a DC line's name. It is 1 by default.
std::string label(const Record& record, Field field);

}  // namespace redline::io::psse

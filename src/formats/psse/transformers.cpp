#include "formats/psse/transformers.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

namespace redline::io::psse {
namespace {

constexpr std::array<Field, 3> kWindingBuses = {{{"I", 1}, {"J", 2}, {"K", 3}}};
constexpr double kWattsPerMw = 1e6;

/// The fields of the impedance between one pair of windings.
struct PairFields {
  Field resistance, reactance, base;
};
constexpr std::array<PairFields, 3> kPairs = {{{{"R1-2", 1}, {"X1-2", 2}, {"SBASE1-2", 3}},
                                               {{"R2-3", 4}, {"X2-3", 5}, {"SBASE2-3", 6}},
                                               {{"R3-1", 7}, {"X3-1", 8}, {"SBASE3-1", 9}}}};

// The codes CW, CZ and CM.
enum class RatioUnit { of_bus_base = 1, kilovolts, of_nominal };
enum class ImpedanceUnit { system_base = 1, winding_base, load_loss };
enum class MagnetisingUnit { system_base = 1, no_load_loss };

class Transformer {
 public:
  Transformer(const TransformerRecords& records, const CorrectionTables& tables, CaseBuilder& grid)
      : records_(records), general_(records.general), tables_(tables), grid_(grid) {
    for (std::size_t w = 0; w < records.windings.size(); ++w) {
      buses_.push_back(grid.entry(general_, kWindingBuses[w]));
      id_ += grid.bus(buses_.back()).id + "-";
    }
    id_ += label(general_, {"CKT", 4});
    ratio_unit_ = static_cast<RatioUnit>(unit_code({"CW", 5}, 3));
    impedance_unit_ = static_cast<ImpedanceUnit>(unit_code({"CZ", 6}, 3));
    magnetising_unit_ = static_cast<MagnetisingUnit>(unit_code({"CM", 7}, 2));
  }

  void add_two_windings() {
    const double first = ratio(0), second = ratio(1);
    const bool in_service = is_in_service(0) && is_in_service(1);
    add_line(id_, 0, buses_[1].index, first / second,
             impedance(0) * correction(0, 0, first) * second * second, in_service);
    if (in_service) add_magnetising();
  }

  void add_three_windings() {
    const int star = grid_.add_star_bus(general_, star_bus());
    const std::array<double, 3> ratios = {ratio(0), ratio(1), ratio(2)};
    const bool corrects_pairs = general_.code({"ZCOD", 0, 22}, 0, 1, 0) == 1;
    std::array<Complex, 3> pairs, factors;
    for (int w = 0; w < 3; ++w) {
      const int leader = corrects_pairs ? adjustable_winding().value_or(w) : w;
      factors[w] = correction(w, leader, ratios[leader]);
      pairs[w] = impedance(w) * (corrects_pairs ? factors[w] : 1);
    }
    for (int w = 0; w < 3; ++w) {
      const Complex own = star_impedance(pairs[w], pairs[(w + 2) % 3], pairs[(w + 1) % 3]);
      add_line(fmt::format("{}/{}", grid_.bus_id(star), w + 1), w, star, ratios[w],
               own * (corrects_pairs ? 1 : factors[w]), is_in_service(w));
    }
    if (is_in_service(0)) add_magnetising();
  }

 private:
  int unit_code(Field field, int most) {
    if (general_.number(field, 1) != 0) return general_.code(field, 1, most, 1);
    grid_.note(Concerns::all, "A CW, CZ or CM of 0 is taken as the default, 1", id_);
    return 1;
  }

  [[nodiscard]] bool is_in_service(int winding) const {
    constexpr std::array<int, 3> kOnlyThisOneOut = {4, 2, 3};
    const int status = general_.code({"STAT", 12}, 0, 4, 1);
    return status != 0 && status != kOnlyThisOneOut[winding] && buses_[winding].is_live();
  }

  [[nodiscard]] double base_kv(int winding) const {
    if (buses_[winding].base_kv <= 0) {
      records_.windings[winding].fail(fmt::format("the winding is given in kV, so bus {} needs a BASKV",
                                                  grid_.bus_id(buses_[winding].index)));
    }
    return buses_[winding].base_kv;
  }

  /// The winding's nominal voltage, in per unit of its bus's base. A NOMV of 0 stands for that base.
  [[nodiscard]] double nominal(int winding) const {
    constexpr Field kNominal{"NOMV", 2};
    const Record& record = records_.windings[winding];
    return record.number(kNominal, 0) == 0 ? 1 : record.positive(kNominal) / base_kv(winding);
  }

  double ratio(int winding) {
    constexpr Field kRatio{"WINDV", 1};
    const Record& record = records_.windings[winding];
    const double unit = ratio_unit_ == RatioUnit::of_nominal ? nominal(winding) : 1;
    if (!record.given(kRatio)) return unit;
    if (record.number(kRatio) == 0) {  // as MATPOWER writes a phase shifter
      grid_.note(Concerns::all, "A winding ratio of 0 is taken as 1", id_);
      return unit;
    }
    return record.positive(kRatio) * (ratio_unit_ == RatioUnit::kilovolts ? 1 / base_kv(winding) : unit);
  }

  /// Between this winding and the next, on the system's MVA base.
  [[nodiscard]] Complex impedance(int pair) const {
    const Record& record = records_.impedances;
    const PairFields& fields = kPairs[pair];
    double resistance = record.number(fields.resistance, 0), reactance = record.number(fields.reactance);
    if (impedance_unit_ == ImpedanceUnit::system_base) return {resistance, reactance};
    const double own_base = record.positive(fields.base, grid_.base_mva());
    if (impedance_unit_ == ImpedanceUnit::load_loss) {
      // The fields hold the loss in W at rated current, which is R in per unit, and |Z|.
      resistance /= kWattsPerMw * own_base;
      if (reactance < std::abs(resistance)) {
        record.fail(
            fmt::format("with CZ = 3, {} is |Z|, but it is below the {:.6g} per unit of the load loss",
                        fields.reactance.name, resistance));
      }
      reactance = std::sqrt(reactance * reactance - resistance * resistance);
    }
    return Complex(resistance, reactance) * (grid_.base_mva() / own_base);
  }

  /// Where the two pairs add up to the third, rounding must not leave a reactance of 1e-17 in place of a tie.
  static Complex star_impedance(Complex one_pair, Complex other_pair, Complex opposite) {
    constexpr double kRounding = 1e-12;
    const Complex own = (one_pair + other_pair - opposite) / 2.0;
    const auto cleaned = [&](double part) {
      return std::abs(part) <= kRounding * std::abs(opposite) ? 0 : part;
    };
    return {cleaned(own.real()), cleaned(own.imag())};
  }

  [[nodiscard]] double shift_in_degrees(int winding) const {
    return records_.windings[winding].number({"ANG", 3}, 0);
  }

  /// The one with a control, even if that is switched off. Where tables correct the pairs, only one may have
  /// it.
  [[nodiscard]] std::optional<int> adjustable_winding() const {
    for (int w = 0; w < std::ssize(records_.windings); ++w) {
      if (records_.windings[w].whole({"COD", 7, 16}, 0) != 0) return w;
    }
    return std::nullopt;
  }

  /// From the table of `winding`, at the angle or the `ratio` of the winding `leader`.
  Complex correction(int winding, int leader, double ratio) {
    const Record& record = records_.windings[winding];
    const int table = record.whole({"TAB", 14, 23, 24}, 0);
    if (table == 0) return 1;
    const auto factor = tables_.factor(table, ratio, shift_in_degrees(leader));
    if (!factor)
      grid_.note(Concerns::all, "Transformers whose correction table is missing keep their impedance", id_);
    return factor.value_or(1);
  }

  /// It is at the first winding's bus.
  void add_magnetising() {
    const double first = general_.number({"MAG1", 8}, 0), second = general_.number({"MAG2", 9}, 0);
    if (magnetising_unit_ == MagnetisingUnit::system_base)
      return grid_.add_shunt(buses_[0], Complex(first, second) * grid_.base_mva());
    if (first == 0 && second == 0) return;
    // The fields hold the loss in W and the exciting current in per unit, both at the nominal voltage.
    const double active = first / kWattsPerMw;
    const double apparent = second * records_.impedances.positive(kPairs[0].base, grid_.base_mva());
    const double reactive = std::sqrt(std::max(apparent * apparent - active * active, 0.0));
    grid_.add_shunt(buses_[0], Complex(active, -reactive) / (nominal(0) * nominal(0)));
  }

  [[nodiscard]] Bus star_bus() const {
    // No equipment is there, so its limits are only wide enough to give a relaxation its bounds.
    constexpr double kLowest = 0.5, kHighest = 1.5;
    return {.id = id_,
            .voltage = records_.impedances.number({"VMSTAR", 10}, 1),
            .area = grid_.bus(buses_[0]).area,
            .name = std::string(general_.text({"NAME", 11})),
            .min_voltage = kLowest,
            .max_voltage = kHighest,
            .angle = records_.impedances.number({"ANSTAR", 11}, 0) * kRadiansPerDegree,
            .regulated = false};
  }

  void add_line(const std::string& id, int winding, int to, double tap, Complex series, bool in_service) {
    grid_.add(general_, Line{.id = id,
                             .from = buses_[winding].index,
                             .to = to,
                             .reactance = series.imag() * tap,
                             .ratings = grid_.ratings(records_.windings[winding], {"RATE1", 4}, id),
                             .shift = shift_in_degrees(winding) * kRadiansPerDegree,
                             .in_service = in_service,
                             .resistance = series.real(),
                             .tap = tap});
  }

  const TransformerRecords& records_;
  const Record& general_;
  const CorrectionTables& tables_;
  CaseBuilder& grid_;
  std::vector<BusEntry> buses_;  ///< by winding
  std::string id_;
  RatioUnit ratio_unit_;
  ImpedanceUnit impedance_unit_;
  MagnetisingUnit magnetising_unit_;
};

}  // namespace

TransformerRecords take_transformer(const Record& first, RecordReader& records) {
  const int windings = first.whole(kWindingBuses[2], 0) == 0 ? 2 : 3;
  TransformerRecords taken{first, records.continuation(), {}};
  for (int w = 0; w < windings; ++w) taken.windings.push_back(records.continuation());
  return taken;
}

void add_transformer(const TransformerRecords& records, const CorrectionTables& tables, CaseBuilder& grid) {
  Transformer transformer(records, tables, grid);
  records.windings.size() == 2 ? transformer.add_two_windings() : transformer.add_three_windings();
}

}  // namespace redline::io::psse

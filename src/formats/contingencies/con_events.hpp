// The statements between CONTINGENCY and END in a PSS/E contingency file.
#pragma once

#include "formats/contingencies/con_names.hpp"
#include "formats/contingencies/con_statement.hpp"
#include "formats/contingencies/list.hpp"
#include "formats/contingencies/read_contingencies.hpp"

namespace redline::io::contingencies {

class ConEvents {
 public:
  ConEvents(const ConNames& names, const CaseDetails& details, List& list)
      : names_(names), details_(details), list_(list), network_(list.network()) {}

  /// Throws InputError for a statement that is not PSS/E's. One that cannot be applied rules the draft out.
  void read(Statement& event, Draft& draft);

  /// Reads `[FROM] [BUS] i TO [BUS] j [TO [BUS] k] [CIRCUIT c]` to the line's end. Gives the branch, or
  /// the three windings.
  [[nodiscard]] std::vector<int> branch_in(Statement& event) const;
  void disconnect_bus(int bus, Draft& draft) const;

 private:
  /// The new value is  factor x the old + added.
  struct Amount {
    double factor = 1;
    double added = 0;
  };

  void read_removal(Statement& event, Draft& draft);
  void read_equipment(Statement& event, Draft& draft);
  void remove_load(int bus, const std::string& id, Draft& draft);
  void change_shunt(int bus, const Statement& event, Draft& draft);
  void read_bus_change(Statement& event, Draft& draft);
  void change_generation(int bus, Amount amount, const Statement& event, Draft& draft) const;
  void read_move(Statement& event, Draft& draft);

  const ConNames& names_;
  const CaseDetails& details_;
  List& list_;
  const Network& network_;
};

/// For Draft::rule_out.
std::string place_of(const Statement& statement);

}  // namespace redline::io::contingencies

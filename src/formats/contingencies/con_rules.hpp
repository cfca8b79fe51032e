// PSS/E's automatic contingencies, such as SINGLE BRANCH IN AREA 2 or DOUBLE TIE FROM AREA 1.
#pragma once

#include <set>

#include "formats/contingencies/con_events.hpp"

namespace redline::io::contingencies {

class ConRules {
 public:
  /// The `exempt` lines are those under SKIP.
  ConRules(const ConNames& names, const ConEvents& events, const std::set<int>& exempt, List& list)
      : names_(names), events_(events), exempt_(exempt), list_(list), network_(list.network()) {}

  /// Adds all that the rule stands for, but for what an earlier one did.
  void add(Statement& rule);

 private:
  /// What fails as one: a line, a three-winding transformer, a machine or a bus.
  struct Outage {
    std::string id;
    std::vector<Element> elements;
    std::vector<int> buses;
  };

  [[nodiscard]] std::vector<Outage> branches(const std::vector<bool>& inside, bool ties) const;
  [[nodiscard]] std::vector<Outage> machines(const std::vector<bool>& inside) const;
  void add_buses(const std::vector<bool>& inside);
  void add_pairs(const std::vector<Outage>& outages, bool at_one_bus, const Statement& rule);
  void add_together(std::initializer_list<const Outage*> outages);
  void skip(const Statement& rule, const std::string& cause);

  const ConNames& names_;
  const ConEvents& events_;
  const std::set<int>& exempt_;
  List& list_;
  const Network& network_;
  std::set<std::string> added_;  ///< ids
};

}  // namespace redline::io::contingencies

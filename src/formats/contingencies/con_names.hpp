// Finds the elements that a PSS/E contingency file names by their buses. In a RAW case the circuits and
// machines have ids of their own. In any other they count from 1, in the case's order.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "formats/network/element_ids.hpp"
#include "redline/grid/network.hpp"

namespace redline::io::contingencies {

/// Thrown where the case has no such element, or several. Lists outlive the cases that they were made for.
struct NotInCase {
  std::string what;
};

class ConNames {
 public:
  explicit ConNames(const Network& network);

  /// By its number, or its name with or without the base voltage after it.
  [[nodiscard]] int bus(const std::string& text) const;
  /// In either direction.
  [[nodiscard]] int branch(int from, int to, const std::string& circuit) const;
  /// Those of a three-winding transformer, in the order of the three `buses`.
  [[nodiscard]] std::vector<int> windings(const std::vector<int>& buses, const std::string& circuit) const;
  [[nodiscard]] int machine(int bus, const std::string& id) const;
  [[nodiscard]] int dc_line(const std::string& name) const;

  [[nodiscard]] const std::vector<int>& lines_at(int bus) const { return lines_at_[bus]; }
  [[nodiscard]] const std::vector<int>& units_at(int bus) const { return units_at_[bus]; }
  /// Whether it is the point where a three-winding transformer's windings meet.
  [[nodiscard]] bool is_star(int bus) const;
  [[nodiscard]] int other_end(int line, int bus) const;

 private:
  const Network& network_;
  ElementIds buses_, links_;
  std::multimap<std::string, int> buses_by_name_;  ///< in lower case
  std::vector<std::vector<int>> lines_at_, units_at_;
};

}  // namespace redline::io::contingencies

// Lets the present and each of several futures be solved apart, although ramps and stores tie them.
//
// A future is solved with the present's offers held where they are. The duals of the rows between the two
// then say what those offers are worth to it, and the present is solved with the mean of that worth taken off
// its costs. If the present's answer is the one that the futures were held to, and their duals are those that
// it was priced with, the KKT conditions of the whole window hold.
//
// Prices alone cannot find an optimum that lies at a kink of a future's cost. A future whose duals keep
// changing is therefore joined with the present. Every turn but the first and the last joins at least one, so
// the exchange ends.
#pragma once

#include "dispatch/engines/working_set/operating_point.hpp"

namespace redline::dispatch {

class Recourse {
 public:
  explicit Recourse(const OperatingPoint& point) : point_(point), window_(point.window()) {}

  /// Whether a future's optimum still is one, for the present as the point now has it.
  [[nodiscard]] bool fits_present(const WorkingSet& future) const;
  /// Prices the present by the futures' duals. Unless it was so priced already, that makes it unsolved.
  void reprice(WindowSets& sets);
  /// Joins the present with each future whose duals are not those that it is priced by.
  void join_unsettled(WindowSets& sets);

 private:
  /// Fills both lists.
  void compare_duals(WindowSets& sets);

  const OperatingPoint& point_;
  const Window& window_;
  std::vector<Limit> duals_;
  std::vector<int> unsettled_;  // futures, by their first stage
};

}  // namespace redline::dispatch

// The rows and offers that the solver is given, with their last values. The other offers sit at a bound and
// the other rows in their quiet range, so this is also a whole dispatch in brief, and the next warm start.
#pragma once

#include <vector>

#include "dispatch/model/row.hpp"
#include "linalg/vector.hpp"

namespace redline::dispatch {

struct WorkingOffer {
  int stage = 0;
  int index = 0;
  double x = 0;
  double side = 0;  ///< solver::kAtLower, kFree or kAtUpper
  int idle = 0;     ///< solves since it last moved
};

struct WorkingSet {
  std::vector<Row> rows;             ///< sorted
  std::vector<WorkingOffer> offers;  ///< by stage
  linalg::Vector sides;              ///< of every offer, stage after stage; kFree for those in the set
  int stages = 0;                    ///< 0 until its first solve
  double elastic_price = 0;
  double nearness = 1;  ///< the reduced cost, in $/MWh, within which offers are kept in the set

  double* sides_of(int stage) { return sides.data() + sides.size() / stages * stage; }

  /// The row with the same key, or null.
  Row* find(const Row& row);
  [[nodiscard]] const Row* find(const Row& row) const;
  /// Adds the row, or adds its sides to the one already there. False if that changes nothing.
  bool add(const Row& row);
  void add(const WorkingOffer& offer);

  /// Moves on by one period: each stage starts from the one after it, and the last from itself.
  void shift(int new_stages);
  void clear();
};

}  // namespace redline::dispatch

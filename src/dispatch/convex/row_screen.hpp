// Chooses the rows of a working set, and proves that the others are in their quiet range.
#pragma once

#include "dispatch/convex/working_set.hpp"
#include "dispatch/model/window.hpp"

namespace redline::dispatch {

class RowScreen {
 public:
  explicit RowScreen(Window& window) : window_(window) {}

  /// Drops the rows that no longer exist or have been idle for a while, and adds those that must be there.
  void refresh(WorkingSet& set);
  /// Adds rows that the present dispatch takes out of their quiet range. False proves that there are none.
  bool add_violated(WorkingSet& set);
  /// For one period on the sparse back end, where a row costs far less than another round.
  void add_nearly_violated(WorkingSet& set);

 private:
  struct Violation {
    double size;  // relative to the limit
    Row row;
  };
  bool still_exists(Row& row) const;
  void add_required(WorkingSet& set, int stage) const;
  /// Records the violation, unless the solver already prices that side of the row.
  bool note(const WorkingSet& set, Row row, double value, double low, double high);
  void check_flows(const WorkingSet& set, int stage);
  void check_ramps(const WorkingSet& set, int stage);
  void check_angles(const WorkingSet& set, int stage);
  void check_security(const WorkingSet& set, int stage);

  Window& window_;
  std::vector<Violation> violations_;
};

}  // namespace redline::dispatch

// The working sets of a window: one for each *span*, a run of stages that rows of the sets tie together.
//
// Without the rows that reach across a seam between two spans, the window's problem falls apart, so each span
// is solved by itself, and only when its own terms have changed. If the answers keep those rows anyway, they
// are optimal for the window. Otherwise the two spans are joined, with the broken rows.
#pragma once

#include "dispatch/engines/working_set/working_set.hpp"

namespace redline::dispatch {

class WindowSets final : public WarmStart {
 public:
  void assign(const WarmStart& other) override;
  void shift(int stages) override;
  void clear() override;
  [[nodiscard]] std::shared_ptr<const solver::NodeStart> pack() const override;
  void unpack(const solver::NodeStart& packed) override;

  /// Makes it one span with nothing in it, and every offer at its lower bound.
  WorkingSet& start_afresh(const Window& window);
  /// Once for each load of the window: makes a seam wherever no row is expected to bind across it.
  void split(const Window& window);
  /// Joins the span that ends at `seam` with the next.
  WorkingSet& join_at(int seam);

  /// 0 until its first solve.
  [[nodiscard]] int stages() const { return stages_; }
  /// The set of the span that begins at that stage.
  WorkingSet& from(int first) { return by_first_stage_[first]; }
  [[nodiscard]] const WorkingSet& from(int first) const { return by_first_stage_[first]; }
  WorkingSet& holding(int stage);

  template <class Visit>
  void for_each_set(Visit visit) const {
    for (int s = 0; s < stages_; s = from(s).span.end) visit(from(s));
  }

 private:
  void resize(int stages);

  std::vector<WorkingSet> by_first_stage_;  // never shrinks; those inside a span are stale
  int stages_ = 0;
  std::int64_t split_for_ = -1;  // the window's serial
};

}  // namespace redline::dispatch

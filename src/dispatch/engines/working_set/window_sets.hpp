// The working sets of a window: one for each *span*, the stages that rows of the sets tie together.
//
// Without the rows that reach across a seam between two spans, the window's problem falls apart, so each span
// is solved by itself, and only when its own terms have changed. If the answers keep those rows anyway, they
// are optimal for the window. Otherwise the two spans are joined, with the broken rows.
//
// The seams between the present and several futures have a rule of their own, in recourse.hpp.
#pragma once

#include "dispatch/engines/working_set/working_set.hpp"

namespace redline::dispatch {

class WindowSets final : public WarmStart {
 public:
  explicit WindowSets(int futures) : futures_(futures) {}

  void assign(const WarmStart& other) override;
  void shift(int stages) override;
  void clear() override;
  [[nodiscard]] std::shared_ptr<const solver::NodeStart> pack() const override;
  void unpack(const solver::NodeStart& packed) override;

  /// Makes it one span with nothing in it, and every offer at its lower bound.
  WorkingSet& start_afresh(const Window& window);
  /// Once for each load of the window: makes a seam wherever no row is expected to bind across it.
  void split(const Window& window);
  /// Leaves the present in a span of its own.
  void free_futures(const Window& window);
  /// Joins the span that begins at `seam` with that of the period before.
  WorkingSet& join_at(int seam);

  /// 0 until its first solve.
  [[nodiscard]] int stages() const { return static_cast<int>(first_of_.size()); }
  [[nodiscard]] bool begins_span(int stage) const { return first_of_[stage] == stage; }
  /// The set of the span that begins at that stage.
  WorkingSet& from(int first) { return by_first_stage_[first]; }
  [[nodiscard]] const WorkingSet& from(int first) const { return by_first_stage_[first]; }
  WorkingSet& holding(int stage) { return from(first_of_[stage]); }
  [[nodiscard]] const WorkingSet& holding(int stage) const { return from(first_of_[stage]); }

  template <class Visit>
  void for_each_set(Visit visit) const {
    for (int s = 0; s < stages(); ++s) {
      if (begins_span(s)) visit(from(s));
    }
  }

 private:
  [[nodiscard]] ScenarioTree tree() const { return {stages(), futures_}; }
  /// Makes it one span.
  void resize(int stages);
  void cut_at(const Window& window, int seam);
  void claim_stages(const WorkingSet& set);

  int futures_;
  std::vector<WorkingSet> by_first_stage_;  // never shrinks; those inside a span are stale
  std::vector<int> first_of_;               // by stage: where its span begins
  WorkingSet shifted_;
  std::int64_t split_for_ = -1;  // the window's serial
};

}  // namespace redline::dispatch

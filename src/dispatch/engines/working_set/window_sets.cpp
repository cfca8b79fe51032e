#include "dispatch/engines/working_set/window_sets.hpp"

#include "solver/boxed/active_set.hpp"

namespace redline::dispatch {
namespace {

/// Each offer's side shrinks to a byte.
struct PackedSets final : solver::NodeStart {
  struct Set {
    std::vector<int> span;
    std::vector<Row> rows;
    std::vector<WorkingOffer> offers;
    std::vector<std::int8_t> sides;
    double elastic_price, nearness;
    WorkingSet::Optimum optimum;
    std::vector<Limit> recourse;
  };
  std::vector<Set> sets;
  int stages = 0;
  std::int64_t split_for = -1;
};

bool binds_across(const Window& window, const WorkingSet& set, int seam) {
  const Period& period = window[seam];
  for (const int k : window.offers().reaching_back) {
    if (period.coupling_low[k] == period.coupling_high[k]) return true;
    const Row* row = period.holds(k) ? set.find({seam, LimitKind::coupling, k}) : nullptr;
    if (row != nullptr && row->idle == 0) return true;
  }
  return false;
}

}  // namespace

void WindowSets::resize(int stages) {
  first_of_.assign(stages, 0);
  if (std::ssize(by_first_stage_) < stages) by_first_stage_.resize(stages);
}

void WindowSets::claim_stages(const WorkingSet& set) {
  for (const int s : set.span) first_of_[s] = set.span.front();
}

void WindowSets::assign(const WarmStart& other) {
  if (&other == this) return;
  const auto& source = static_cast<const WindowSets&>(other);
  resize(source.stages());
  split_for_ = source.split_for_;
  source.for_each_set([&](const WorkingSet& set) {
    WorkingSet& own = from(set.span.front());
    if (set.optimum.solve < 0 || own.optimum.solve != set.optimum.solve) own = set;
    claim_stages(own);
  });
}

// Each stage starts from the one after it in the same future, and the last from itself.
void WindowSets::shift(int new_stages) {
  if (stages() == 0) return;
  split_for_ = -1;
  if (stages() == 1 && new_stages == 1) return from(0).optimum.forget();
  const ScenarioTree before = tree(), now(new_stages, futures_);
  shifted_.clear();
  for (int s = 0; s < new_stages; ++s) {
    const int source = before.stage(now.future_of(s), std::min(now.ahead(s) + 1, before.length()));
    shifted_.copy_stage(holding(source), source, s);
  }
  shifted_.nearness = 0;
  for_each_set([&](const WorkingSet& set) {
    shifted_.elastic_price = std::max(shifted_.elastic_price, set.elastic_price);
    shifted_.nearness += set.nearness * set.stages() / stages();
  });
  resize(new_stages);
  from(0) = shifted_;
}

void WindowSets::clear() {
  first_of_.clear();
  split_for_ = -1;
}

WorkingSet& WindowSets::start_afresh(const Window& window) {
  resize(window.size());
  WorkingSet& set = from(0);
  set.clear();
  for (int s = 0; s < stages(); ++s) set.span.push_back(s);
  set.sides.assign(stages() * window.offers().size(), solver::kAtLower);
  return set;
}

void WindowSets::split(const Window& window) {
  REDLINE_EXPECT(stages() == window.size());  // or it has not been shifted
  if (std::exchange(split_for_, window.serial()) == window.serial()) return;
  for (int seam = stages() - 1; seam > 0; --seam) {
    const bool begins_a_future = futures_ > 1 && window.parent(seam) == 0;
    if (!begins_span(seam) && (begins_a_future || !binds_across(window, holding(seam), seam)))
      cut_at(window, seam);
  }
}

void WindowSets::free_futures(const Window& window) {
  while (from(0).stages() > 1) cut_at(window, tree().stage(tree().future_of(from(0).span.back()), 1));
}

void WindowSets::cut_at(const Window& window, int seam) {
  const ScenarioTree& tree = window.tree();
  WorkingSet& later = from(seam);
  holding(seam).hand_over(seam, tree.stage(tree.future_of(seam), tree.length()) + 1, later);
  std::erase_if(later.rows, [&](const Row& row) { return is_on_seam(window, later, row); });
  claim_stages(later);
}

WorkingSet& WindowSets::join_at(int seam) {
  REDLINE_EXPECT(seam > 0 && begins_span(seam));
  WorkingSet& earlier = holding(tree().parent(seam));
  earlier.take_in(from(seam));
  std::erase_if(earlier.recourse, [=](const Limit& row) { return row.stage == seam; });
  claim_stages(earlier);
  return earlier;
}

std::shared_ptr<const solver::NodeStart> WindowSets::pack() const {
  auto packed = std::make_shared<PackedSets>();
  packed->stages = stages();
  packed->split_for = split_for_;
  for_each_set([&](const WorkingSet& set) {
    packed->sets.push_back({set.span,
                            set.rows,
                            set.offers,
                            {set.sides.begin(), set.sides.end()},
                            set.elastic_price,
                            set.nearness,
                            set.optimum,
                            set.recourse});
  });
  return packed;
}

void WindowSets::unpack(const solver::NodeStart& packed) {
  const auto& source = static_cast<const PackedSets&>(packed);
  resize(source.stages);
  split_for_ = source.split_for;
  for (const PackedSets::Set& kept : source.sets) {
    WorkingSet& set = from(kept.span.front());
    set.span = kept.span;
    set.rows = kept.rows;
    set.offers = kept.offers;
    set.sides.resize(static_cast<int>(kept.sides.size()));
    std::ranges::copy(kept.sides, set.sides.begin());
    set.elastic_price = kept.elastic_price;
    set.nearness = kept.nearness;
    set.optimum = kept.optimum;
    set.recourse = kept.recourse;
    claim_stages(set);
  }
}

}  // namespace redline::dispatch

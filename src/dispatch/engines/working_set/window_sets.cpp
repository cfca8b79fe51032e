#include "dispatch/engines/working_set/window_sets.hpp"

#include "solver/boxed/active_set.hpp"

namespace redline::dispatch {
namespace {

/// Each offer's side shrinks to a byte.
struct PackedSets final : solver::NodeStart {
  struct Set {
    Span span;
    std::vector<Row> rows;
    std::vector<WorkingOffer> offers;
    std::vector<std::int8_t> sides;
    double elastic_price, nearness;
    WorkingSet::Optimum optimum;
  };
  std::vector<Set> sets;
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
  stages_ = stages;
  if (std::ssize(by_first_stage_) < stages) by_first_stage_.resize(stages);
}

void WindowSets::assign(const WarmStart& other) {
  const auto& source = static_cast<const WindowSets&>(other);
  resize(source.stages_);
  split_for_ = source.split_for_;
  source.for_each_set([&](const WorkingSet& set) {
    WorkingSet& own = from(set.span.first);
    if (set.optimum.solve < 0 || own.optimum.solve != set.optimum.solve) own = set;
  });
}

void WindowSets::shift(int stages) {
  if (stages_ == 0) return;
  while (from(0).span.end < stages_) join_at(from(0).span.end);
  resize(stages);
  from(0).shift(stages);
  split_for_ = -1;
}

void WindowSets::clear() {
  stages_ = 0;
  split_for_ = -1;
}

WorkingSet& WindowSets::start_afresh(const Window& window) {
  resize(window.size());
  WorkingSet& set = from(0);
  set.span = {0, stages_};
  set.rows.clear();
  set.offers.clear();
  set.sides.assign(stages_ * window.offers().size(), solver::kAtLower);
  set.elastic_price = 0;
  set.nearness = 1;
  set.optimum.forget();
  return set;
}

void WindowSets::split(const Window& window) {
  REDLINE_EXPECT(stages_ == window.size());  // or it has not been shifted
  if (std::exchange(split_for_, window.serial()) == window.serial()) return;
  for (int seam = stages_ - 1; seam > 0; --seam) {
    WorkingSet& set = holding(seam);
    if (set.span.first == seam || binds_across(window, set, seam)) continue;
    std::erase_if(set.rows, [&](const Row& row) { return row.stage == seam && reaches_back(window, row); });
    set.move_tail(seam, from(seam));
  }
}

WorkingSet& WindowSets::join_at(int seam) {
  WorkingSet& earlier = holding(seam - 1);
  earlier.append(from(seam));
  return earlier;
}

WorkingSet& WindowSets::holding(int stage) {
  REDLINE_EXPECT(0 <= stage && stage < stages_);
  int first = 0;
  while (from(first).span.end <= stage) first = from(first).span.end;
  return from(first);
}

std::shared_ptr<const solver::NodeStart> WindowSets::pack() const {
  auto packed = std::make_shared<PackedSets>();
  packed->split_for = split_for_;
  for_each_set([&](const WorkingSet& set) {
    packed->sets.push_back({set.span,
                            set.rows,
                            set.offers,
                            {set.sides.begin(), set.sides.end()},
                            set.elastic_price,
                            set.nearness,
                            set.optimum});
  });
  return packed;
}

void WindowSets::unpack(const solver::NodeStart& packed) {
  const auto& source = static_cast<const PackedSets&>(packed);
  resize(source.sets.empty() ? 0 : source.sets.back().span.end);
  split_for_ = source.split_for;
  for (const PackedSets::Set& kept : source.sets) {
    WorkingSet& set = from(kept.span.first);
    set.span = kept.span;
    set.rows = kept.rows;
    set.offers = kept.offers;
    set.sides.resize(static_cast<int>(kept.sides.size()));
    std::ranges::copy(kept.sides, set.sides.begin());
    set.elastic_price = kept.elastic_price;
    set.nearness = kept.nearness;
    set.optimum = kept.optimum;
  }
}

}  // namespace redline::dispatch

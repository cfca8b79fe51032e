#include "dispatch/engines/working_set/recourse.hpp"

#include "dispatch/engines/working_set/offer_screen.hpp"

namespace redline::dispatch {

// A row with a dual must stay where it was, and any other within its limits.
bool Recourse::fits_present(const WorkingSet& future) const {
  constexpr double kUnmoved = kFeasibility / 10;
  const int stage = future.span.front();
  const Period& period = window_[stage];
  const auto is_kept = [&](int k) {
    if (!period.holds(k)) return true;
    const double activity = point_.coupling_activity(stage, k);
    return period.coupling_low[k] - kFeasibility <= activity &&
           activity <= period.coupling_high[k] + kFeasibility;
  };
  for (const Row& row : future.rows) {
    if (row.stage > stage || row.kind != LimitKind::coupling) break;
    if (row.dual != 0 && !(std::abs(point_.activity(row) - row.value) <= kUnmoved)) return false;
  }
  return std::ranges::all_of(window_.offers().reaching_back, is_kept);
}

void Recourse::compare_duals(WindowSets& sets) {
  duals_.clear();
  sets.for_each_set([&](const WorkingSet& set) {
    if (!follows_held_present(window_, set)) return;
    for (const Row& row : set.rows) {
      if (row.stage > set.span.front() || row.kind != LimitKind::coupling) break;
      if (row.dual != 0 && reaches_back(window_, row)) duals_.push_back(row);
    }
  });
  unsettled_.clear();
  const auto hold_against = [&](const std::vector<Limit>& some, const std::vector<Limit>& others) {
    for (const Limit& row : some) {
      const auto other = std::lower_bound(others.begin(), others.end(), row);
      const double dual = other != others.end() && other->key() == row.key() ? other->dual : 0;
      if (!(std::abs(row.dual - dual) <= kPriceTolerance)) unsettled_.push_back(row.stage);
    }
  };
  hold_against(duals_, sets.from(0).recourse);
  hold_against(sets.from(0).recourse, duals_);
}

void Recourse::reprice(WindowSets& sets) {
  compare_duals(sets);
  if (unsettled_.empty()) return;
  sets.from(0).recourse = duals_;
  sets.from(0).optimum.forget();
}

void Recourse::join_unsettled(WindowSets& sets) {
  compare_duals(sets);
  for (const int stage : unsettled_) {
    if (sets.begins_span(stage)) sets.join_at(stage);
  }
}

}  // namespace redline::dispatch

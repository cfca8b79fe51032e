#include "dispatch/convex/row_screen.hpp"

#include "linalg/lanes.hpp"

namespace redline::dispatch {
namespace {

constexpr int kRowPatience = 4;  // solves for which an idle row is kept
constexpr std::size_t kLeastNewRows = 8;

bool pays_for_security(const WorkingSet& set, int stage, int line) {
  auto row = std::lower_bound(set.rows.begin(), set.rows.end(), Row{stage, RowKind::security, line});
  for (;
       row != set.rows.end() && row->stage == stage && row->kind == RowKind::security && row->element == line;
       ++row) {
    if (!row->at_kink && std::abs(row->dual) > kFeasibility) return true;
  }
  return false;
}

}  // namespace

bool RowScreen::still_exists(Row& row) const {
  const Stage& stage = window_[row.stage];
  Topology& topology = *stage.topology;
  const bool is_reference =
      row.kind != RowKind::balance && row.kind != RowKind::angle
          ? false
          : topology.flow.references()[topology.flow.island_of(row.element)] == row.element;
  switch (row.kind) {
    case RowKind::ramp:
      return row.stage > 0 && stage.ramp_holds[row.element] != 0;
    case RowKind::balance:
      return is_reference;
    case RowKind::flow:
      return topology.line_on[row.element] != 0 &&
             (stage.quiet_high[row.element] < kInfinity || stage.quiet_low[row.element] > -kInfinity);
    case RowKind::security:
      if (topology.line_on[row.element] == 0 || !topology.outages || !topology.outages->covers(row.lost))
        return false;
      row.factor = topology.outages->factor(row.element, row.lost);
      return window_.security_limit({row.stage, row.element}) < kInfinity;
    case RowKind::angle:
      break;
  }
  return !is_reference;
}

void RowScreen::refresh(WorkingSet& set) {
  std::erase_if(set.rows, [&](Row& row) {
    const bool expired =
        row.idle++ >= kRowPatience && row.kind != RowKind::balance && window_.settings().screening;
    return expired || !still_exists(row);
  });
  for (int s = 0; s < window_.size(); ++s) add_required(set, s);

  // A pulled line has a slope on both sides of its quiet range, and may well leave it inward.
  for (const auto& [at, terms] : window_.decisions()) {
    if (terms.pull == 0) continue;
    const Row row{.stage = at.stage, .element = at.line, .at_kink = false, .value = window_.flow(at)};
    if (Row* known = set.find(row)) {
      known->sides = kBothSides;
    } else {
      set.add(row);
    }
  }
}

void RowScreen::add_required(WorkingSet& set, int s) const {
  const Stage& stage = window_[s];
  for (const int bus : stage.topology->flow.references()) {
    set.add(Row{.stage = s, .kind = RowKind::balance, .element = bus});
  }
  const bool proximal = window_.proximal_weight() > 0;
  if (window_.settings().screening && !proximal) return;
  for (int line = 0; line < stage.normal.size(); ++line) {
    Row row{.stage = s, .element = line, .at_kink = false};
    if (proximal ? stage.topology->line_on[line] != 0 : still_exists(row)) set.add(row);
  }
}

bool RowScreen::note(const WorkingSet& set, Row row, double value, double low, double high) {
  row.sides = (value <= high + kFeasibility ? 0 : kAbove) | (value >= low - kFeasibility ? 0 : kBelow);
  const Row* known = set.find(row);
  if (row.sides == 0 || (known != nullptr && (known->sides & row.sides) == row.sides)) return false;
  row.value = row.sides == kAbove ? high : low;
  violations_.push_back(
      {linalg::nan_as_infinity(std::abs(value - row.value) / (1 + std::abs(row.value))), row});
  return true;
}

REDLINE_KERNEL void RowScreen::check_flows(const WorkingSet& set, int s) {
  const Stage& stage = window_[s];
  const double *flow = stage.flow.data(), *low = stage.quiet_low.data(), *high = stage.quiet_high.data();
  linalg::for_each_where(
      stage.flow.size(),
      [=](auto l) { return !(linalg::larger(flow[l] - high[l], low[l] - flow[l]) <= kFeasibility); },
      [&](int l) { note(set, {.stage = s, .element = l}, flow[l], low[l], high[l]); });
}

void RowScreen::check_ramps(const WorkingSet& set, int s) {
  const Vector& ramp = window_.market().ramp;
  for (int unit = 0; unit < ramp.size(); ++unit) {
    if (window_[s].ramp_holds[unit] == 0) continue;
    const Row row{.stage = s, .kind = RowKind::ramp, .element = unit};
    const double change = window_.activity(row);
    if (!(std::abs(change) <= ramp[unit])) note(set, row, change, -ramp[unit], ramp[unit]);
  }
}

void RowScreen::check_angles(const WorkingSet& set, int s) {
  const double limit = window_.angle_limit();
  for (int bus = 0; bus < window_[s].angle.size(); ++bus) {
    const Row row{.stage = s, .kind = RowKind::angle, .element = bus};
    const double angle = window_.activity(row);
    if (!(std::abs(angle) <= limit)) note(set, row, angle, -limit, limit);
  }
}

// Only the worst new contingency of each line is noted: relieving it mostly relieves the others. A line that
// pays for a violation is not going to be relieved, so all of its own are noted.
void RowScreen::check_security(const WorkingSet& set, int s) {
  const Stage& stage = window_[s];
  OutageFactors& outages = stage.topology->outages.value();
  double largest_flow = 0;
  for (const int lost : outages.contingencies())
    largest_flow = std::max(largest_flow, std::abs(stage.flow[lost]));
  for (int line = 0; line < stage.flow.size(); ++line) {
    const double limit = window_.security_limit({s, line}), flow = stage.flow[line];
    if (limit == kInfinity || stage.topology->line_on[line] == 0) continue;
    const std::size_t before = violations_.size();
    const bool is_insecure = pays_for_security(set, s, line);
    double worst = limit + kFeasibility;
    outages.for_each_threat(line, worst - std::abs(flow), largest_flow, [&](OutageFactors::Effect effect) {
      const double after = flow + effect.factor * stage.flow[effect.lost];
      if (std::abs(after) <= worst) return;
      if (!note(set, {s, RowKind::security, line, effect.lost, effect.factor}, after, -limit, limit) ||
          is_insecure)
        return;
      worst = std::abs(after);
      violations_[before] = violations_.back();
      violations_.resize(before + 1);
    });
  }
}

void RowScreen::add_nearly_violated(WorkingSet& set) {
  constexpr double kNearly = 0.9;
  // While many lines are violated, the flows are too far off to say which others are close.
  constexpr std::size_t kRowsPerViolation = 20;
  if (violations_.size() * kRowsPerViolation > set.rows.size()) return;
  const Stage& stage = window_[0];
  for (int line = 0; line < stage.flow.size(); ++line) {
    const double flow = stage.flow[line];
    if (std::abs(flow) < kNearly * stage.normal[line] || std::abs(flow) > stage.normal[line]) continue;
    const Row row{.element = line, .sides = flow > 0 ? kAbove : kBelow, .at_kink = false, .value = flow};
    if (Row* known = set.find(row)) {
      known->idle = 0;
    } else {
      set.add(row);
    }
  }
}

bool RowScreen::add_violated(WorkingSet& set) {
  const std::size_t most = kLeastNewRows + set.rows.size() / window_.size() / 2;
  bool added = false;
  for (int s = 0; s < window_.size(); ++s) {
    violations_.clear();
    check_flows(set, s);
    if (s > 0) check_ramps(set, s);
    if (window_.settings().angle_limit) check_angles(set, s);
    if (window_[s].topology->outages) check_security(set, s);
    // Many violations share one cause, so the worst few are added and the rest looked at again.
    if (violations_.size() > most) {
      std::nth_element(violations_.begin(), violations_.begin() + static_cast<int>(most), violations_.end(),
                       [](const Violation& a, const Violation& b) { return a.size > b.size; });
      violations_.resize(most);
    }
    for (const Violation& violation : violations_) added |= set.add(violation.row);
  }
  return added;
}

}  // namespace redline::dispatch

#include "dispatch/engines/working_set/row_screen.hpp"

#include "linalg/lanes.hpp"

namespace redline::dispatch {
namespace {

// Solves for which an idle row is kept. Among tied offers it may be the row itself that keeps its line idle.
constexpr int kRowPatience = 4, kCheapRowPatience = 20;

/// Many violations share one cause, so a round adds only the worst. A set that is large already shows that
/// the grid has many causes, and grows faster.
std::size_t most_new_rows(std::size_t rows) {
  constexpr std::size_t kLeast = 8, kLarge = 40;
  return kLeast + rows / 2 + (rows > kLarge ? 3 * (rows - kLarge) / 2 : 0);
}

bool pays_for_security(const WorkingSet& set, int stage, int line) {
  auto row = std::lower_bound(set.rows.begin(), set.rows.end(), Limit{stage, LimitKind::security, line});
  for (; row != set.rows.end() && row->stage == stage && row->kind == LimitKind::security &&
         row->element == line;
       ++row) {
    if (!row->at_kink && std::abs(row->dual) > kFeasibility) return true;
  }
  return false;
}

}  // namespace

bool RowScreen::still_exists(const LineTerms& terms, Row& row) const {
  DcNetwork& network = point_.network(row.stage);
  switch (row.kind) {
    case LimitKind::coupling:
      return window_[row.stage].holds(row.element);
    case LimitKind::balance:
      return network.flow.islands().is_reference(row.element);
    case LimitKind::flow:
      return network.line_on[row.element] != 0 && (terms.flat_high(row.stage)[row.element] < kInfinity ||
                                                   terms.flat_low(row.stage)[row.element] > -kInfinity);
    case LimitKind::security:
      if (is_beyond_lodfs(window_, row))
        return point_.security(row.stage)->guards(row.element, row.lost) &&
               window_.security_limit_of(row) < kInfinity;
      if (network.line_on[row.element] == 0 || !network.outages || !network.outages->covers(row.lost))
        return false;
      row.factor = network.outages->factor(row.element, row.lost);
      return window_.security_limit({row.stage, row.element}) < kInfinity;
    case LimitKind::interface:
      return true;
    case LimitKind::angle:
      break;
  }
  return !network.flow.islands().is_reference(row.element);
}

void RowScreen::refresh(const LineTerms& terms, WorkingSet& set, bool rows_are_cheap) {
  const int patience = rows_are_cheap ? kCheapRowPatience : kRowPatience;
  std::erase_if(set.rows, [&](Row& row) {
    const bool expired =
        row.idle++ >= patience && row.kind != LimitKind::balance && window_.settings().screening;
    return expired || !still_exists(terms, row);
  });
  for (const int s : set.span) {
    add_required(terms, set, s);
    add_pulled(terms, set, s);
  }
}

// A pulled line has a slope on both sides of its flat range, and may well leave it inward.
void RowScreen::add_pulled(const LineTerms& terms, WorkingSet& set, int s) const {
  for (const int line : terms.decided_lines(s)) {
    if (terms.choice({s, line}).pull == 0) continue;
    const Row row({.stage = s, .element = line, .value = point_[s].flow[line], .at_kink = false});
    if (Row* known = set.find(row)) {
      known->sides = kBothSides;
    } else {
      set.add(row);
    }
  }
}

// An equation always binds.
REDLINE_KERNEL void RowScreen::add_required(const LineTerms& terms, WorkingSet& set, int s) const {
  for (const int bus : window_[s].topology.islands->references()) set.add(Row({s, LimitKind::balance, bus}));
  const double *low = window_[s].coupling_low.data(), *high = window_[s].coupling_high.data();
  linalg::for_each_where(
      window_[s].coupling_low.size(), [=](auto k) { return low[k] == high[k]; },
      [&](int k) {
        const Row row({s, LimitKind::coupling, k});
        if (!is_on_seam(window_, set, row)) set.add(row);
      });
  const bool proximal = terms.proximal_weight() > 0;
  if (window_.settings().screening && !proximal) return;
  for (int line = 0; line < window_.lines(); ++line) {
    Row row({.stage = s, .element = line, .at_kink = false});
    if (proximal ? point_.network(s).line_on[line] != 0 : still_exists(terms, row)) set.add(row);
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

REDLINE_KERNEL void RowScreen::check_flows(const LineTerms& terms, const WorkingSet& set, int s) {
  const double *flow = point_[s].flow.data(), *low = terms.flat_low(s).data(),
               *high = terms.flat_high(s).data();
  linalg::for_each_where(
      window_.lines(),
      [=](auto l) { return !(linalg::larger(flow[l] - high[l], low[l] - flow[l]) <= kFeasibility); },
      [&](int l) { note(set, Row({.stage = s, .element = l}), flow[l], low[l], high[l]); });
}

REDLINE_KERNEL void RowScreen::check_couplings(const WorkingSet& set, int s) {
  const double *low = window_[s].coupling_low.data(), *high = window_[s].coupling_high.data();
  linalg::for_each_where(
      window_[s].coupling_low.size(), [=](auto k) { return linalg::smaller(-low[k], high[k]) < kInfinity; },
      [&](int k) {
        const Row row({s, LimitKind::coupling, k});
        if (is_on_seam(window_, set, row)) return;
        const double activity = point_.coupling_activity(s, k);
        if (!(low[k] <= activity && activity <= high[k])) note(set, row, activity, low[k], high[k]);
      });
}

void RowScreen::check_interfaces(const WorkingSet& set, int s) {
  const std::vector<Interface>& interfaces = window_.network().interfaces;
  for (int k = 0; k < std::ssize(interfaces); ++k) {
    const Row row({s, LimitKind::interface, k});
    note(set, row, point_.activity(row), interfaces[k].minimum, interfaces[k].maximum);
  }
}

void RowScreen::check_angles(const WorkingSet& set, int s) {
  const double limit = window_.angle_limit();
  for (int bus = 0; bus < point_.angles(s).size(); ++bus) {
    const Row row({s, LimitKind::angle, bus});
    const double angle = point_.activity(row);
    if (!(std::abs(angle) <= limit)) note(set, row, angle, -limit, limit);
  }
}

// Only the worst new contingency of each line is noted: relieving it mostly relieves the others. A line that
// pays for a violation is not going to be relieved, so all of its own are noted.
bool RowScreen::note_overloads(const WorkingSet& set, LineAt at,
                               std::span<const ContingencyScreen::Overload> overloads) {
  if (overloads.empty()) return false;
  const std::size_t before = violations_.size();
  const bool is_insecure = pays_for_security(set, at.stage, at.line);
  double worst = 0;
  for (const auto& [lost, factor, after] : overloads) {
    if (std::abs(after) <= worst) continue;
    const Row row({at.stage, LimitKind::security, at.line, lost}, kBothSides, factor);
    const double limit = window_.security_limit_of(row);
    if (!note(set, row, after, -limit, limit) || is_insecure) continue;
    worst = std::abs(after);
    violations_[before] = violations_.back();
    violations_.erase(violations_.begin() + static_cast<int>(before) + 1, violations_.end());
  }
  return violations_.size() > before;
}

void RowScreen::check_security(const WorkingSet& set, int s) {
  const Vector& flows = point_[s].flow;
  security_limits_.resize(flows.size());
  for (int line = 0; line < flows.size(); ++line) security_limits_[line] = window_.security_limit({s, line});
  if (std::optional<ContingencyScreen>& screen = point_.network(s).screen) {
    for (const int line : screen->lines_at_risk(flows, security_limits_)) {
      const auto finds_beyond = [&](double size) {
        return note_overloads(set, {s, line}, screen->overloads_of(line, flows, size));
      };
      const double limit = security_limits_[line] + kFeasibility,
                   quick = screen->quick_limit(line, flows[line]);
      if (quick <= limit || !finds_beyond(quick)) finds_beyond(limit);
    }
  }
  if (DcSecurity* others = point_.security(s)) {
    for (const int line : others->lines_at_risk(window_.offers(), flows, point_[s].x, security_limits_))
      note_overloads(set, {s, line},
                     others->overloads_of(line, flows, security_limits_[line] + kFeasibility));
  }
}

void RowScreen::add_nearly_violated(WorkingSet& set) {
  constexpr double kNearly = 0.9;
  // While many lines are violated, the flows are too far off to say which others are close.
  constexpr std::size_t kRowsPerViolation = 20;
  if (violations_.size() * kRowsPerViolation > set.rows.size()) return;
  const int stage = set.span.front();
  const Vector &flows = point_[stage].flow, &normal = window_[stage].normal;
  for (int line = 0; line < flows.size(); ++line) {
    const double flow = flows[line];
    if (std::abs(flow) < kNearly * normal[line] || std::abs(flow) > normal[line]) continue;
    const Row row({.stage = stage, .element = line, .value = flow, .at_kink = false},
                  flow > 0 ? kAbove : kBelow);
    if (Row* known = set.find(row)) {
      known->idle = 0;
    } else {
      set.add(row);
    }
  }
}

bool RowScreen::join_if_broken(WindowSets& sets, int seam) {
  const Period& period = window_[seam];
  violations_.clear();
  for (const int k : window_.offers().reaching_back) {
    if (!period.holds(k)) continue;
    const double low = period.coupling_low[k], high = period.coupling_high[k];
    const double activity = point_.coupling_activity(seam, k);
    if (!(low <= activity && activity <= high))
      note(sets.from(seam), Row({seam, LimitKind::coupling, k}), activity, low, high);
  }
  if (violations_.empty()) return false;
  WorkingSet& joined = sets.join_at(seam);
  for (const Violation& violation : violations_) joined.add(violation.row);
  return true;
}

bool RowScreen::finds_violated(const LineTerms& terms, const WorkingSet& set, int s) {
  violations_.clear();
  check_flows(terms, set, s);
  check_couplings(set, s);
  check_interfaces(set, s);
  if (window_.settings().angle_limit) check_angles(set, s);
  if (!window_.formulation().contingencies().empty()) check_security(set, s);
  return !violations_.empty();
}

bool RowScreen::add_violated(const LineTerms& terms, WorkingSet& set) {
  const std::size_t most = most_new_rows(set.rows.size() / set.stages());
  bool added = false;
  for (const int s : set.span) {
    if (!finds_violated(terms, set, s)) continue;
    if (violations_.size() > most) {
      std::nth_element(violations_.begin(), violations_.begin() + static_cast<int>(most), violations_.end(),
                       [](const Violation& a, const Violation& b) { return a.size > b.size; });
      violations_.erase(violations_.begin() + static_cast<int>(most), violations_.end());
    }
    for (const Violation& violation : violations_) added |= set.add(violation.row);
  }
  return added;
}

}  // namespace redline::dispatch

#include "model/line_terms.hpp"

#include <utility>

#include "linalg/lanes.hpp"

namespace redline::model {

void LineTerms::undo(LineAt decided) {
  stages_[decided.stage].choices[decided.line] = {};
  stages_[decided.stage].decided.clear();
}

void LineTerms::reset(const ZoneRules& rules) {
  for (const LineDecision& old : decisions_) undo(old.at);
  decisions_.clear();
  penalty_ = counts_zones(window_.settings()) ? Penalty::barred : Penalty::none;
  only_at_ = kEveryStage;
  proximal_weight_ = 0;
  window_serial_ = window_.serial();
  ++revision_;
  while (std::ssize(stages_) < window_.size()) {
    const int lines = window_.lines();
    stages_.push_back(
        {std::vector<std::uint8_t>(lines), std::vector<ZoneChoice>(lines), Vector(lines), Vector(lines)});
  }
  for (int s = 0; s < window_.size(); ++s) {
    rules.open_zones(s, stages_[s].open_zone);
    set_usual_flat_ranges(s);
    stages_[s].basis = revision_;
  }
}

// An open zone is free in `relaxed` alone.
REDLINE_KERNEL void LineTerms::set_usual_flat_ranges(int stage) {
  const Period& period = window_[stage];
  const double *least = period.topology.least_flow.data(), *most = period.topology.most_flow.data();
  double *low = stages_[stage].flat_low.data(), *high = stages_[stage].flat_high.data();
  const auto set = [=](int l, double limit) {
    low[l] = linalg::larger(-limit, least[l]);
    high[l] = linalg::smaller(limit, most[l]);
  };
  const int lines = window_.lines();
  if (window_.settings().model == Model::relaxed) {
    for (int l = 0; l < lines; ++l) set(l, window_.ratings({stage, l}).top_of(open_zone({stage, l})));
    return;
  }
  const double* normal = period.normal.data();
#pragma omp simd
  for (int l = 0; l < lines; ++l) set(l, normal[l]);
}

void LineTerms::decide(Penalty penalty, std::span<const LineDecision> decisions, int only_at) {
  REDLINE_EXPECT(is_up_to_date() && penalty != Penalty::none && counts_zones(window_.settings()));
  ++revision_;
  penalty_ = penalty;
  only_at_ = only_at;
  for (const LineDecision& old : decisions_) {
    undo(old.at);
    set_flat_range(old.at);
  }
  decisions_.assign(decisions.begin(), decisions.end());
  for (const auto& [at, choice] : decisions_) {
    stages_[at.stage].choices[at.line] = choice;
    stages_[at.stage].decided.push_back(at.line);
    set_flat_range(at);
  }
}

void LineTerms::schedule(int line, std::span<const std::uint8_t> zones) {
  REDLINE_EXPECT(is_up_to_date() && std::ssize(zones) == window_.size() && penalty_ != Penalty::none);
  ++revision_;
  for (int s = 0; s < window_.size(); ++s) {
    if (std::exchange(stages_[s].open_zone[line], zones[s]) != zones[s]) stages_[s].basis = revision_;
    set_flat_range({s, line});
  }
}

void LineTerms::reopen(LineAt at, int zone) {
  REDLINE_EXPECT(is_up_to_date() && penalty_ != Penalty::none);
  if (zone <= open_zone(at)) return;
  stages_[at.stage].open_zone[at.line] = zone;
  stages_[at.stage].basis = ++revision_;
  set_flat_range(at);
}

// A pull cancels the slope of the zone that the line was in, so that zone is where its cost is flat.
void LineTerms::set_flat_range(LineAt at) {
  const ZoneChoice chosen = choice(at);
  const Ratings& rating = window_.ratings(at);
  const int zone = std::abs(chosen.pull);
  double high = rating.top_of(std::min(zone > 0 ? zone : chosen.paid, top_zone(at)));
  double low = zone > 0 ? rating.top_of(zone - 1) : -high;
  if (chosen.pull < 0) std::tie(low, high) = std::pair(-high, -low);
  const Topology& topology = window_[at.stage].topology;
  stages_[at.stage].flat_low[at.line] = std::max(low, topology.least_flow[at.line]);
  stages_[at.stage].flat_high[at.line] = std::min(high, topology.most_flow[at.line]);
}

void LineTerms::set_proximal(double weight, const WindowSolution* centre) {
  ++revision_;
  if (std::exchange(proximal_weight_, weight) == 0 && weight == 0) return;
  for (int s = 0; s < window_.size(); ++s) {
    stages_[s].basis = revision_;
    Vector& flows = stages_[s].proximal_centre;
    centre != nullptr ? flows.assign(centre->periods[s].flow) : flows.assign(window_.lines(), 0);
  }
}

void LineTerms::record(Span span, TermsRecord& record) const {
  record.basis = 0;
  record.penalties.clear();
  record.decisions.clear();
  for (const int s : span) {
    record.basis = std::max(record.basis, stages_[s].basis);
    record.penalties.push_back(penalty_at(s));
    for (const int line : decided_lines(s)) record.decisions.push_back({{s, line}, choice({s, line})});
  }
}

bool LineTerms::are_as(Span span, const TermsRecord& record) const {
  if (record.penalties.size() != span.size()) return false;
  std::size_t decided = 0;
  const Penalty* recorded = record.penalties.data();
  for (const int s : span) {
    if (stages_[s].basis > record.basis || penalty_at(s) != *recorded++) return false;
    decided += decided_lines(s).size();
  }
  const auto still_stands = [&](const LineDecision& old) { return choice(old.at) == old.choice; };
  return decided == record.decisions.size() && std::ranges::all_of(record.decisions, still_stands);
}

int LineTerms::top_zone(LineAt at) const {
  return std::min(open_zone(at), penalty_at(at.stage) == Penalty::barred ? choice(at).paid : choice(at).cap);
}

bool LineTerms::limits_contradict(LineAt at) const {
  const Topology& topology = window_[at.stage].topology;
  const double forced = std::max(topology.least_flow[at.line], -topology.most_flow[at.line]);
  return forced > 0 && forced > flow_limit(at) + kFeasibility;
}

ZoneSlopes LineTerms::slopes(LineAt at) const {
  const DispatchSettings& settings = window_.settings();
  const double gamma_lte = settings.gamma_lte, gamma_ste = settings.gamma_ste;
  if (penalty_at(at.stage) == Penalty::ramp)
    return {gamma_lte / settings.epsilon, (gamma_lte + gamma_ste) / settings.epsilon};
  if (penalty_at(at.stage) != Penalty::envelope) return {};

  const auto spread = [](double gamma, double from, double to) {
    return to > from ? gamma / (to - from) : kInfinity;
  };
  const Ratings& rating = window_.ratings(at);
  const int paid = choice(at).paid;
  const double lte = paid > 0 ? 0 : spread(gamma_lte, rating.normal, rating.lte);
  const double ste = paid > 1 ? 0 : spread(gamma_ste, rating.lte, rating.ste);
  if (top_zone(at) < 2 || lte <= ste) return {lte, ste};
  // STE cannot be had without LTE, so where it is the better buy the envelope is one line across both.
  const double both = spread(gamma_lte + gamma_ste, rating.normal, rating.ste);
  return {both, both};
}

// Going outward from the flat range, in the direction of positive flow or mirrored, the marginal cost is
//
//   flow    ... -LTE  ...  -normal  ...  normal  ...  LTE  ...  limit  ...
//   slope   -ste       -lte          0           lte       ste        elastic      all less the pull v.
//
// Stretches that lie behind the start are skipped. Only a pulled line starts before -normal.
void LineTerms::cost_of(LineAt at, std::uint8_t sides, double elastic_price, RowCost& cost) const {
  const Topology& topology = window_[at.stage].topology;
  const Ratings& rating = window_.ratings(at);
  const double limit = flow_limit(at), low = std::max(-limit, topology.least_flow[at.line]);
  const double high = std::max(low, std::min(limit, topology.most_flow[at.line]));
  cost.set_flat_range(std::clamp(flat_low(at.stage)[at.line], low, high),
                      std::clamp(flat_high(at.stage)[at.line], low, high), sides);

  const ZoneSlopes slope = slopes(at);
  const int pull = choice(at).pull;
  const double pull_slope = pull == 0 ? 0 : std::copysign(std::abs(pull) == 1 ? slope.lte : slope.ste, pull);
  const auto lay_side = [&](double direction, double end) {
    OutwardPieces side(cost, direction);
    const double v = direction * pull_slope;
    side.extend(std::min(end, -rating.lte), -slope.ste - v);
    side.extend(std::min(end, -rating.normal), -slope.lte - v);
    side.extend(std::min(end, rating.normal), -v);
    if (slope.lte != slope.ste) side.extend(std::min(end, rating.lte), slope.lte - v);
    side.extend(end, slope.ste - v);
    side.close(elastic_price);
  };
  if ((sides & kAbove) != 0) lay_side(1, high);
  if ((sides & kBelow) != 0) lay_side(-1, -low);
  cost.curvature = proximal_weight_;
  cost.centre = proximal_centre(at);
}

}  // namespace redline::model

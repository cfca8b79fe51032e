#include "dispatch/model/window.hpp"

#include <numbers>

#include "linalg/lanes.hpp"

namespace redline::dispatch {
namespace {

constexpr std::size_t kSpareTopologies = 2;  // kept beside those in use, for a line that comes back

}  // namespace

Window::Window(const Network& network, const DispatchSettings& settings, double minutes,
               std::vector<int> contingencies)
    : market_(network, settings, minutes),
      contingencies_(std::move(contingencies)),
      penalty_(settings.model == Model::strict || settings.model == Model::relaxed ? Penalty::none
                                                                                   : Penalty::barred) {}

void Window::load(std::span<const Conditions* const> periods, std::span<const double> last_output) {
  for (const LineDecision& old : decisions_) stages_[old.at.stage].terms[old.at.line] = {};
  decisions_.clear();
  if (market_.has_unbounded_offers) market_.widen_reach(periods);
  size_ = static_cast<int>(periods.size());
  if (std::ssize(stages_) < size_) stages_.resize(size_);
  std::span<const double> low = last_output, high = last_output;
  std::size_t in_use = 0;
  for (int s = 0; s < size_; ++s) {
    Topology& topology = topology_for(*periods[s]);
    in_use += s == 0 || &topology != stages_[s - 1].topology ? 1 : 0;
    stages_[s].load(market_, *periods[s], topology, low, high);
    low = stages_[s].unit_low;
    high = stages_[s].unit_high;
  }
  // A series can lift a limit that the case has.
  const auto is_clipped = [](const Stage& stage) { return stage.is_clipped; };
  if (!market_.has_unbounded_offers && std::any_of(stages_.begin(), stages_.begin() + size_, is_clipped)) {
    market_.has_unbounded_offers = true;
    return load(periods, last_output);
  }
  if (topologies_.size() > in_use + kSpareTopologies) topologies_.resize(in_use + kSpareTopologies);
}

Topology& Window::topology_for(const Conditions& conditions) {
  auto found = std::find_if(topologies_.begin(), topologies_.end(),
                            [&](const auto& known) { return known->line_on == conditions.line_on; });
  if (found == topologies_.end()) {
    found = topologies_.insert(found, std::make_unique<Topology>(market_.network, conditions.line_on,
                                                                 settings().use_voltages, contingencies_));
    (*found)->serial = topologies_made_++;
  }
  std::rotate(topologies_.begin(), found, found + 1);
  return *topologies_.front();
}

REDLINE_KERNEL void Window::zones_changed() {
  const bool zones_are_free = penalty_ == Penalty::none;
  for (int s = 0; s < size_; ++s) {
    Stage& stage = stages_[s];
    const PowerFlow& grid = stage.topology->flow;
    const Ratings* ratings = stage.conditions->ratings.data();
    const int lines = grid.lines();
#pragma omp simd
    for (int l = 0; l < lines; ++l) {
      const double normal = ratings[l].normal;
      stage.normal[l] = normal;
      stage.quiet_low[l] = linalg::larger(-normal, grid.least_flow(l));
      stage.quiet_high[l] = linalg::smaller(normal, grid.most_flow(l));
    }
    if (!zones_are_free || settings().model == Model::strict) continue;
    for (int l = 0; l < lines; ++l) {
      const double limit = ratings[l].top_of(stage.open_zone[l]);
      stage.quiet_low[l] = linalg::larger(-limit, grid.least_flow(l));
      stage.quiet_high[l] = linalg::smaller(limit, grid.most_flow(l));
    }
  }
  for (const LineDecision& decision : decisions_) set_quiet_range(decision.at);
}

void Window::decide(Penalty penalty, std::span<const LineDecision> decisions) {
  penalty_ = penalty;
  for (const LineDecision& old : decisions_) {
    stages_[old.at.stage].terms[old.at.line] = {};
    set_quiet_range(old.at);
  }
  decisions_.assign(decisions.begin(), decisions.end());
  for (const auto& [at, terms] : decisions_) {
    stages_[at.stage].terms[at.line] = terms;
    set_quiet_range(at);
  }
}

// A pull cancels the slope of the zone that the line was in, so that zone is where its cost is flat.
void Window::set_quiet_range(LineAt at) {
  Stage& stage = stages_[at.stage];
  const LineTerms terms = stage.terms[at.line];
  const Ratings& rating = ratings(at);
  const int top = top_zone(at), zone = std::abs(terms.pull);
  double high = rating.top_of(std::min(zone > 0 ? zone : terms.paid, top));
  double low = zone > 0 ? rating.top_of(zone - 1) : -high;
  if (terms.pull < 0) std::tie(low, high) = std::pair(-high, -low);
  stage.quiet_low[at.line] = std::max(low, stage.topology->flow.least_flow(at.line));
  stage.quiet_high[at.line] = std::min(high, stage.topology->flow.most_flow(at.line));
}

void Window::set_proximal(double weight, bool about_present_flows) {
  proximal_weight_ = weight;
  for (int s = 0; s < size_ && weight > 0; ++s) {
    Stage& stage = stages_[s];
    about_present_flows ? stage.proximal_centre.assign(stage.flow)
                        : stage.proximal_centre.assign(stage.normal.size(), 0);
  }
}

int Window::top_zone(LineAt at) const {
  const Stage& stage = stages_[at.stage];
  const LineTerms terms = stage.terms[at.line];
  return std::min<int>(stage.open_zone[at.line], penalty_ == Penalty::barred ? terms.paid : terms.cap);
}

bool Window::limits_contradict(LineAt at) const {
  const PowerFlow& grid = stages_[at.stage].topology->flow;
  const double forced = std::max(grid.least_flow(at.line), -grid.most_flow(at.line));
  return forced > 0 && forced > ratings(at).top_of(top_zone(at)) + kFeasibility;
}

double Window::angle_limit() const {
  return settings().angle_limit.value_or(kInfinity) * (std::numbers::pi / 180 * kAngleScale);
}

double Window::activity(const Row& row) const {
  const Stage& stage = stages_[row.stage];
  switch (row.kind) {
    case RowKind::ramp:
      return market_.offers.output(row.element, stage.x) -
             market_.offers.output(row.element, stages_[row.stage - 1].x);
    case RowKind::balance:
      return stage.imbalance[stage.topology->flow.island_of(row.element)];
    case RowKind::flow:
      return stage.flow[row.element];
    case RowKind::security:
      return stage.flow[row.element] + row.factor * stage.flow[row.lost];
    case RowKind::angle:
      break;
  }
  return kAngleScale * stage.angle[row.element];
}

}  // namespace redline::dispatch

#include "dispatch/zones/zone_relaxation.hpp"

namespace redline::dispatch {
namespace {

// A line that is beyond a rating at all must be branched on, however wide the zone.
constexpr double kLeastFraction = 1e-3;

/// A tree may hold very many of these, so each offer's side shrinks to a byte.
struct SetStart final : solver::NodeStart {
  explicit SetStart(const WorkingSet& from)
      : set{from.rows, from.offers, {}, from.stages, from.elastic_price, from.nearness},
        sides(from.sides.begin(), from.sides.end()) {}
  void restore(WorkingSet& to) const {
    to = set;
    to.sides.resize(static_cast<int>(sides.size()));
    std::copy(sides.begin(), sides.end(), to.sides.begin());
  }

  WorkingSet set;
  std::vector<std::int8_t> sides;
};

double share_used(double size, double from, double to) {
  if (size <= from + kFeasibility) return 0;
  return size >= to - kFeasibility
             ? 1
             : std::clamp((size - from) / (to - from), kLeastFraction, 1 - kLeastFraction);
}

}  // namespace

int ZoneRelaxation::variable(LineAt at, int tier) const {
  return 2 * (at.stage * search_.window[0].normal.size() + at.line) + tier;
}

LineTerms& ZoneRelaxation::terms_of(LineAt at) {
  const auto found =
      std::find_if(decisions_.begin(), decisions_.end(), [&](const LineDecision& d) { return d.at == at; });
  return found != decisions_.end() ? found->terms : decisions_.emplace_back(LineDecision{at, {}}).terms;
}

bool ZoneRelaxation::translate(std::span<const solver::BoundChange> changes) {
  const int lines = search_.window[0].normal.size();
  decisions_.clear();
  for (const solver::BoundChange& change : changes) {
    const int tier = change.variable % 2;
    LineTerms& terms = terms_of({change.variable / 2 / lines, change.variable / 2 % lines});
    if (change.lower > 0) terms.paid = std::max(terms.paid, tier + 1);
    if (change.upper < 1) terms.cap = std::min(terms.cap, tier);
    if (terms.paid > terms.cap) return false;
  }
  if (search_.window.size() == 1) return true;
  for (std::size_t k = 0, branched = decisions_.size(); k < branched; ++k) {
    if (decisions_[k].terms.paid > 0 && !propagate_clocks(decisions_[k].at.line)) return false;
  }
  return true;
}

// Closes every zone that the line could not use on top of those that it has paid for.
bool ZoneRelaxation::propagate_clocks(int line) {
  zones_.assign(search_.window.size(), 0);
  for (const auto& [at, terms] : decisions_) {
    if (at.line == line) zones_[at.stage] = terms.paid;
  }
  if (!search_.rules->allows(line, zones_)) return false;
  for (int s = 0; s < search_.window.size(); ++s) {
    const std::uint8_t paid = zones_[s], open = search_.window[s].open_zone[line];
    for (zones_[s] = open; zones_[s] > paid && !search_.rules->allows(line, zones_);) --zones_[s];
    if (zones_[s] < open) {
      LineTerms& terms = terms_of({s, line});
      terms.cap = std::min<int>(terms.cap, zones_[s]);
    }
    zones_[s] = paid;
  }
  return true;
}

const solver::NodeSolution& ZoneRelaxation::solve(std::span<const solver::BoundChange> changes,
                                                  const solver::NodeStart* start, double cutoff) {
  using Status = solver::NodeSolution::Status;
  solution_.integers.clear();
  solution_.disputed = -1;
  solution_.iterations = 0;
  solution_.status = Status::infeasible;
  if (!translate(changes)) return solution_;

  const double paid = paid_penalty(decisions_, search_.window.settings());
  const int iterations_before = search_.subproblem.counts.iterations;
  if (start != nullptr) {
    static_cast<const SetStart*>(start)->restore(set_);
  } else {
    set_ = search_.best.set;
  }
  search_.window.decide(Penalty::envelope, decisions_);
  const Subproblem::Result result = search_.subproblem.solve(set_, cutoff - paid, true);
  solution_.iterations = search_.subproblem.counts.iterations - iterations_before;
  if (result == Subproblem::Result::optimal || result == Subproblem::Result::cut_off)
    solution_.bound = search_.subproblem.bound() + paid;
  if (result == Subproblem::Result::cut_off) solution_.status = Status::cut_off;
  if (result == Subproblem::Result::failed) solution_.status = Status::failed;
  if (result != Subproblem::Result::optimal) return solution_;

  solution_.status = Status::solved;
  search_.overloads.find();
  list_binaries();
  dispute_breach();
  return solution_;
}

void ZoneRelaxation::list_binaries() {
  for (const Row& row : set_.rows) {
    if (row.kind == RowKind::flow) list_binaries_of({row.stage, row.element}, std::abs(row.dual));
  }
}

// A line beyond what it has paid for is always in the working set.
void ZoneRelaxation::list_binaries_of(LineAt at, double shadow_price) {
  const Window& window = search_.window;
  const Ratings& ratings = window.ratings(at);
  const int paid = window[at.stage].terms[at.line].paid, top = window.top_zone(at);
  const double size = std::abs(window.flow(at));
  const ZoneSlopes slopes = window.slopes(at);
  const bool as_one = paid == 0 && top == 2 && slopes.lte == slopes.ste;

  // The line's term in the Lagrangian if it were held to each zone.
  const PowerFlow& grid = window[at.stage].topology->flow;
  const double by_angles = window.flow(at) > 0 ? grid.most_flow(at.line) : -grid.least_flow(at.line);
  std::array<double, 3> term{kInfinity, kInfinity, kInfinity};
  for (int zone = paid; zone <= top; ++zone) {
    term[zone] = zone_penalty(zone, window.settings()) -
                 (shadow_price > 0 ? shadow_price * std::min(ratings.top_of(zone), by_angles) : 0);
  }
  for (int tier = paid; tier < top; ++tier) {
    const double value = as_one ? share_used(size, ratings.normal, ratings.ste)
                                : share_used(size, ratings.top_of(tier), ratings.top_of(tier + 1));
    const double off = std::min(term[0], term[tier]), on = std::min(term[tier + 1], term[2]);
    const double rise = value == 0 ? on - off : value == 1 ? off - on : 0;
    const double reduced_cost = rise > 0 ? (value == 0 ? rise : -rise) : 0;
    solution_.integers.push_back({variable(at, tier), value, 0, 1, reduced_cost});
  }
}

// The zones paid for keep the clocks, so a line that breaks them uses one that is still undecided.
void ZoneRelaxation::dispute_breach() {
  const int line = search_.overloads.first_breach(*search_.rules);
  if (line < 0) return;
  const std::span<const std::uint8_t> zones = search_.overloads.zones_of(line);
  std::pair<int, double> worst{-1, 0};
  for (int s = 0; s < search_.window.size(); ++s) {
    if (zones[s] <= search_.window[s].terms[line].paid) continue;
    const Row* row = set_.find({.stage = s, .element = line});
    const std::pair<int, double> claim{zones[s], row != nullptr ? std::abs(row->dual) : 0};
    if (claim <= worst) continue;
    worst = claim;
    const int wanted = variable({s, line}, zones[s] - 1);
    solution_.disputed = static_cast<int>(
        std::find_if(solution_.integers.begin(), solution_.integers.end(),
                     [&](const solver::IntegerValue& integer) { return integer.variable == wanted; }) -
        solution_.integers.begin());
  }
}

std::shared_ptr<const solver::NodeStart> ZoneRelaxation::remember() {
  return std::make_shared<SetStart>(set_);
}

// Any flows are a feasible point, at the price of the zones that they use.
double ZoneRelaxation::improve_incumbent(double /*incumbent*/, bool /*integral*/) {
  search_.keep_if_better(set_);
  return search_.best.objective;
}

}  // namespace redline::dispatch

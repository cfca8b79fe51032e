#include "dispatch/engines/conic/conic_optimum.hpp"

#include "dispatch/engines/written_answer.hpp"
#include "model/formulations/ac/ac_reading.hpp"

namespace redline::dispatch {

using namespace redline::model;

namespace {

/// Larger values clean up more of the barrier's traces, and move the answer further from the solver's.
struct CleaningTuning {
  double near_bound = 2e-5;   ///< MW, for an offer
  double near_rating = 1e-2;  ///< MVA, for a line to be at a kink
  double no_dual = 1e-3;      ///< $/MWh, for a line that is not
};
constexpr CleaningTuning kCleaning;

void move_offers_to_bounds(const WholeProblem& whole, solver::Solution& found) {
  for (const WholeProblem::Stage& stage : whole.stages) {
    for (const int j : stage.offer_columns) {
      if (j < 0) continue;
      const double bound = found.z[j] > 0 ? whole.problem.lower[j] : whole.problem.upper[j];
      if (std::abs(found.x[j] - bound) < std::min(kCleaning.near_bound, std::abs(found.z[j])))
        found.x[j] = bound;
    }
  }
}

/// A loading within the zones' own tolerance of a rating is at that rating, which changes no zone.
double as_zones_see_it(double loading, const Ratings& ratings) {
  for (const double rating : {ratings.normal, ratings.lte, ratings.ste}) {
    if (std::abs(loading - rating) <= kZoneTolerance) return rating;
  }
  return loading;
}

void read_loading(const LineTerms& terms, LineAt at, const WrittenNetwork& written,
                  const solver::Solution& found, WindowSolution& solution) {
  PeriodSolution& period = solution.periods[at.stage];
  const Ratings& ratings = terms.window().ratings(at);
  const double loading = period.flow[at.line] = as_zones_see_it(period.ac.loading[at.line], ratings);
  const auto [from, to] = written.ac.loading_rows[at.line];
  if (from < 0) return;
  const double price = (found.y[from] + found.y[to]) * written.per_mw / terms.window().probability(at.stage) -
                       terms.proximal_weight() * std::max(loading - terms.proximal_centre(at), 0.0);
  const double free = terms.flat_high(at.stage)[at.line];
  const auto is_at = [&](double rating) { return std::abs(loading - rating) < kCleaning.near_rating; };
  const bool is_priced = price > kCleaning.no_dual || (price > 0 && loading > free - kCleaning.near_rating);
  const Limit limit{
      .stage = at.stage,
      .element = at.line,
      .value = loading,
      .dual = is_priced ? -price : 0,
      .at_kink = loading <= free || is_at(ratings.normal) || is_at(ratings.lte) || is_at(ratings.ste)};
  if (is_priced || loading > ratings.normal) solution.limits.push_back(limit);
}

}  // namespace

void read_conic_optimum(const LineTerms& terms, const AcRelaxation& relaxation, const WholeProblem& whole,
                        solver::Solution found, WindowSolution& solution) {
  const Window& window = terms.window();
  move_offers_to_bounds(whole, found);
  read_optimum(terms, whole, found, solution);
  std::erase_if(solution.limits, [](const Limit& limit) { return std::abs(limit.dual) < kCleaning.no_dual; });
  solution.cost = 0;
  for (int s = 0; s < window.size(); ++s) {
    const WrittenNetwork& written = whole.stages[s].network;
    read_ac(window, s, relaxation.at(s).grid, written.ac, found.x, solution.periods[s]);
    solution.cost += window.probability(s) * solution.periods[s].cost;
    for (int l = 0; l < window.lines(); ++l) read_loading(terms, {s, l}, written, found, solution);
  }
  std::sort(solution.limits.begin(), solution.limits.end());
}

}  // namespace redline::dispatch

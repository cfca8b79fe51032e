#include "dispatch/engines/working_set/working_set_engine.hpp"

#include "linalg/vector_algebra.hpp"

namespace redline::dispatch {
namespace {

using Start = solver::BoxedSettings::Start;

/// A working set may lack the offers that would keep a limit, so limits are elastic at a high price. Too low
/// a price costs rounds; too high a one costs iterations, and digits of the duals.
struct ElasticPrice {
  double over_dearest_offer = 10;  ///< the least
  double over_last_duals = 4;      ///< a price that had to rise is kept while the duals need it
  double rise = 30;                ///< each time that the whole network still pays it
  double most_rise = 1e6;  ///< past this the other costs are lost in rounding, so no more can be learnt
};
constexpr ElasticPrice kElastic;

}  // namespace

WorkingSetEngine::WorkingSetEngine(const Window& window, const DcAngles& dc, const DispatchObserver& observer)
    : window_(window),
      point_(window, dc),
      offers_(point_),
      rows_(point_),
      rounds_(point_, observer, counts_),
      farkas_(point_),
      usual_start_(window.settings().warm_start ? Start::warm : Start::cold),
      least_elastic_price_(kElastic.over_dearest_offer *
                           std::max(linalg::largest_magnitude(window.offers().cost), 1.0)) {}

Answer WorkingSetEngine::solve(const LineTerms& terms, WarmStart& start, const Request& request) {
  REDLINE_EXPECT(&terms.window() == &window_ && terms.is_up_to_date());
  Job job{terms, static_cast<WorkingSet&>(start), request, {usual_start_, request.cutoff}};
  ++counts_.subproblems;
  present_solve_ = ++solves_;
  choose_first_set(job);
  farkas_.reset();

  for (;;) {
    if (farkas_.find_contradiction(terms, job.set.rows)) return Answer::infeasible(farkas_.conflict());
    const RoundEnd end = rounds_.solve(terms, job.set, job.next);
    if (end == RoundEnd::failed) return Answer::failed();
    job.next.start = usual_start_;
    const std::optional<Answer> answer =
        end == RoundEnd::checked ? grow_or_finish(job) : learn_from_duals(job, end);
    if (answer) return *answer;
  }
}

void WorkingSetEngine::choose_first_set(Job& job) {
  WorkingSet& set = job.set;
  set.optimum = {};
  point_.fit_window();
  if (set.stages == 0) start_from_merit_order(set);
  REDLINE_EXPECT(set.stages == window_.size());  // or it has not been shifted
  double largest_dual = 0;
  for (const Row& row : set.rows) largest_dual = std::max(largest_dual, std::abs(row.dual));
  set.elastic_price =
      std::max(least_elastic_price_, std::min(set.elastic_price, kElastic.over_last_duals * largest_dual));

  rows_.refresh(job.terms, set);
  point_.compute_prices(set.rows);
  offers_.follow_prices(set);
  point_.run_power_flows();
  offers_.add_near_marginal(set);
  // Among the thousand rows of a sparse problem some always change, so its last active set is not worth a
  // check.
  if (usual_start_ == Start::warm && !rounds_.problem().would_be_sparse(set))
    job.next.start = Start::last_active_set;
}

void WorkingSetEngine::start_from_merit_order(WorkingSet& set) {
  set.stages = window_.size();
  set.sides.assign(set.stages * window_.offers().size(), solver::kAtLower);
  for (int s = 0; s < window_.size(); ++s) {
    const double price = offers_.merit_order_price(s);
    for (const int bus : window_[s].topology.islands->references())
      set.add(Row({.stage = s, .kind = LimitKind::balance, .element = bus, .dual = price}));
  }
}

// The round's answer is optimal for its set. The screens say whether it is for the whole network.
std::optional<Answer> WorkingSetEngine::grow_or_finish(Job& job) {
  WorkingSet& set = job.set;
  std::optional<double> bound;
  if (job.request.needs_bound || job.request.cutoff < kInfinity) {
    bound = lagrangian_bound(set.rows);
    if (*bound >= job.request.cutoff) return Answer::cut_off(*bound);
  }
  const bool mispriced = offers_.add_mispriced(set, true), violated = rows_.add_violated(job.terms, set);
  if (!mispriced && !violated) return finish(set, bound);
  if (rounds_.problem().would_be_sparse(set)) rows_.add_nearly_violated(set);
  return std::nullopt;
}

// The round's dispatch is no use, but its duals bound the value and point to the missing offers.
std::optional<Answer> WorkingSetEngine::learn_from_duals(Job& job, RoundEnd end) {
  provisional_ = job.set.rows;
  rounds_.problem().store_duals(provisional_);
  point_.compute_prices(provisional_);
  if (job.request.cutoff < kInfinity) {
    const double bound = lagrangian_bound(provisional_);
    if (bound >= job.request.cutoff) return Answer::cut_off(bound);
  }
  if (offers_.add_mispriced(job.set, false)) return std::nullopt;
  if (end == RoundEnd::reached_cutoff) {
    job.next.cutoff = kInfinity;  // the solver's duals promised more than they prove
    return std::nullopt;
  }
  job.next.start = Start::wide;
  return end == RoundEnd::breaks_limits ? raise_elastic_price(job) : std::nullopt;
}

// No offer is missing, so the whole network would rather pay than keep its limits, or else it cannot keep
// them.
std::optional<Answer> WorkingSetEngine::raise_elastic_price(Job& job) {
  if (farkas_.find(job.terms, provisional_)) return Answer::infeasible(farkas_.conflict());
  if (job.set.elastic_price >= highest_elastic_price(job.terms)) return Answer::failed();
  job.set.elastic_price *= kElastic.rise;
  return std::nullopt;
}

Answer WorkingSetEngine::finish(WorkingSet& set, std::optional<double> bound) {
  double cost = point_.cost(), paid_by_lines = 0;
  for (int i = 0; i < std::ssize(set.rows); ++i)
    (set.rows[i].kind == LimitKind::security ? cost : paid_by_lines) += rounds_.problem().row_cost(i);
  set.optimum = {window_.serial(), present_solve_, cost, cost + paid_by_lines};
  if (rounds_.problem().would_be_sparse(set)) rows_.add_nearly_violated(set);  // for the next solve
  return Answer::optimal(point_.as_solution(set), bound);
}

// The Lagrangian dual function of the whole problem, which bounds its value for any duals.
double WorkingSetEngine::lagrangian_bound(std::span<const Row> rows) const {
  return point_.cost() + rounds_.problem().dual_value_of(rows) - offers_.possible_gain();
}

double WorkingSetEngine::highest_elastic_price(const LineTerms& terms) const {
  double dearest = std::max(window_.settings().security_cost, 1.0);
  for (int s = 0; s < window_.size(); ++s) {
    dearest = std::max(dearest, linalg::largest_magnitude(window_[s].cost));
    dearest = std::max(dearest, terms.proximal_weight() * linalg::largest_magnitude(point_[s].flow));
    for (int line = 0; line < window_.lines(); ++line) {
      const ZoneSlopes slopes = terms.slopes({s, line});
      for (const double slope : {slopes.lte, slopes.ste})
        dearest = slope < kInfinity ? std::max(dearest, slope) : dearest;
    }
  }
  return kElastic.most_rise * kElastic.over_dearest_offer * dearest;
}

const WindowSolution& WorkingSetEngine::recall(const WarmStart& start) {
  const auto& set = static_cast<const WorkingSet&>(start);
  REDLINE_EXPECT(set.optimum.window == window_.serial());
  if (std::exchange(present_solve_, set.optimum.solve) != set.optimum.solve) {
    point_.compute_prices(set.rows);
    offers_.recall(set);
    point_.run_power_flows();
  }
  return point_.as_solution(set);
}

void WorkingSetEngine::expect_lines_of(const WarmStart& earlier, WarmStart& start) {
  constexpr int kRecently = 2;  // solves
  auto& set = static_cast<WorkingSet&>(start);
  for (Row row : static_cast<const WorkingSet&>(earlier).rows) {
    if (row.kind != LimitKind::flow || row.idle > kRecently || set.find(row) != nullptr) continue;
    row.dual = 0;
    row.at_kink = false;
    row.value = point_.activity(row);
    set.add(row);
  }
}

}  // namespace redline::dispatch

#include "dispatch/zones/zone_chooser.hpp"

#include "redline/error.hpp"

namespace redline::dispatch {

ZoneChooser::ZoneChooser(Engine& engine, LineTerms& terms, const DispatchObserver& observer)
    : search_(engine, terms, observer),
      dca_(search_),
      repair_(search_),
      refinement_(search_),
      relaxation_(search_),
      fixed_zones_(engine.new_start()) {}

ZoneChooser::Result ZoneChooser::choose(const ZoneRules& rules) {
  search_.begin(rules);
  search_locally();
  Result result{.dca_was_cut_short = dca_.was_cut_short()};
  const bool exact = search_.window().settings().model == Model::cmp_mip;
  if (exact || search_.best().objective == kInfinity) {
    const solver::SearchResult tree = search_tree();
    price_with_zones_fixed();
    result.nodes = tree.nodes;
    result.gap = exact ? std::max(search_.best().objective - tree.bound, 0.0) : 0;
    result.proved = !exact || tree.status == solver::SearchResult::Status::optimal;
  }
  result.solution = &search_.recall_best();
  return result;
}

// There is no plan yet if the repair's schedules, which are only guesses, leave the window without a
// dispatch. Nor is there if DCA's steep slopes defeat the solver, which is no reason for cmp-mip to give up.
void ZoneChooser::search_locally() {
  const Candidate* candidate = nullptr;
  try {
    candidate = &dca_.run();
    while (repair_.close_zones(*candidate)) candidate = &dca_.run();
  } catch (const NumericalError&) {
    if (candidate == nullptr && search_.window().settings().model != Model::cmp_mip) throw;
    return forget();
  } catch (const NoSolutionError&) {
    if (candidate == nullptr) throw;
    return forget();
  }
  search_.keep(*candidate);
  if (search_.window().settings().dca == DcaVariant::refined) refinement_.run();
}

// For cmp-dc this is a last resort, which stops at the first plan.
solver::SearchResult ZoneChooser::search_tree() {
  using Status = solver::SearchResult::Status;
  constexpr double kRelativeGap = 1e-9, kLeastGap = 1e-6, kAnyGap = 1e30;
  const DispatchSettings& settings = search_.window().settings();
  if (search_.window().size() > 1) search_.terms().reset(search_.rules());  // opens what the repair closed
  search_.terms().set_proximal(0);

  const double incumbent = search_.best().objective;
  const double gap =
      std::max(settings.mip_gap, kLeastGap) +
      (incumbent < kInfinity ? (kRelativeGap + search_.engine().precision()) * std::abs(incumbent) : 0);
  const solver::SearchResult tree =
      tree_.run(relaxation_, {.incumbent = incumbent,
                              .absolute_gap = settings.model == Model::cmp_mip ? gap : kAnyGap,
                              .relative_gap = 0,
                              .time_limit = settings.mip_time_limit,
                              .on_node = search_.observer().on_node});
  if (search_.best().objective < kInfinity) return tree;
  if (tree.status == Status::infeasible)
    throw NoSolutionError("no plan for the look-ahead window keeps the thermal clocks");
  throw NumericalError(
      std::string(tree.status == Status::unresolved ? "the solver failed numerically"
                                                    : "the search met its time limit") +
      " before it found a plan that keeps the thermal clocks, so it is not known whether there is one");
}

// A line that passes a rating by too little to count has its zone opened here, and may then go on into it.
// The plan stands in that case, as it does if this solve fails, with the duals that it was found with.
void ZoneChooser::price_with_zones_fixed() {
  constexpr double kRounding = 1e-6, kRelativeRounding = 1e-10;
  const Plan& best = search_.best();
  fixed_zones_->assign(*best.start);
  search_.terms().decide(Penalty::barred, best.zones);
  const Candidate* candidate = search_.solve(*fixed_zones_).candidate;
  if (candidate == nullptr || !candidate->breaches(search_.rules()).empty()) return;
  const double share = kRelativeRounding + search_.engine().precision();
  if (candidate->objective() <= best.objective + kRounding + share * std::abs(best.objective))
    search_.keep(*candidate);
}

void ZoneChooser::forget() {
  dca_.forget();
  repair_.forget();
  refinement_.forget();
}

}  // namespace redline::dispatch

#include "dispatch/engines/conic/conic_engine.hpp"

#include "dispatch/engines/conic/conic_optimum.hpp"
#include "dispatch/engines/conic/dc_forecast.hpp"
#include "dispatch/engines/written_answer.hpp"
#include "redline/error.hpp"

namespace redline::dispatch {
namespace {

struct ConicTuning {
  /// On the residuals and the gap. Each further digit takes an iteration or two, but one is needed where
  /// small prices decide beside a large cost: the gammas, and those of reserves and stores.
  double tolerance = 1e-7, fine_tolerance = 1e-8;
  /// Where rounding keeps the solver from that, this will do, and counts as a fallback.
  double loose_tolerance = 1e-6;
  int patience = 100;  ///< iterations before it settles for that
  /// $/MWh: the price that the solver sees as 1. Its dual residuals are absolute, so a higher one is more
  /// lenient.
  double usual_price = 100;
  /// A round is broken off once its gap is this small and it is this far beyond a limit that was left out.
  /// Sooner saves iterations, but watches limits that the optimum would have kept.
  double telling_gap = 1e-2, telling_breach = 1e-2;
};
constexpr ConicTuning kConic;

struct ConicNodeStart final : solver::NodeStart {
  std::shared_ptr<const KeptSolver::Point> point;
};

class ConicStart final : public WarmStart {
 public:
  void assign(const WarmStart& other) override { *this = static_cast<const ConicStart&>(other); }
  // Each stage starts from its own last point, which is a period behind and so is near.
  void shift(int /*stages*/) override { solution.reset(); }
  void clear() override { *this = {}; }
  [[nodiscard]] std::shared_ptr<const solver::NodeStart> pack() const override {
    auto packed = std::make_shared<ConicNodeStart>();
    packed->point = point;
    return packed;
  }
  void unpack(const solver::NodeStart& packed) override {
    point = static_cast<const ConicNodeStart&>(packed).point;
    solution.reset();
  }

  std::shared_ptr<const KeptSolver::Point> point;
  std::shared_ptr<const WindowSolution> solution;
  std::int64_t window_serial = -1;
};

/// Thrown from the solver's callback, which has no other way to end a solve.
struct RoundBrokenOff {};

double tolerance_for(const Window& window) {
  const Network& network = window.network();
  const bool has_small_prices =
      counts_zones(window.settings()) || !network.reserves.empty() || !network.stores.empty();
  return has_small_prices ? kConic.fine_tolerance : kConic.tolerance;
}

double error_of(const solver::Solution& found) {
  return found.x.empty() ? kInfinity : std::max({found.primal_residual, found.dual_residual, found.gap});
}

}  // namespace

ConicEngine::ConicEngine(const Window& window, const AcRelaxation& relaxation,
                         const DispatchObserver& observer)
    : window_(window),
      relaxation_(relaxation),
      observer_(observer),
      screen_(window, relaxation),
      solver_(kConic.usual_price * window.network().base_mva) {}

std::unique_ptr<WarmStart> ConicEngine::new_start() const { return std::make_unique<ConicStart>(); }

Answer ConicEngine::solve(const LineTerms& terms, WarmStart& start, const Request& request) {
  REDLINE_EXPECT(&terms.window() == &window_ && terms.is_up_to_date());
  auto& kept = static_cast<ConicStart&>(start);
  kept.solution.reset();
  ++counts_.subproblems;
  if (!window_.settings().warm_start || window_.settings().engine == EngineKind::plain) kept.point.reset();
  std::optional<WindowSolution> forecast;
  if (kept.point == nullptr && screens(terms)) forecast = dc_forecast(terms);
  if (forecast) screen_.expect(*forecast);
  for (;;) {
    const WholeProblem whole = write(terms);
    if (!load(whole.problem)) return Answer::failed();
    if (forecast && window_.settings().warm_start) {
      auto [x, y] = flat_point(window_, relaxation_, whole, *forecast);
      kept.point = std::make_shared<KeptSolver::Point>(solver_.point_of(std::move(x), std::move(y)));
    }
    forecast.reset();
    std::optional<solver::Solution> found = run_round(terms, whole, kept.point);
    if (!found) continue;
    if (found->status == solver::Status::infeasible) {
      conflict_ = read_conflict(window_, whole, found->ray);
      return Answer::infeasible(conflict_);
    }
    if (found->status != solver::Status::optimal) return Answer::failed();
    const double bound = found->bound - whole.zones_paid;
    const bool is_cut_off = bound >= request.cutoff;
    if (!is_cut_off && screens(terms) && screen_.widen(terms, whole, found->x, 0)) continue;
    if (observer_.on_subproblem) observer_.on_subproblem(whole.problem, found->objective);
    if (is_cut_off) return Answer::cut_off(bound);

    auto solution = std::make_shared<WindowSolution>();
    read_conic_optimum(terms, relaxation_, whole, std::move(*found), *solution);
    solution_ = kept.solution = std::move(solution);
    kept.window_serial = window_.serial();
    return Answer::optimal(*solution_, bound);
  }
}

// A proximal term puts a cost on every line.
bool ConicEngine::screens(const LineTerms& terms) const {
  const DispatchSettings& settings = window_.settings();
  return settings.screening && settings.engine == EngineKind::fast && terms.proximal_weight() == 0;
}

WholeProblem ConicEngine::write(const LineTerms& terms) const {
  const WatchList* watched = screens(terms) ? &screen_.watched() : nullptr;
  return write_convex_problem(terms, [&](int stage, std::span<const double> limits, ProblemBuilder& builder) {
    return relaxation_.write_watched(window_, stage, limits, watched, builder);
  });
}

bool ConicEngine::load(const solver::Problem& problem) {
  ++counts_.rounds;
  counts_.rows = std::max(counts_.rows, problem.rows());
  counts_.columns = std::max(counts_.columns, problem.columns());
  try {
    solver_.load(problem);
  } catch (const InputError&) {
    return false;  // a number has overflowed on the way here
  }
  return true;
}

std::optional<solver::Solution> ConicEngine::run_round(const LineTerms& terms, const WholeProblem& whole,
                                                       Point& point) {
  const Point start = std::exchange(point, nullptr);
  const auto look_at = [&](const solver::IterationRecord& record) {
    if (observer_.on_iteration) observer_.on_iteration(record);
    if (record.iteration == 0) return;
    ++counts_.iterations;
    // Far from feasible, the two objectives may meet by chance.
    const double gap = std::max(std::abs(record.primal_objective - record.dual_objective),
                                record.barrier * static_cast<double>(whole.problem.cones.size()));
    if (!screens(terms) || !(gap < kConic.telling_gap * std::abs(record.primal_objective))) return;
    if (!screen_.widen(terms, whole, record.x, kConic.telling_breach)) return;
    if (window_.settings().warm_start) point = std::make_shared<KeptSolver::Point>(solver_.point_of(record));
    throw RoundBrokenOff();
  };
  solver::Solution found;
  try {
    found = solver_.solve(
        {.tolerance = tolerance_for(window_), .iteration_limit = kConic.patience, .on_iteration = look_at},
        start.get());
    if (found.status != solver::Status::optimal && found.status != solver::Status::infeasible) {
      ++counts_.fallbacks;
      if (error_of(found) <= kConic.loose_tolerance) {
        found.status = solver::Status::optimal;
        found.bound = found.objective - found.gap * std::abs(found.objective - whole.problem.offset);
      } else {
        found = solver_.solve({.tolerance = kConic.loose_tolerance, .on_iteration = look_at}, nullptr);
      }
    }
  } catch (const RoundBrokenOff&) {
    return std::nullopt;
  }
  if (found.status == solver::Status::optimal && window_.settings().warm_start)
    point = std::make_shared<KeptSolver::Point>(solver_.point_of(found.x, found.y));
  return found;
}

const WindowSolution& ConicEngine::recall(const WarmStart& start) {
  const auto& kept = static_cast<const ConicStart&>(start);
  REDLINE_EXPECT(kept.solution != nullptr && kept.window_serial == window_.serial());
  return *(solution_ = kept.solution);
}

void ConicEngine::forget() {
  screen_.forget();
  solver_.forget();
}

double ConicEngine::precision() const { return 2 * tolerance_for(window_); }

}  // namespace redline::dispatch

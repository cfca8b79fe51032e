#include "redline/solver/solver.hpp"

#include <cmath>
#include <optional>

#include "redline/error.hpp"
#include "solver/continuous_solver.hpp"
#include "solver/integer_solver.hpp"

namespace redline::solver {
namespace {

void check_settings(const Settings& settings) {
  if (!(settings.tolerance > 0 && settings.tolerance < 1))
    throw InputError("the tolerance must lie between 0 and 1");
  if (!(settings.time_limit >= 0) || settings.iteration_limit < 0 || settings.node_limit < 0) {
    throw InputError("the limits on time, iterations and nodes must be 0 or more");
  }
  if (!(settings.absolute_gap >= 0 && settings.relative_gap >= 0))
    throw InputError("a gap must be 0 or more");
}

void negate(std::vector<double>& values) {
  for (double& value : values) value = 0 - value;
}

/// Settings whose callbacks turn the records of the minimisation into those of the maximisation it stands
/// for.
Settings with_records_negated(const Settings& given) {
  Settings settings = given;
  if (given.on_iteration) {
    settings.on_iteration = [&given](IterationRecord record) {
      std::vector<double> y(record.y.begin(), record.y.end());
      negate(y);
      record.y = y;
      record.primal_objective = -record.primal_objective;
      record.dual_objective = -record.dual_objective;
      given.on_iteration(record);
    };
  }
  if (given.on_node) {
    settings.on_node = [&given](NodeRecord record) {
      record.bound = -record.bound;
      record.incumbent = -record.incumbent;
      given.on_node(record);
    };
  }
  return settings;
}

}  // namespace

struct Solver::State {
  State(Problem problem, Settings given)
      : settings(std::move(given)),
        rows{"row", problem.rows(), problem.row_names},
        columns{"column", problem.columns(), problem.column_names},
        integers(problem.integers),
        maximise(problem.maximise),
        model(make_model(std::move(problem))) {
    std::ranges::sort(integers);
    integers.erase(std::unique(integers.begin(), integers.end()), integers.end());
  }

  Settings settings;
  Labels rows, columns;
  std::vector<int> integers;
  bool maximise;
  Model model;
  ContinuousSolver continuous{model};
  std::optional<Point> start;
  Solution solution;
};

Solver::Solver(Problem problem, Settings settings)
    : state_(std::make_unique<State>(std::move(problem), std::move(settings))) {}
Solver::Solver(Solver&& other) noexcept = default;
Solver& Solver::operator=(Solver&& other) noexcept = default;
Solver::~Solver() = default;

Settings& Solver::settings() { return state_->settings; }

void Solver::update_cost(std::span<const double> cost) {
  require_finite(cost, state_->columns, "cost");
  state_->model.cost.assign(cost.begin(), cost.end());
  if (state_->maximise) negate(state_->model.cost);
}

void Solver::update_bounds(std::span<const double> lower, std::span<const double> upper) {
  state_->model.bounds = checked_intervals(lower, upper, state_->columns);
}

void Solver::update_row_bounds(std::span<const double> lower, std::span<const double> upper) {
  state_->model.row_bounds = checked_intervals(lower, upper, state_->rows);
}

void Solver::set_start(std::span<const double> x, std::span<const double> y) {
  require_finite(x, state_->columns, "start");
  if (!y.empty()) require_finite(y, state_->rows, "start");
  Point& start = state_->start.emplace(Point{{x.begin(), x.end()}, {y.begin(), y.end()}});
  start.y.resize(state_->rows.count);
  if (state_->maximise) negate(start.y);
}

const Solution& Solver::solve() {
  State& state = *state_;
  check_settings(state.settings);
  const Settings settings = state.maximise ? with_records_negated(state.settings) : state.settings;
  const Task task{.settings = &settings,
                  .start = settings.warm_start && state.start ? &*state.start : nullptr};
  Solution& solution = state.solution;
  solution = state.integers.empty() ? state.continuous.solve(task)
                                    : solve_with_integers(state.model, state.integers, task);
  if (solution.status == Status::optimal) state.start = Point{solution.x, solution.y};
  if (state.maximise) {
    solution.objective = 0 - solution.objective;
    solution.bound = 0 - solution.bound;
    negate(solution.y);
    negate(solution.z);
  }
  solution.seconds = task.stopwatch.seconds();
  return solution;
}

Solution solve(Problem problem, Settings settings) {
  const Stopwatch stopwatch;
  Solution solution = Solver(std::move(problem), std::move(settings)).solve();
  solution.seconds = stopwatch.seconds();
  return solution;
}

std::string_view to_string(Status status) {
  constexpr std::string_view kNames[] = {"optimal",    "infeasible", "unbounded", "iteration_limit",
                                         "time_limit", "node_limit", "stalled"};
  return kNames[static_cast<int>(status)];
}

}  // namespace redline::solver

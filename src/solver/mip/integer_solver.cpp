#include "solver/mip/integer_solver.hpp"

#include <cmath>

#include "solver/general/certificates.hpp"
#include "solver/general/continuous_solver.hpp"
#include "solver/mip/branch_and_bound.hpp"
#include "solver/mip/whole_bounds.hpp"

namespace redline::solver {
namespace {

constexpr int kRoundingInterval = 10;         // nodes between two tries at rounding a fractional solution
constexpr double kLeastGapOverTolerance = 4;  // a node's bound and an incumbent each carry the solve's error
constexpr double kIntegerPointViolation = 1e-6;  // of a row, in its own units

struct ParentPoint final : NodeStart {
  Point point;
};

class ModelRelaxation final : public Relaxation {
 public:
  /// The model's bounds have been rounded inwards.
  ModelRelaxation(GeneralModel model, const std::vector<int>& integers, const SolveTask& task)
      : model_(std::move(model)), integers_(integers), task_(task), root_bounds_(model_.bounds) {}

  const NodeSolution& solve(std::span<const BoundChange> changes, const NodeStart* start,
                            double cutoff) override {
    model_.bounds = root_bounds_;
    for (const auto& [j, lower, upper] : changes) {
      model_.bounds.lower[j] = lower;
      model_.bounds.upper[j] = upper;
    }
    const bool warm = start != nullptr && task_.settings->warm_start;
    last_ = solve_with(node_solver_, warm ? &static_cast<const ParentPoint*>(start)->point : nullptr, cutoff);
    if (start == nullptr || last_.status == Status::unbounded) ray_ = last_.ray;
    node_ = {.status = node_status(cutoff), .bound = last_.bound, .iterations = last_.iterations};
    if (node_.status != NodeSolution::Status::solved) return node_;
    for (const int j : integers_) {
      const double x = last_.x[j], lower = model_.bounds.lower[j], upper = model_.bounds.upper[j];
      const bool presses_on_nearer_bound = (last_.z[j] > 0) == (x - lower <= upper - x);
      node_.integers.push_back({j, x, lower, upper, presses_on_nearer_bound ? last_.z[j] : 0});
    }
    return node_;
  }

  std::shared_ptr<const NodeStart> remember() override {
    auto parent = std::make_shared<ParentPoint>();
    parent->point = {last_.x, last_.y};
    return parent;
  }

  double improve_incumbent(double /*incumbent*/, bool integral) override {
    if (solved_nodes_++ % kRoundingInterval == 0 || integral) try_rounding(last_.x);
    return incumbent_.objective;
  }

  /// Fixes the integers at the nearest whole values and solves for the other variables.
  void try_rounding(const std::vector<double>& x) {
    model_.bounds = root_bounds_;
    for (const int j : integers_) {
      const double whole = std::min(std::max(std::round(x[j]), root_bounds_.lower[j]), root_bounds_.upper[j]);
      model_.bounds.lower[j] = model_.bounds.upper[j] = whole + 0.0;  // never -0
    }
    Solution rounded = solve_with(rounding_solver_, nullptr, incumbent_.objective);
    if (rounded.status == Status::optimal && rounded.objective < incumbent_.objective)
      incumbent_ = std::move(rounded);
  }

  [[nodiscard]] const Solution& incumbent() const { return incumbent_; }
  /// Of an infeasible root, or of an unbounded node.
  [[nodiscard]] const std::vector<double>& ray() const { return ray_; }
  [[nodiscard]] int iterations() const { return iterations_; }
  /// Why the last node that failed did so.
  [[nodiscard]] Status failure() const { return failure_; }

 private:
  Solution solve_with(ContinuousSolver& solver, const Point* start, double cutoff) {
    // With every integer fixed, the answer is an integer point or the proof that there is none.
    const bool all_fixed = std::ranges::all_of(
        integers_, [&](int j) { return model_.bounds.lower[j] == model_.bounds.upper[j]; });
    Solution solution = solver.solve({.settings = task_.settings,
                                      .stopwatch = task_.stopwatch,
                                      .cutoff = cutoff,
                                      .start = start,
                                      .checks_rows_absolutely = all_fixed});
    iterations_ += std::min(solution.iterations, std::numeric_limits<int>::max() - iterations_);
    if (solution.status == Status::time_limit || solution.status == Status::iteration_limit)
      failure_ = solution.status;
    return solution;
  }

  [[nodiscard]] NodeSolution::Status node_status(double cutoff) const {
    if (last_.status == Status::optimal) return NodeSolution::Status::solved;
    if (last_.status == Status::infeasible) return NodeSolution::Status::infeasible;
    if (last_.status == Status::unbounded) return NodeSolution::Status::unbounded;
    return last_.bound >= cutoff ? NodeSolution::Status::cut_off : NodeSolution::Status::failed;
  }

  GeneralModel model_;
  const std::vector<int>& integers_;
  const SolveTask& task_;
  Intervals root_bounds_;
  ContinuousSolver node_solver_{model_}, rounding_solver_{model_};
  Solution last_, incumbent_{.objective = kInfinity};
  NodeSolution node_;
  std::vector<double> ray_;
  std::int64_t solved_nodes_ = 0;
  int iterations_ = 0;
  Status failure_ = Status::stalled;
};

Status status_of_search(SearchResult::Status status, Status failure) {
  switch (status) {
    case SearchResult::Status::optimal:
      return Status::optimal;
    case SearchResult::Status::infeasible:
      return Status::infeasible;
    case SearchResult::Status::unbounded:
      return Status::unbounded;
    case SearchResult::Status::time_limit:
      return Status::time_limit;
    case SearchResult::Status::node_limit:
      return Status::node_limit;
    default:
      return failure;
  }
}

/// A proof of infeasibility may rest on bounds that were rounded inwards. This gives one that holds for the
/// model as given, or none if only the integers are at fault.
std::vector<double> ray_as_given(const GeneralModel& model, std::vector<double> ray, const SolveTask& task) {
  if (proves_infeasible(model, ray, task.deadline())) return ray;
  Settings unwatched = *task.settings;
  unwatched.on_iteration = nullptr;
  Solution relaxed = ContinuousSolver(model).solve({.settings = &unwatched, .stopwatch = task.stopwatch});
  return relaxed.status == Status::infeasible ? std::move(relaxed.ray) : std::vector<double>();
}

Solution search_tree(const GeneralModel& model, const std::vector<int>& integers, const SolveTask& task) {
  const Settings& settings = *task.settings;
  GeneralModel rounded = model;
  rounded.most_violation = std::max(kIntegerPointViolation, settings.tolerance);
  if (!round_bounds_inwards(rounded, integers)) {
    return {.status = Status::infeasible,
            .objective = kInfinity,
            .bound = kInfinity,
            .ray = ray_as_given(model, {}, task)};
  }
  ModelRelaxation relaxation(std::move(rounded), integers, task);
  if (task.start != nullptr) relaxation.try_rounding(task.start->x);
  const double least_gap = kLeastGapOverTolerance * settings.tolerance;
  const SearchResult result =
      BranchAndBound().run(relaxation, {.incumbent = relaxation.incumbent().objective,
                                        .absolute_gap = std::max(settings.absolute_gap, least_gap),
                                        .relative_gap = std::max(settings.relative_gap, least_gap),
                                        .time_limit = settings.time_limit - task.stopwatch.seconds(),
                                        .node_limit = settings.node_limit,
                                        .on_node = settings.on_node});
  Solution solution = relaxation.incumbent();
  solution.status = status_of_search(result.status, relaxation.failure());
  solution.bound = result.bound;
  if (solution.status == Status::unbounded) solution.ray = relaxation.ray();
  if (solution.status == Status::infeasible && !relaxation.ray().empty())
    solution.ray = ray_as_given(model, relaxation.ray(), task);
  solution.iterations = relaxation.iterations();
  solution.nodes = result.nodes;
  solution.gap = solution.x.empty()
                     ? kInfinity
                     : (solution.objective - result.bound) / std::max(1.0, std::abs(solution.objective));
  return solution;
}

}  // namespace

Solution solve_with_integers(const GeneralModel& model, const std::vector<int>& integers,
                             const SolveTask& task) {
  Solution relaxed = search_tree(model, integers, task);
  if (relaxed.status != Status::unbounded) return relaxed;

  // With rational data and an unbounded relaxation, the problem is unbounded if it has any integer point
  // (Meyer 1974).
  GeneralModel feasibility = model;
  std::ranges::fill(feasibility.cost, 0);
  feasibility.hessian = SparseMatrix::from_triplets(model.columns(), model.columns(), {});
  Solution solution = search_tree(feasibility, integers, task);
  solution.iterations += relaxed.iterations;
  solution.nodes += relaxed.nodes;
  if (solution.status != Status::infeasible) solution.bound = -kInfinity;
  if (solution.x.empty()) return solution;
  solution.status = Status::unbounded;
  solution.objective = -kInfinity;
  solution.ray = std::move(relaxed.ray);
  return solution;
}

}  // namespace redline::solver

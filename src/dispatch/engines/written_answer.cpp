#include "dispatch/engines/written_answer.hpp"

namespace redline::dispatch {

using namespace redline::model;

namespace {

// An interior point is never quite on a bound, and its duals are never quite zero.
constexpr double kNearKink = 1e-5, kNoDual = 1e-7, kNoWeight = 1e-6;

template <class Visit>
void for_each_nonzero(const SparseMatrix& matrix, Visit visit) {
  for (int j = 0; j < matrix.columns; ++j) {
    for (int p = matrix.start[j]; p < matrix.start[j + 1]; ++p) visit(matrix.index[p], j, matrix.value[p]);
  }
}

/// Calls visit(written) for each limit of a stage. A flow's own cost is in its column's bounds and in the row
/// of its pieces, so for every kind the dual is that of the column plus that of the row.
template <class Visit>
void for_each_limit(const Window& window, const WholeProblem& whole, int s, Visit visit) {
  const WholeProblem::Stage& stage = whole.stages[s];
  for (const WrittenLimit& coupling : stage.couplings) visit(coupling);
  for (const int bus : window[s].topology.islands->references())
    visit({.limit = {s, LimitKind::balance, bus}, .row = stage.network.balance_rows[bus]});
  for (int line = 0; line < window.lines(); ++line) {
    const int column = stage.network.flow_columns[line];
    if (column >= 0) visit({{s, LimitKind::flow, line}, column, stage.piece_rows[line]});
  }
  for (const WrittenLimit& other : stage.network.limits) visit(other);
}

double entry_or_zero(const std::vector<double>& values, int index) { return index >= 0 ? values[index] : 0; }

/// Reads the solver's optimum as the window's.
class OptimumReader {
 public:
  OptimumReader(const LineTerms& terms, const WholeProblem& whole, const solver::Solution& found)
      : terms_(terms),
        window_(terms.window()),
        whole_(whole),
        found_(found),
        row_sums_(whole.problem.rows()) {
    for_each_nonzero(whole.problem.matrix,
                     [&](int i, int j, double entry) { row_sums_[i] += entry * found.x[j]; });
  }

  void read(WindowSolution& solution) const {
    solution.periods.resize(window_.size());
    solution.limits.clear();
    solution.cost = 0;
    for (int s = 0; s < window_.size(); ++s) {
      read_period(s, solution.periods[s]);
      solution.cost += window_.probability(s) * solution.periods[s].cost;
      for_each_limit(window_, whole_, s, [&](const WrittenLimit& written) { read_limit(written, solution); });
    }
    std::sort(solution.limits.begin(), solution.limits.end());
    solution.value = found_.objective - whole_.zones_paid;
  }

 private:
  void read_period(int s, PeriodSolution& result) const {
    const Period& period = window_[s];
    const WholeProblem::Stage& stage = whole_.stages[s];
    result.x.assign(period.lower.size(), 0);
    result.reduced_cost.assign(period.lower.size(), 0);
    result.cost = period.fixed_cost;
    for (int j = 0; j < result.x.size(); ++j) {
      const int column = stage.offer_columns[j];
      if (column < 0) continue;
      const double x = result.x[j] = std::clamp(found_.x[column], period.lower[j], period.upper[j]);
      result.reduced_cost[j] = found_.z[column] / period.probability - period.curvature[j] * x;
      result.cost += (period.cost[j] + period.curvature[j] / 2 * x) * x;
    }
    result.flow.resize(window_.lines());
    for (int l = 0; l < window_.lines(); ++l)
      result.flow[l] = entry_or_zero(found_.x, stage.network.flow_columns[l]);
    result.price.resize(period.fixed_injection.size());
    for (int b = 0; b < result.price.size(); ++b)
      result.price[b] = found_.y[stage.network.balance_rows[b]] * stage.network.per_mw / period.probability;
  }

  void read_limit(const WrittenLimit& written, WindowSolution& solution) const {
    Limit limit = written.limit;
    if (limit.kind == LimitKind::flow && window_.settings().is_ac()) return;
    const double over = entry_or_zero(found_.x, written.over), under = entry_or_zero(found_.x, written.under);
    limit.value = written.column >= 0 ? found_.x[written.column] : row_sums_[written.row] + over - under;
    const double probability = window_.probability(limit.stage);
    limit.dual =
        (entry_or_zero(found_.z, written.column) + entry_or_zero(found_.y, written.row)) / probability;
    solution.cost += probability * window_.settings().security_cost * (over + under);
    bool is_beyond = over + under > kFeasibility;
    if (limit.kind == LimitKind::flow) {
      const LineAt at{limit.stage, limit.element};
      RowCost cost;
      terms_.cost_of(at, kBothSides, 0, cost);
      limit.dual -= cost.curvature * (limit.value - cost.centre);
      limit.at_kink = std::any_of(cost.begin(), cost.end(), [&](const Piece& piece) {
        return std::min(std::abs(piece.from - limit.value), std::abs(piece.to - limit.value)) < kNearKink;
      });
      is_beyond = std::abs(limit.value) > window_.ratings(at).normal;
    }
    if (std::abs(limit.dual) <= kNoDual) limit.dual = 0;
    if (limit.dual != 0 || is_beyond) solution.limits.push_back(limit);
  }

  const LineTerms& terms_;
  const Window& window_;
  const WholeProblem& whole_;
  const solver::Solution& found_;
  std::vector<double> row_sums_;
};

}  // namespace

void read_optimum(const LineTerms& terms, const WholeProblem& whole, const solver::Solution& found,
                  WindowSolution& solution) {
  OptimumReader(terms, whole, found).read(solution);
}

// The weights on the rows leave z = -A'y on the columns' bounds.
std::vector<Limit> read_conflict(const Window& window, const WholeProblem& whole,
                                 const std::vector<double>& ray) {
  std::vector<double> on_bounds(whole.problem.columns());
  for_each_nonzero(whole.problem.matrix, [&](int i, int j, double entry) { on_bounds[j] -= entry * ray[i]; });
  std::vector<Limit> conflict;
  const auto weigh = [&](const WrittenLimit& written) {
    Limit limit = written.limit;
    limit.dual = entry_or_zero(on_bounds, written.column) + entry_or_zero(ray, written.row);
    // A loading is in MVA, and the limits that it is ranked with are per unit.
    if (limit.kind == LimitKind::flow && written.column >= 0)
      limit.dual /= whole.stages[limit.stage].network.per_mw;
    if (std::abs(limit.dual) > kNoWeight) conflict.push_back(limit);
  };
  for (int s = 0; s < window.size(); ++s) {
    for_each_limit(window, whole, s, weigh);
    std::ranges::for_each(whole.stages[s].network.causes, weigh);
  }
  return conflict;
}

}  // namespace redline::dispatch

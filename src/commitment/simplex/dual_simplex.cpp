#include "commitment/simplex/dual_simplex.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/contract.hpp"
#include "redline/error.hpp"

namespace redline::commitment {
namespace {

constexpr double kFar = 1e8;             // stands for an infinite bound
constexpr double kFeasible = 1e-6;       // MW
constexpr double kDualFeasible = 1e-3;   // of the perturbation
constexpr double kSmallestPivot = 1e-9;  // anything less is taken for zero
constexpr double kSafePivot = 1e-4;      // below it, a shorter step to a larger pivot is preferred
constexpr double kPivotAgreement = 1e-6;
constexpr double kCancelled = 1e-100;  // marks an entry of the pivot row as listed
constexpr int kSuspectsCompared = 64;  // more give better pivots, and take longer to choose from
constexpr int kPivotsPerVariable = 50;

}  // namespace

int DualSimplex::add_column(double cost, double lower, double upper, std::span<const Entry> entries) {
  const int column = static_cast<int>(columns_.size());
  columns_.emplace_back(entries.begin(), entries.end());
  for (const Entry& entry : entries) rows_[entry.index].push_back({column, entry.value});
  for (auto* values : {&cost_, &lower_, &upper_, &value_, &reduced_cost_, &pivot_row_}) values->push_back(0);
  place_.push_back(at_lower);
  set_cost(column, cost);
  set_bounds(column, lower, upper);
  return column;
}

int DualSimplex::add_row(double lower, double upper, std::span<const Entry> entries) {
  const int row = static_cast<int>(rows_.size());
  rows_.emplace_back().reserve(entries.size() + 1);
  rows_.back().assign(entries.begin(), entries.end());
  for (const Entry& entry : entries) columns_[entry.index].push_back({row, entry.value});
  const Entry own[] = {{row, -1}};
  const int slack = add_column(0, lower, upper, own);
  cost_[slack] = 0;
  place_[slack] = basic;
  slack_.push_back(slack);
  basis_.push_back(slack);
  return row;
}

void DualSimplex::set_cost(int column, double cost) {
  const double spread = column * std::numbers::phi;  // whose fractions never repeat
  cost_[column] = cost + perturbation_ * (1 + spread - std::floor(spread));
}

void DualSimplex::set_bounds(int column, double lower, double upper) {
  REDLINE_EXPECT(lower <= upper);
  lower_[column] = std::isinf(lower) ? std::min(upper, 0.0) - kFar : lower;
  upper_[column] = std::isinf(upper) ? std::max(lower, 0.0) + kFar : upper;
}

// A basis that many solves have handed on can be ill-conditioned, which that of the slacks never is.
void DualSimplex::solve(const std::function<void()>& poll) {
  if (iterate(poll)) return;
  for (const int variable : basis_) place_[variable] = at_lower;
  basis_ = slack_;
  refactor();
  if (!iterate(poll))
    throw NumericalError("rounding errors kept the commitment from finding a schedule's dispatch");
}

// False if it is stuck, or takes so many pivots that it must be going round in a circle.
bool DualSimplex::iterate(const std::function<void()>& poll) {
  // Factoring takes time in proportion to the rows, and each update slows every later solve.
  const int most_updates = 20 + static_cast<int>(3 * std::sqrt(rows_.size()));
  if (factored_rows_ != std::ssize(rows_)) refactor();
  restart();
  std::int64_t pivots_left = kPivotsPerVariable * std::ssize(columns_);
  bool drifted = false;
  while (true) {
    const int position = choose_leaving();
    if (position < 0) {
      if (!drifted) break;
      compute_values();
      drifted = false;
      continue;
    }
    const bool fresh = factor_.updates() == 0 && !drifted;
    const bool pivoted = pivot(position);
    if (--pivots_left < 0 || (!pivoted && fresh)) return false;
    if (!pivoted || factor_.updates() >= most_updates) {
      if (poll) poll();
      if (!refactor() || !pivoted) restart();
      drifted = pivoted;
    }
  }
  compute_duals();
  return true;
}

bool DualSimplex::refactor() {
  factored_rows_ = static_cast<int>(rows_.size());
  for (const int variable : basis_) place_[variable] = at_lower;
  const bool regular = factor_.factor(columns_, slack_, basis_);
  for (const int variable : basis_) place_[variable] = basic;
  work_.reset(factored_rows_);
  suspects_.clear();
  is_suspect_.assign(factored_rows_, 0);
  for (int position = 0; position < factored_rows_; ++position) move_basic(position, 0);
  return regular;
}

void DualSimplex::restart() {
  compute_duals();
  compute_reduced_costs();
  compute_values();
}

// B'y = the basic costs.
void DualSimplex::compute_duals() {
  for (int position = 0; position < factored_rows_; ++position) work_.at(position) = cost_[basis_[position]];
  factor_.solve_transposed(work_);
  dual_.assign(factored_rows_, 0);
  work_.drain([&](int position, double value) { dual_[factor_.row_at(position)] = value; });
}

// d = c - A'y, and each nonbasic variable goes to the bound at which that is optimal.
void DualSimplex::compute_reduced_costs() {
  reduced_cost_ = cost_;
  for (int row = 0; row < factored_rows_; ++row) {
    if (dual_[row] == 0) continue;
    for (const Entry& entry : rows_[row]) reduced_cost_[entry.index] -= entry.value * dual_[row];
  }
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    if (place_[j] == basic) continue;
    if (lower_[j] == upper_[j]) {
      place_[j] = fixed;
    } else if (place_[j] == fixed || std::abs(reduced_cost_[j]) > kDualFeasible * perturbation_) {
      place_[j] = reduced_cost_[j] < 0 ? at_upper : at_lower;
    }
    value_[j] = place_[j] == at_upper ? upper_[j] : lower_[j];
  }
}

// B x = -N x.
void DualSimplex::compute_values() {
  for (const int variable : basis_) value_[variable] = 0;
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    if (value_[j] == 0) continue;
    for (const Entry& entry : columns_[j])
      work_.at(factor_.position_of(entry.index)) -= entry.value * value_[j];
  }
  factor_.solve(work_);
  work_.drain([&](int position, double value) { value_[basis_[position]] = value; });
  for (int position = 0; position < factored_rows_; ++position) move_basic(position, 0);
}

// Positive above the upper bound, and negative below the lower.
double DualSimplex::violation(int position) const {
  const int j = basis_[position];
  return value_[j] - std::clamp(value_[j], lower_[j], upper_[j]);
}

void DualSimplex::move_basic(int position, double change) {
  value_[basis_[position]] += change;
  if (is_suspect_[position] || std::abs(violation(position)) <= kFeasible) return;
  is_suspect_[position] = 1;
  suspects_.push_back(position);
}

// The worst of the latest suspects, which keeps the work in one hour until that is settled.
int DualSimplex::choose_leaving() {
  int worst = -1, compared = 0;
  double largest = 0;
  for (int k = static_cast<int>(suspects_.size()) - 1; k >= 0 && compared < kSuspectsCompared; --k) {
    const int position = suspects_[k];
    const double size = std::abs(violation(position));
    if (size <= kFeasible) {
      is_suspect_[position] = 0;
      suspects_[k] = suspects_.back();
      suspects_.pop_back();
      continue;
    }
    ++compared;
    if (size > largest) {
      largest = size;
      worst = position;
    }
  }
  return worst;
}

// That row of inverse(B) N, for the variables that can move.
void DualSimplex::compute_pivot_row(int position) {
  for (const int variable : in_pivot_row_) pivot_row_[variable] = 0;
  in_pivot_row_.clear();
  work_.at(position) = 1;
  factor_.solve_transposed(work_);
  work_.drain([&](int k, double weight) {
    for (const Entry& entry : rows_[factor_.row_at(k)]) {
      if (place_[entry.index] == basic || place_[entry.index] == fixed) continue;
      double& sum = pivot_row_[entry.index];
      if (sum == 0) in_pivot_row_.push_back(entry.index);
      sum += weight * entry.value;
      if (sum == 0) sum = kCancelled;
    }
  });
}

// The long-step ratio test. It goes up the merit order, and passes each variable whose whole range is too
// little to end the violation.
int DualSimplex::choose_entering(double violation) {
  breakpoints_.clear();
  passed_.clear();
  const double sign = violation > 0 ? 1 : -1;
  for (const int j : in_pivot_row_) {
    const double direction = place_[j], rate = sign * direction * pivot_row_[j];
    if (rate > kSmallestPivot)
      breakpoints_.push_back({std::max(direction * reduced_cost_[j], 0.0) / rate, rate, j});
  }
  if (breakpoints_.empty()) return -1;

  // Most steps pass a few breakpoints at most, and a heap would not repay its making.
  constexpr std::size_t kPassedBeforeHeap = 4;
  const auto later = [](const Breakpoint& a, const Breakpoint& b) { return a.step > b.step; };
  for (double left = std::abs(violation); left > kFeasible && !breakpoints_.empty();) {
    if (passed_.size() < kPassedBeforeHeap) {
      std::swap(*std::ranges::max_element(breakpoints_, later), breakpoints_.back());
    } else {
      if (passed_.size() == kPassedBeforeHeap) std::ranges::make_heap(breakpoints_, later);
      std::ranges::pop_heap(breakpoints_, later);
    }
    const Breakpoint next = passed_.emplace_back(breakpoints_.back());
    breakpoints_.pop_back();
    left -= next.rate * (upper_[next.variable] - lower_[next.variable]);
  }
  const double safe = std::min(kSafePivot, std::ranges::max(passed_, {}, &Breakpoint::rate).rate);
  while (passed_.back().rate < safe) passed_.pop_back();
  const int entering = passed_.back().variable;
  passed_.pop_back();
  return entering;
}

void DualSimplex::flip_passed() {
  if (passed_.empty()) return;
  for (const Breakpoint& passed : passed_) {
    const int j = passed.variable;
    place_[j] = place_[j] == at_lower ? at_upper : at_lower;
    const double bound = place_[j] == at_upper ? upper_[j] : lower_[j], change = bound - value_[j];
    value_[j] = bound;
    for (const Entry& entry : columns_[j]) work_.at(factor_.position_of(entry.index)) -= entry.value * change;
  }
  factor_.solve(work_);
  work_.drain([&](int position, double change) { move_basic(position, change); });
}

// False, with nothing changed, if the factors have grown too inexact.
bool DualSimplex::pivot(int position) {
  const int leaving = basis_[position];
  const double excess = violation(position);
  compute_pivot_row(position);
  const int entering = choose_entering(excess);
  if (entering < 0) return false;

  for (const Entry& entry : columns_[entering]) work_.at(factor_.position_of(entry.index)) = entry.value;
  factor_.solve(work_);
  const double element = work_[position];
  pivot_column_.clear();
  work_.drain([&](int k, double value) { pivot_column_.push_back({k, value}); });
  const bool agrees = std::abs(element - pivot_row_[entering]) <= kPivotAgreement * std::abs(element);
  if (!agrees && (factor_.updates() > 0 || element == 0)) return false;

  const bool is_wrong_signed = reduced_cost_[entering] * static_cast<int>(place_[entering]) < 0;
  const double dual_step = is_wrong_signed ? 0 : reduced_cost_[entering] / pivot_row_[entering];
  for (const int j : in_pivot_row_) reduced_cost_[j] -= dual_step * pivot_row_[j];
  reduced_cost_[leaving] = -dual_step;

  flip_passed();
  const double bound = excess > 0 ? upper_[leaving] : lower_[leaving];
  const double primal_step = (value_[leaving] - bound) / element;
  for (const Entry& entry : pivot_column_) move_basic(entry.index, -primal_step * entry.value);
  value_[leaving] = bound;
  place_[leaving] = lower_[leaving] == upper_[leaving] ? fixed : excess > 0 ? at_upper : at_lower;
  place_[entering] = basic;
  basis_[position] = entering;
  move_basic(position, primal_step);
  factor_.update(position, pivot_column_, element);
  return true;
}

}  // namespace redline::commitment

#include "solver/kkt/sparse_system.hpp"

#include <cmath>

#include "base/contract.hpp"
#include "linalg/sparse_products.hpp"
#include "linalg/vector_algebra.hpp"

namespace redline::solver {
namespace {

struct FactorCosts {
  // Above this many flops for each entry of the factor, its blocks repay CHOLMOD's calls to the BLAS.
  double blas_flops_per_entry = 1000;
  // As of a BLAS that is not optimised. Too high a guess overruns a time limit; too low gives CHOLMOD up
  // early.
  double slow_flops_per_second = 1e9;
  // A corrector costs a solve, and may save a factorisation. One more is allowed above each of these ratios
  // of a factorisation's flops to the entries that a solve reads.
  double corrector_ratios[4] = {0, 20, 100, 400};
};
constexpr FactorCosts kFactorCosts;

// In units where a typical x and y are 1. Each makes the factor more accurate and the step less like
// Newton's.
struct RegularisationTuning {
  // Caps a column's weight in A H^-1 A' at 1 / rho, so that the others are not lost in its rounding. Leaves a
  // dual residual of rho dx.
  double rho = 1e-14;

  // Keeps the pivots of dependent rows positive, and y from growing more than about a hundredfold in one
  // step. Leaves a primal residual of delta dy, so it falls with mu: from where it would hold the first steps
  // back, to where it would be lost in rounding.
  double delta_over_mu = 1e-4;
  double most_delta = 1e-8;
  double least_delta = 1e-13;
  // For the starting point, which has no mu yet and needs no accuracy.
  double starting_delta = 1e-8;

  // The next two are only in the factor. More makes that stabler, and leaves more for refinement to take out.
  // A row that meets a kept column may have no other pivot than this.
  double kept_delta = 1e-10;
  // A free column has no Theta. It is weighted like one whose bound is ten typical values away, within
  // limits.
  double free_rho_over_mu = 1e-2;
  double most_free_rho = 1e-6;
  double least_free_rho = 1e-10;

  // When a solve fails, rho is boosted and the matrix factored again. Fast growth needs few factorisations,
  // and overshoots. The boost decays in each iteration: slowly, or the same failure would come back at once.
  double boost_growth = 100;
  double boost_decay = 3;
  double most_boost = 1e8;
  int most_refactorings = 2;  // in one iteration

  // Floors for the units, which would otherwise vanish where the solution or the cost is zero.
  double least_x_unit = 1e-3;
  double least_y_unit = 1e-6;
};
constexpr RegularisationTuning kRegularisation;

struct RefinementTuning {
  // A solve may miss by this share of the residual that it removes, or of a slack or multiplier on its way to
  // zero. Tighter costs refinements, and looser costs iterations.
  double accuracy = 1e-2;
  double least_allowed_error = 1e-30;  // keeps its square above zero
  // Multiples of the allowed error. Below the first, a factor's later solves go unchecked, which saves their
  // products. Above the second, a new factorisation is cheaper than a bad step.
  double trusted_excess = 1e-3;
  double failed_excess = 10;
  // A step costs a solve. One that leaves more than this share of the error's square is the last.
  int most_steps = 6;
  double useless_step = 0.8;
};
constexpr RefinementTuning kRefinement;

}  // namespace

SparseSystem::SparseSystem(SparseMatrix matrix, SparseMatrix hessian, linalg::Deadline deadline)
    : matrix_(std::move(matrix)),
      by_row_(linalg::transpose(matrix_)),
      hessian_(std::move(hessian)),
      hessian_diagonal_(matrix_.columns),
      choice_(choose_system(matrix_, hessian_, deadline)),
      diagonal_(matrix_.columns),
      error_{Vector(matrix_.columns), Vector(matrix_.rows)} {
  for (int j = 0; j < matrix_.columns; ++j) hessian_diagonal_[j] = linalg::diagonal_entry(hessian_, j);
  const linalg::Cholmod& analysis = *choice_.analysis;
  suits_cholmod_ =
      is_normal_equations() && analysis.flops() > kFactorCosts.blas_flops_per_entry * analysis.nonzeros();
  factor_seconds_ = analysis.flops() / kFactorCosts.slow_flops_per_second;
}

void SparseSystem::restart(linalg::Deadline deadline, double rho_scale) {
  rho_scale_ = rho_scale;
  deadline_ = deadline;
  regularisation_ = {.delta = kRegularisation.starting_delta};
  primal_accuracy_ = dual_accuracy_ = kInfinity;
  rho_boost_ = 1;
}

void SparseSystem::adapt_to(const StandardForm& form, const IterationRecord& record) {
  const double x_unit = std::max(linalg::mean_magnitude(record.x), kRegularisation.least_x_unit);
  const double y_unit = std::max(
      {linalg::mean_magnitude(record.y), linalg::mean_magnitude(form.cost), kRegularisation.least_y_unit});
  const double mu = record.barrier, relative_mu = mu / (x_unit * y_unit),
               theta_unit = rho_scale_ * y_unit / x_unit;
  regularisation_ = {.rho = kRegularisation.rho * theta_unit,
                     .delta = std::clamp(kRegularisation.delta_over_mu * relative_mu,
                                         kRegularisation.least_delta, kRegularisation.most_delta) /
                              theta_unit,
                     .free_rho = std::clamp(kRegularisation.free_rho_over_mu * relative_mu,
                                            kRegularisation.least_free_rho, kRegularisation.most_free_rho) *
                                 theta_unit,
                     .kept_delta = kRegularisation.kept_delta / theta_unit};
  tolerable_rho_dx_ = kRefinement.accuracy * mu / x_unit;
  primal_accuracy_ = std::max(kRefinement.accuracy * std::max(record.primal_residual, mu / y_unit),
                              kRefinement.least_allowed_error);
  dual_accuracy_ = std::max(kRefinement.accuracy * std::max(record.dual_residual, mu / x_unit),
                            kRefinement.least_allowed_error);
}

int SparseSystem::worthwhile_correctors() const {
  const double entries = factor_nonzeros() + 2.0 * matrix_.nonzeros() + 4.0 * matrix_.columns;
  return static_cast<int>(std::ranges::count_if(kFactorCosts.corrector_ratios, [&](double ratio) {
    return choice_.analysis->flops() >= ratio * entries;
  }));
}

void SparseSystem::multiply(const Vector& x, Vector& ax) {
  linalg::multiply_transposed(by_row_, x.data(), ax.data());
}

void SparseSystem::multiply_transposed(const Vector& y, Vector& aty) {
  std::fill(aty.begin(), aty.end(), 0);
  for (int i = 0; i < matrix_.rows; ++i) linalg::add_column(by_row_, i, y[i], aty.data());
}

void SparseSystem::multiply_hessian(const Vector& x, Vector& qx) {
  linalg::multiply_transposed(hessian_, x.data(), qx.data());
}

bool SparseSystem::factor(const Vector& theta) {
  theta_.assign(theta);
  rho_boost_ = std::max(1.0, rho_boost_ / kRegularisation.boost_decay);
  refactorings_ = 0;
  factor_regularised();
  return true;
}

void SparseSystem::factor_regularised() {
  const double rho = rho_boost_ * regularisation_.rho, free_rho = rho_boost_ * regularisation_.free_rho;
  for (int j = 0; j < matrix_.columns; ++j) {
    const double diagonal = theta_[j] + hessian_diagonal_[j] + rho;
    diagonal_[j] = theta_[j] == 0 && diagonal < free_rho ? free_rho : diagonal;
  }
  choice_.matrix->assemble(diagonal_, regularisation_.delta, regularisation_.kept_delta, deadline_);
  trusted_ = primal_accuracy_ == kInfinity;
  const double start = linalg::Deadline::now();
  factor_assembled();
  factor_seconds_ = linalg::Deadline::now() - start;
}

// CHOLMOD cannot be interrupted, and gives up at a lost pivot. So our own factorisation, on the same pattern,
// takes over near the deadline, and for good once a pivot is lost.
void SparseSystem::factor_assembled() {
  const SparseMatrix& lower = choice_.matrix->lower();
  linalg::Cholmod& cholmod = *choice_.analysis;
  if (suits_cholmod_ && deadline_.allows(factor_seconds_)) {
    ldl_.reset();
    suits_cholmod_ = cholmod.factor(lower);
    if (suits_cholmod_) return;
  }
  if (!ldl_) {
    if (!deadline_.allows(factor_seconds_)) deadline_.check();
    cholmod.release_values();
    ldl_.emplace(lower, matrix_.rows, cholmod.supernodes());
  }
  ldl_->factor(lower, deadline_);
}

void SparseSystem::solve(const Vector& g, const Vector& r, Vector& dx, Vector& dy) {
  REDLINE_EXPECT(theta_.size() == matrix_.columns);  // factor() came first
  for (;; ++refactorings_) {
    solve_by_factor(g, r, dx, dy);
    if (trusted_) return;
    apply(dx, dy, error_);
    for (int j = 0; j < matrix_.columns; ++j) error_.x[j] = g[j] - error_.x[j];
    for (int i = 0; i < matrix_.rows; ++i) error_.y[i] = r[i] - error_.y[i];
    trusted_ = std::max(primal_excess(), dual_excess()) < kRefinement.trusted_excess;
    if (trusted_) return;
    refine(dx, dy);
    if (refactorings_ == kRegularisation.most_refactorings || !needs_more_rho(dx)) return;
    rho_boost_ *= kRegularisation.boost_growth;
    factor_regularised();
  }
}

// Near the end, the columns with a tiny Theta drown the rest in A H^-1 A', and A dx misses r. A larger rho
// caps their weight, but leaves a dual residual of rho dx, so it must be the lesser evil.
bool SparseSystem::needs_more_rho(const Vector& dx) const {
  const double rho_dx =
      kRegularisation.boost_growth * rho_boost_ * regularisation_.rho * linalg::largest_magnitude(dx);
  const double harm = tolerable_rho_dx_ > 0 ? rho_dx / tolerable_rho_dx_ : 0;
  return rho_boost_ < kRegularisation.most_boost &&
         primal_excess() > std::max({kRefinement.failed_excess, dual_excess(), harm});
}

void SparseSystem::solve_by_factor(const Vector& g, const Vector& r, Vector& dx, Vector& dy) {
  choice_.matrix->reduce(g, r, work_);
  ldl_ ? ldl_->solve(work_) : choice_.analysis->solve(work_);
  choice_.matrix->expand(work_, g, dx, dy);
}

/// The left-hand sides of the Newton system.
void SparseSystem::apply(const Vector& dx, const Vector& dy, Pair& image) {
  const double rho = rho_boost_ * regularisation_.rho;
  multiply(dx, image.y);
  linalg::add_multiple(regularisation_.delta, dy, image.y);
  multiply_transposed(dy, image.x);
  for (int j = 0; j < matrix_.columns; ++j) image.x[j] = (theta_[j] + rho) * dx[j] - image.x[j];
  if (!has_hessian()) return;
  for (int j = 0; j < matrix_.columns; ++j) image.x[j] += linalg::dot_column(hessian_, j, dx.data());
}

// Iterative refinement by generalised conjugate residuals. Each correction is solved from the error as usual,
// but is then combined with the earlier ones for the least error. That never makes the error grow, and it
// repairs a replaced pivot in about one step where plain refinement would take many.
void SparseSystem::refine(Vector& dx, Vector& dy) {
  for (int k = 0; k < kRefinement.most_steps && std::max(primal_excess(), dual_excess()) > 1; ++k) {
    if (k == std::ssize(corrections_)) {
      corrections_.push_back(error_);
      images_.push_back(error_);
    }
    Pair &correction = corrections_[k], &image = images_[k];
    solve_by_factor(error_.x, error_.y, correction.x, correction.y);
    apply(correction.x, correction.y, image);
    for (int earlier = 0; earlier < k; ++earlier) {
      const Pair& other = images_[earlier];
      const double overlap = weighted_dot(image, other) / weighted_dot(other, other);
      linalg::add_multiple(-overlap, other.x, image.x);
      linalg::add_multiple(-overlap, other.y, image.y);
      linalg::add_multiple(-overlap, corrections_[earlier].x, correction.x);
      linalg::add_multiple(-overlap, corrections_[earlier].y, correction.y);
    }
    const double before = weighted_dot(error_, error_);
    const double step = weighted_dot(error_, image) / weighted_dot(image, image);
    if (!std::isfinite(step)) return;
    linalg::add_multiple(step, correction.x, dx);
    linalg::add_multiple(step, correction.y, dy);
    linalg::add_multiple(-step, image.x, error_.x);
    linalg::add_multiple(-step, image.y, error_.y);
    if (k > 0 && weighted_dot(error_, error_) > kRefinement.useless_step * before) return;
  }
}

double SparseSystem::weighted_dot(const Pair& a, const Pair& b) const {
  return linalg::dot(a.x, b.x) / (dual_accuracy_ * dual_accuracy_) +
         linalg::dot(a.y, b.y) / (primal_accuracy_ * primal_accuracy_);
}

// The errors in the two blocks of equations, as multiples of what is allowed.
double SparseSystem::primal_excess() const { return linalg::largest_magnitude(error_.y) / primal_accuracy_; }
double SparseSystem::dual_excess() const { return linalg::largest_magnitude(error_.x) / dual_accuracy_; }

}  // namespace redline::solver

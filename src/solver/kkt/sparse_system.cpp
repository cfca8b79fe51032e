#include "solver/kkt/sparse_system.hpp"

#include <cmath>

#include "base/contract.hpp"
#include "linalg/sparse_products.hpp"
#include "linalg/vector_algebra.hpp"

namespace redline::solver {
namespace {

// Above this many flops for each entry of the factor, its blocks are large enough for CHOLMOD's BLAS calls.
constexpr double kBlasFlopsPerEntry = 1000;
constexpr double kSlowFlopsPerSecond = 1e9;  // as of a BLAS that is not optimised
// One more corrector is allowed above each of these ratios of a factorisation's flops to the entries that a
// solve reads.
constexpr double kCorrectorRatios[] = {0, 20, 100, 400};

// Regularisation, in units where a typical x and y are 1.
constexpr double kRho = 1e-14, kKeptDelta = 1e-10, kRoughDelta = 1e-8;
// Delta keeps y from growing more than about a hundredfold in one step, within these limits.
constexpr double kDeltaOverMu = 1e-4, kLeastDelta = 1e-13, kMostDelta = 1e-8;
// A free column is weighted like one whose bound is ten typical values away, within these limits.
constexpr double kFreeRhoOverMu = 1e-2, kLeastFreeRho = 1e-10, kMostFreeRho = 1e-6;
constexpr double kLeastXUnit = 1e-3, kLeastYUnit = 1e-6;

// A solve may miss by this share of the residual that it removes, or of a slack or multiplier on its way to
// zero.
constexpr double kSolveAccuracy = 1e-2;
constexpr double kLeastAllowedError = 1e-30;
// These are multiples of the allowed error: so small that later solves go unchecked, and so large that rho
// must grow.
constexpr double kTrustedExcess = 1e-3, kFailedExcess = 10;
constexpr double kCautionGrowth = 100, kCautionDecay = 3, kMostCaution = 1e8;
constexpr int kMostRefactorings = 2;  // in one iteration

constexpr int kMostRefinements = 6;
constexpr double kUselessRefinement = 0.8;  // leaves more than this share of the error's square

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
  suits_cholmod_ = is_normal_equations() && analysis.flops() > kBlasFlopsPerEntry * analysis.nonzeros();
  factor_seconds_ = analysis.flops() / kSlowFlopsPerSecond;
}

void SparseSystem::restart(linalg::Deadline deadline, double rho_scale) {
  rho_scale_ = rho_scale;
  deadline_ = deadline;
  regularisation_ = {.delta = kRoughDelta};
  primal_accuracy_ = dual_accuracy_ = kInfinity;
  caution_ = 1;
}

void SparseSystem::adapt_to(const StandardForm& form, const IterationRecord& record) {
  const double x_unit = std::max(linalg::mean_magnitude(record.x), kLeastXUnit);
  const double y_unit =
      std::max({linalg::mean_magnitude(record.y), linalg::mean_magnitude(form.cost), kLeastYUnit});
  const double mu = record.barrier, relative_mu = mu / (x_unit * y_unit),
               theta_unit = rho_scale_ * y_unit / x_unit;
  regularisation_ = {
      .rho = kRho * theta_unit,
      .delta = std::clamp(kDeltaOverMu * relative_mu, kLeastDelta, kMostDelta) / theta_unit,
      .free_rho = std::clamp(kFreeRhoOverMu * relative_mu, kLeastFreeRho, kMostFreeRho) * theta_unit,
      .kept_delta = kKeptDelta / theta_unit};
  tolerable_rho_dx_ = kSolveAccuracy * mu / x_unit;
  primal_accuracy_ =
      std::max(kSolveAccuracy * std::max(record.primal_residual, mu / y_unit), kLeastAllowedError);
  dual_accuracy_ = std::max(kSolveAccuracy * std::max(record.dual_residual, mu / x_unit), kLeastAllowedError);
}

int SparseSystem::worthwhile_correctors() const {
  const double entries = factor_nonzeros() + 2.0 * matrix_.nonzeros() + 4.0 * matrix_.columns;
  return static_cast<int>(std::ranges::count_if(
      kCorrectorRatios, [&](double ratio) { return choice_.analysis->flops() >= ratio * entries; }));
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
  caution_ = std::max(1.0, caution_ / kCautionDecay);
  refactorings_ = 0;
  factor_regularised();
  return true;
}

void SparseSystem::factor_regularised() {
  const double rho = caution_ * regularisation_.rho, free_rho = caution_ * regularisation_.free_rho;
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
    trusted_ = std::max(primal_excess(), dual_excess()) < kTrustedExcess;
    if (trusted_) return;
    refine(dx, dy);
    if (refactorings_ == kMostRefactorings || !needs_more_caution(dx)) return;
    caution_ *= kCautionGrowth;
    factor_regularised();
  }
}

// Near the end, the columns with a tiny Theta drown the rest in A H^-1 A', and A dx misses r. A larger rho
// caps their weight, but leaves a dual residual of rho dx, so it must be the lesser evil.
bool SparseSystem::needs_more_caution(const Vector& dx) const {
  const double rho_dx = kCautionGrowth * caution_ * regularisation_.rho * linalg::largest_magnitude(dx);
  const double harm = tolerable_rho_dx_ > 0 ? rho_dx / tolerable_rho_dx_ : 0;
  return caution_ < kMostCaution && primal_excess() > std::max({kFailedExcess, dual_excess(), harm});
}

void SparseSystem::solve_by_factor(const Vector& g, const Vector& r, Vector& dx, Vector& dy) {
  choice_.matrix->reduce(g, r, work_);
  ldl_ ? ldl_->solve(work_) : choice_.analysis->solve(work_);
  choice_.matrix->expand(work_, g, dx, dy);
}

/// The left-hand sides of the Newton system.
void SparseSystem::apply(const Vector& dx, const Vector& dy, Pair& image) {
  const double rho = caution_ * regularisation_.rho;
  multiply(dx, image.y);
  linalg::add_multiple(regularisation_.delta, dy, image.y);
  multiply_transposed(dy, image.x);
  for (int j = 0; j < matrix_.columns; ++j) image.x[j] = (theta_[j] + rho) * dx[j] - image.x[j];
  if (!has_hessian()) return;
  for (int j = 0; j < matrix_.columns; ++j) image.x[j] += linalg::dot_column(hessian_, j, dx.data());
}

// Iterative refinement by generalised conjugate residuals. Each correction is solved from the error as usual,
// but is then combined with the earlier ones for the least error. That never makes the error grow, and it
// repairs a replaced pivot in about one step where plain refinement would crawl.
void SparseSystem::refine(Vector& dx, Vector& dy) {
  for (int k = 0; k < kMostRefinements && std::max(primal_excess(), dual_excess()) > 1; ++k) {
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
    if (k > 0 && weighted_dot(error_, error_) > kUselessRefinement * before) return;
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

#include "solver/sparse_system.hpp"

#include <cmath>

#include "linalg/sparse_products.hpp"
#include "solver/vector_algebra.hpp"

namespace redline::solver {
namespace {

// A column is long, and perhaps better kept out of the normal equations, above both of these.
constexpr double kLongColumn = 30;
constexpr double kLongColumnOverMean = 4;
// The normal equations are the more stable form, so they win unless they cost this many times as much.
constexpr double kNormalEquationsBonus = 3;
// Nested dissection pays for itself above this many flops of a factorisation for each entry of the matrix.
constexpr double kDissectionFlopsPerEntry = 5000;
// Above this many flops for each entry of the factor, its blocks are large enough for CHOLMOD's BLAS calls.
constexpr double kBlasFlopsPerEntry = 500;

constexpr int kMostRefinements = 6;
constexpr double kUselessRefinement = 0.8;  // leaves more than this share of the error's square

/// A form of the system, with its predicted cost.
struct Candidate {
  std::unique_ptr<ReducedMatrix> matrix;
  std::unique_ptr<linalg::Cholmod> analysis;
  double flops = 0;
};

Candidate predict(const SparseMatrix& matrix, const SparseMatrix& hessian, const std::vector<bool>& keep) {
  Candidate candidate{std::make_unique<ReducedMatrix>(matrix, hessian, keep)};
  candidate.analysis = std::make_unique<linalg::Cholmod>(candidate.matrix->lower());
  candidate.flops = candidate.analysis->flops();
  for (int j = 0; j < matrix.columns; ++j) {
    const double length = linalg::column_length(matrix, j);
    if (!keep[j]) candidate.flops += length * length;
  }
  return candidate;
}

}  // namespace

SparseSystem::SparseSystem(SparseMatrix matrix, SparseMatrix hessian)
    : matrix_(std::move(matrix)),
      by_row_(linalg::transpose(matrix_)),
      hessian_(std::move(hessian)),
      hessian_diagonal_(matrix_.columns),
      theta_(matrix_.columns),
      diagonal_(matrix_.columns),
      error_{Vector(matrix_.columns), Vector(matrix_.rows)} {
  choose_form();
  const SparseMatrix& lower = reduced_->lower();
  if (cholmod_->flops() > kDissectionFlopsPerEntry * lower.nonzeros()) cholmod_->try_dissection(lower);
  if (!is_normal_equations() || cholmod_->flops() <= kBlasFlopsPerEntry * cholmod_->nonzeros()) {
    ldl_.emplace(lower, matrix_.rows, cholmod_->supernodes());
  }
}

void SparseSystem::choose_form() {
  const int columns = matrix_.columns;
  const double long_column =
      std::max<double>(kLongColumn, kLongColumnOverMean * matrix_.nonzeros() / std::max(columns, 1));
  std::vector<bool> coupled(columns), coupled_or_long(columns);
  double longest = 0;
  for (int j = 0; j < columns; ++j) {
    for (int p = hessian_.start[j]; p < hessian_.start[j + 1]; ++p) {
      if (hessian_.index[p] == j) hessian_diagonal_[j] = hessian_.value[p];
      if (hessian_.index[p] != j) coupled[j] = true;
    }
    const double length = linalg::column_length(matrix_, j);
    coupled_or_long[j] = coupled[j] || length > long_column;
    if (!coupled[j]) longest = std::max(longest, length);
  }
  Candidate best = predict(matrix_, hessian_, coupled_or_long);
  const double dense_block_flops = longest * longest * longest / 3;
  if (longest > long_column && dense_block_flops < kNormalEquationsBonus * best.flops) {
    Candidate other = predict(matrix_, hessian_, coupled);
    if (other.flops < kNormalEquationsBonus * best.flops) best = std::move(other);
  }
  reduced_ = std::move(best.matrix);
  cholmod_ = std::move(best.analysis);
}

int SparseSystem::worthwhile_correctors() const {
  const double ratio =
      cholmod_->flops() / (cholmod_->nonzeros() + 2.0 * matrix_.nonzeros() + 4.0 * matrix_.columns + 1);
  return 1 + (ratio > 20) + (ratio > 100) + (ratio > 400);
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
  for (int j = 0; j < matrix_.columns; ++j) {
    theta_[j] = theta[j] + regularisation_.primal;
    diagonal_[j] = theta_[j] + hessian_diagonal_[j];
    if (theta[j] == 0) diagonal_[j] = std::max(diagonal_[j], regularisation_.free);
  }
  reduced_->assemble(diagonal_,
                     is_normal_equations() ? regularisation_.dual : std::max(regularisation_.dual, 1e-10), 0);
  const SparseMatrix& lower = reduced_->lower();
  if (!ldl_ && cholmod_->factor(lower)) return true;
  if (!ldl_) ldl_.emplace(lower, matrix_.rows, cholmod_->supernodes());
  ldl_->factor(lower);
  return true;
}

void SparseSystem::solve(const Vector& g, const Vector& r, Vector& dx, Vector& dy) {
  solve_regularised(g, r, dx, dy);
  if (accuracy_.primal == kInfinity) return;
  apply(dx, dy, error_);
  for (int j = 0; j < matrix_.columns; ++j) error_.x[j] = g[j] - error_.x[j];
  for (int i = 0; i < matrix_.rows; ++i) error_.y[i] = r[i] - error_.y[i];
  refine(dx, dy);
}

void SparseSystem::solve_regularised(const Vector& g, const Vector& r, Vector& dx, Vector& dy) {
  reduced_->reduce(g, r, work_);
  ldl_ ? ldl_->solve(work_) : cholmod_->solve(work_);
  reduced_->expand(work_, g, dx, dy);
}

/// The left-hand sides of the Newton system.
void SparseSystem::apply(const Vector& dx, const Vector& dy, Pair& image) {
  multiply(dx, image.y);
  add_multiple(regularisation_.dual, dy, image.y);
  multiply_transposed(dy, image.x);
  for (int j = 0; j < matrix_.columns; ++j) image.x[j] = theta_[j] * dx[j] - image.x[j];
  if (!has_hessian()) return;
  for (int j = 0; j < matrix_.columns; ++j) image.x[j] += linalg::dot_column(hessian_, j, dx.data());
}

// Iterative refinement by generalised conjugate residuals. Each correction is solved from the error as usual,
// but is then combined with the earlier ones for the least error. That never makes the error grow, and it
// repairs a replaced pivot in about one step where plain refinement would crawl.
void SparseSystem::refine(Vector& dx, Vector& dy) {
  for (int k = 0; k < kMostRefinements && excess(error_) > 1; ++k) {
    if (k == std::ssize(corrections_)) {
      corrections_.push_back(error_);
      images_.push_back(error_);
    }
    Pair &correction = corrections_[k], &image = images_[k];
    solve_regularised(error_.x, error_.y, correction.x, correction.y);
    apply(correction.x, correction.y, image);
    for (int earlier = 0; earlier < k; ++earlier) {
      const Pair& other = images_[earlier];
      const double overlap = weighted_dot(image, other) / weighted_dot(other, other);
      add_multiple(-overlap, other.x, image.x);
      add_multiple(-overlap, other.y, image.y);
      add_multiple(-overlap, corrections_[earlier].x, correction.x);
      add_multiple(-overlap, corrections_[earlier].y, correction.y);
    }
    const double before = weighted_dot(error_, error_);
    const double step = weighted_dot(error_, image) / weighted_dot(image, image);
    if (!std::isfinite(step)) return;
    add_multiple(step, correction.x, dx);
    add_multiple(step, correction.y, dy);
    add_multiple(-step, image.x, error_.x);
    add_multiple(-step, image.y, error_.y);
    if (k >= 1 && weighted_dot(error_, error_) > kUselessRefinement * before) return;
  }
}

double SparseSystem::weighted_dot(const Pair& a, const Pair& b) const {
  return dot(a.x, b.x) / (accuracy_.dual * accuracy_.dual) +
         dot(a.y, b.y) / (accuracy_.primal * accuracy_.primal);
}

/// The error as a multiple of what is allowed.
double SparseSystem::excess(const Pair& error) const {
  return std::max(largest_magnitude(error.x) / accuracy_.dual, largest_magnitude(error.y) / accuracy_.primal);
}

}  // namespace redline::solver

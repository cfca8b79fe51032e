#include "linalg/square_matrix.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <limits>

namespace redline::linalg {
namespace {

template <class Scalar>
inline void add_to_column(Scalar factor, const Scalar* __restrict from, Scalar* __restrict to, int count) {
  for (int i = 0; i < count; ++i) to[i] += times(factor, from[i]);
}

// Eigen finds the eigenvalues of the real tridiagonal T = Q* M Q. Its own reduction to T would take longer to
// compile than all the rest of this layer. Q is a product of Householder's reflections I - tau v v*.
template <class Scalar>
class Tridiagonal {
 public:
  /// One for each thread, so that a run of equal orders does not allocate.
  static Tridiagonal& of(const SquareMatrix<Scalar>& m) {
    thread_local Tridiagonal kept;
    kept.copy_scaled(m);
    for (int k = 0; k + 1 < m.order(); ++k) kept.reflect(k);
    for (int k = 0; k < m.order(); ++k) kept.diagonal_[k] = std::real(kept.a_(k, k));
    return kept;
  }

  bool solve(int options) {
    return std::isfinite(scale_) &&
           solver_.computeFromTridiagonal(diagonal_, below_, options).info() == Eigen::Success;
  }
  [[nodiscard]] double eigenvalue(int k) const { return scale_ * solver_.eigenvalues()[k]; }

  /// Q times T's eigenvector.
  void eigenvector(int index, Scalar* x) const {
    const int n = a_.order();
    std::copy_n(solver_.eigenvectors().data() + index * n, n, x);
    for (int k = n - 2; k >= 0; --k) {
      const Scalar* v = &a_(k + 1, k);
      add_to_column(-times(tau_[k], inner(v, x + k + 1, n - k - 1)), v, x + k + 1, n - k - 1);
    }
  }

 private:
  static Scalar inner(const Scalar* a, const Scalar* b, int count) {
    Scalar sum{};
    for (int i = 0; i < count; ++i) sum += times(conjugate(a[i]), b[i]);
    return sum;
  }

  // Eigen's test for convergence expects entries of up to about 1.
  void copy_scaled(const SquareMatrix<Scalar>& m) {
    const int n = m.order();
    a_ = m;
    tau_.resize(n);
    w_.resize(n);
    diagonal_.resize(n);
    below_.resize(n - 1);
    scale_ = std::numeric_limits<double>::min();
    for (int j = 0; j < n; ++j) {
      for (int i = j; i < n; ++i) scale_ += (std::abs(std::real(m(i, j))) + std::abs(std::imag(m(i, j)))) / n;
    }
    for (int j = 0; j < n; ++j) {
      for (int i = j; i < n; ++i) a_(j, i) = conjugate(a_(i, j) = m(i, j) / scale_);
    }
  }

  /// Turns column k below the diagonal into one real number, and keeps v in its place.
  void reflect(int k) {
    const int count = a_.order() - k - 1;
    Scalar *v = &a_(k + 1, k), *w = w_.data();
    const double length = std::sqrt(std::real(inner(v, v, count)));
    below_[k] = std::real(v[0]) > 0 ? -length : length;
    tau_[k] = length > 0 ? (below_[k] - v[0]) / below_[k] : Scalar{};
    if (length == 0) return;
    const Scalar pivot = 1.0 / (v[0] - below_[k]);
    for (int i = 1; i < count; ++i) v[i] = times(v[i], pivot);
    v[0] = 1;

    // The rest of M loses v w* + w v*, for w = tau M v - |tau|^2 (v* M v) v / 2.
    std::fill_n(w, count, Scalar{});
    for (int j = 0; j < count; ++j) add_to_column(times(tau_[k], v[j]), &a_(k + 1, k + 1 + j), w, count);
    add_to_column(-0.5 * times(tau_[k], inner(w, v, count)), v, w, count);
    for (int j = 0; j < count; ++j) {
      add_to_column(-conjugate(w[j]), v, &a_(k + 1, k + 1 + j), count);
      add_to_column(-conjugate(v[j]), w, &a_(k + 1, k + 1 + j), count);
    }
  }

  SquareMatrix<Scalar> a_{0};
  double scale_ = 1;
  std::vector<Scalar> tau_, w_;
  Eigen::VectorXd diagonal_, below_;
  Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver_;
};

}  // namespace

template <class Scalar>
void SquareMatrix<Scalar>::set_zero() {
  std::ranges::fill(values_, Scalar{});
}

template <class Scalar>
void SquareMatrix<Scalar>::set_adjoint(const SquareMatrix& a) {
  for (int j = 0; j < order_; ++j) {
    for (int i = 0; i < order_; ++i) (*this)(i, j) = conjugate(a(j, i));
  }
}

template <class Scalar>
void SquareMatrix<Scalar>::set_product(const SquareMatrix& a, const SquareMatrix& b) {
  set_zero();
  for (int j = 0; j < order_; ++j) {
    for (int k = 0; k < order_; ++k) add_to_column(b(k, j), &a(0, k), &(*this)(0, j), order_);
  }
}

template <class Scalar>
void SquareMatrix<Scalar>::set_hermitian_product(const SquareMatrix& a, const SquareMatrix& b) {
  set_zero();
  for (int j = 0; j < order_; ++j) {
    for (int k = 0; k < order_; ++k) add_to_column(conjugate(b(j, k)), &a(j, k), &(*this)(j, j), order_ - j);
    (*this)(j, j) = std::real((*this)(j, j));
    for (int i = j + 1; i < order_; ++i) (*this)(j, i) = conjugate((*this)(i, j));
  }
}

template <class Scalar>
void SquareMatrix<Scalar>::scale_column(int column, double factor) {
  for (int i = 0; i < order_; ++i) (*this)(i, column) *= factor;
}

template <class Scalar>
bool SquareMatrix<Scalar>::factor_cholesky() {
  for (int j = 0; j < order_; ++j) {
    Scalar* column = &(*this)(0, j);
    std::fill_n(column, j, Scalar{});
    for (int k = 0; k < j; ++k)
      add_to_column(-conjugate((*this)(j, k)), &(*this)(j, k), column + j, order_ - j);
    const double pivot = std::real(column[j]);
    column[j] = pivot;
    if (pivot > 0) {
      scale_column(j, 1 / std::sqrt(pivot));
    } else if (std::any_of(column + j, column + order_, [](Scalar entry) { return entry != Scalar{}; })) {
      return false;
    }
  }
  return true;
}

template <class Scalar>
void SquareMatrix<Scalar>::diagonalise(std::span<double> eigenvalues) {
  Tridiagonal<Scalar>& reduced = Tridiagonal<Scalar>::of(*this);
  if (!reduced.solve(Eigen::ComputeEigenvectors)) {
    std::ranges::fill(eigenvalues, std::numeric_limits<double>::quiet_NaN());
    return;
  }
  for (int k = 0; k < order_; ++k) {
    eigenvalues[k] = reduced.eigenvalue(k);
    reduced.eigenvector(k, &(*this)(0, k));
  }
}

template <class Scalar>
double SquareMatrix<Scalar>::least_eigenvalue() const {
  Tridiagonal<Scalar>& reduced = Tridiagonal<Scalar>::of(*this);
  return reduced.solve(Eigen::EigenvaluesOnly) ? reduced.eigenvalue(0)
                                               : std::numeric_limits<double>::quiet_NaN();
}

template class SquareMatrix<double>;
template class SquareMatrix<Complex>;

}  // namespace redline::linalg

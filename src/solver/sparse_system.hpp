// The Newton back end for general sparse problems. It factors a regularised system,
//
//   (Q + Theta + rho) dx - A'dy = g
//           A dx + delta dy     = r,
//
// so that free variables and dependent rows need no special care, and then refines the answer towards that of
// the true one.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "linalg/supernodal_ldl.hpp"
#include "solver/newton_system.hpp"
#include "solver/reduced_matrix.hpp"

namespace redline::solver {

struct Regularisation {
  double primal = 0;  ///< rho
  double free = 0;    ///< rho for a column with no bound
  double dual = 0;    ///< delta
};

/// The largest error that a solve may leave in each block of equations.
struct SolveAccuracy {
  double primal = kInfinity;  ///< in A dx = r
  double dual = kInfinity;
};

class SparseSystem final : public NewtonSystem {
 public:
  /// Chooses the form of the system and orders it. `hessian` holds both triangles.
  SparseSystem(SparseMatrix matrix, SparseMatrix hessian);

  void set_regularisation(Regularisation regularisation) { regularisation_ = regularisation; }
  void set_accuracy(SolveAccuracy accuracy) { accuracy_ = accuracy; }
  [[nodiscard]] bool is_normal_equations() const { return reduced_->is_normal_equations(); }
  /// More centrality correctors pay where a solve is cheap beside a factorisation.
  [[nodiscard]] int worthwhile_correctors() const;
  [[nodiscard]] bool uses_cholmod() const { return !ldl_.has_value(); }

  [[nodiscard]] bool has_hessian() const override { return hessian_.nonzeros() > 0; }
  void multiply(const Vector& x, Vector& ax) override;
  void multiply_transposed(const Vector& y, Vector& aty) override;
  void multiply_hessian(const Vector& x, Vector& qx) override;
  bool factor(const Vector& theta) override;
  void solve(const Vector& g, const Vector& r, Vector& dx, Vector& dy) override;
  [[nodiscard]] std::int64_t factor_nonzeros() const override { return cholmod_->nonzeros(); }

 private:
  /// A value for each column and for each row: the unknowns (dx, dy) or the equations (g, r).
  struct Pair {
    Vector x, y;
  };

  void choose_form();
  void solve_regularised(const Vector& g, const Vector& r, Vector& dx, Vector& dy);
  void apply(const Vector& dx, const Vector& dy, Pair& image);
  void refine(Vector& dx, Vector& dy);
  [[nodiscard]] double weighted_dot(const Pair& a, const Pair& b) const;
  [[nodiscard]] double excess(const Pair& error) const;

  SparseMatrix matrix_, by_row_, hessian_;
  Vector hessian_diagonal_;
  std::unique_ptr<ReducedMatrix> reduced_;
  std::unique_ptr<linalg::Cholmod> cholmod_;
  std::optional<linalg::SupernodalLdl> ldl_;

  Regularisation regularisation_;
  SolveAccuracy accuracy_;
  Vector theta_, diagonal_;
  std::vector<double> work_;
  Pair error_;
  std::vector<Pair> corrections_, images_;
};

}  // namespace redline::solver

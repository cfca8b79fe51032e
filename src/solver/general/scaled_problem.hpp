// What the iteration works on: the rows and columns that presolve kept, scaled to entries near 1, with a
// slack column for each inequality:
//
//   row_lower <= a'x <= row_upper   becomes   a'x - w = 0,  row_lower <= w <= row_upper.
#pragma once

#include <memory>

#include "base/contract.hpp"
#include "solver/general/presolve.hpp"
#include "solver/kkt/sparse_system.hpp"

namespace redline::solver {

class ScaledProblem {
 public:
  /// Keeps the scaling and the ordering if the same rows and columns are left as last time. The model and
  /// the presolve must outlive the use of this.
  void set_up(const GeneralModel& model, const Presolve& presolve, linalg::Deadline deadline);

  [[nodiscard]] const StandardForm& form() const { return form_; }
  SparseSystem& system() {
    REDLINE_EXPECT(system_ != nullptr);  // set_up() came first, and ended in time
    return *system_;
  }

  /// A point of the model, in these terms.
  void scale(const Point& point, Vector& x, Vector& y) const;

  /// The way back. x is moved within its bounds, and each y to the sign that its row allows.
  void unscale(const Vector& x, const Vector& y, Point& point) const;
  [[nodiscard]] std::vector<double> unscale_row_ray(const Vector& y) const;
  [[nodiscard]] std::vector<double> unscale_column_ray(const Vector& x) const;

 private:
  /// Indices into the model, but for `inequalities`, which are indices into `rows`.
  struct Layout {
    std::vector<int> rows, columns, inequalities;
    bool operator==(const Layout&) const = default;
  };

  void build_system(linalg::Deadline deadline);
  void fill_form();
  void unscale_duals(const Vector& y, std::vector<double>& duals) const;

  const GeneralModel* model_ = nullptr;
  const Presolve* presolve_ = nullptr;
  Layout layout_;
  std::vector<double> row_scale_, column_scale_;  // A is scaled to R A C, so x = C x' and y = R y'
  std::vector<double> fixed_;                     // the removed columns' values, and zero for the others
  StandardForm form_;
  std::unique_ptr<SparseSystem> system_;
};

}  // namespace redline::solver

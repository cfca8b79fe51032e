#include "solver/general/scaled_problem.hpp"

#include <algorithm>
#include <cmath>

#include "linalg/sparse_products.hpp"
#include "solver/general/scaling.hpp"

namespace redline::solver {
namespace {

SparseMatrix submatrix(const SparseMatrix& matrix, const std::vector<int>& rows,
                       const std::vector<int>& columns) {
  std::vector<int> place(matrix.rows, -1);
  for (int i = 0; i < std::ssize(rows); ++i) place[rows[i]] = i;
  SparseMatrix part{.rows = static_cast<int>(rows.size())};
  part.index.reserve(matrix.nonzeros() + rows.size());
  part.value.reserve(matrix.nonzeros() + rows.size());
  for (const int j : columns) {
    for (int p = matrix.start[j]; p < matrix.start[j + 1]; ++p) {
      if (place[matrix.index[p]] >= 0) linalg::append_entry(part, place[matrix.index[p]], matrix.value[p]);
    }
    linalg::end_column(part);
  }
  return part;
}

}  // namespace

void ScaledProblem::set_up(const GeneralModel& model, const Presolve& presolve, linalg::Deadline deadline) {
  model_ = &model;
  presolve_ = &presolve;
  Layout layout;
  fixed_.resize(model.columns());
  for (int j = 0; j < model.columns(); ++j) {
    if (presolve.keeps_column(j)) layout.columns.push_back(j);
    fixed_[j] = presolve.keeps_column(j) ? 0 : presolve.bounds().lower[j];
  }
  for (int i = 0; i < model.rows(); ++i) {
    if (!presolve.keeps_row(i)) continue;
    if (model.row_bounds.lower[i] < model.row_bounds.upper[i])
      layout.inequalities.push_back(layout.rows.size());
    layout.rows.push_back(i);
  }
  if (!system_ || layout != layout_) {
    system_.reset();
    layout_ = std::move(layout);
    build_system(deadline);
  }
  fill_form();
}

void ScaledProblem::build_system(linalg::Deadline deadline) {
  SparseMatrix matrix = submatrix(model_->matrix, layout_.rows, layout_.columns);
  SparseMatrix hessian = submatrix(model_->hessian, layout_.columns, layout_.columns);
  equilibrate(matrix, row_scale_, column_scale_);
  scale_entries(matrix, row_scale_, column_scale_);
  scale_entries(hessian, column_scale_, column_scale_);
  for (const int i : layout_.inequalities) {
    linalg::append_entry(matrix, i, -1);
    linalg::end_column(matrix);
    linalg::end_column(hessian);
  }
  hessian.rows = hessian.columns;
  system_ = std::make_unique<SparseSystem>(std::move(matrix), std::move(hessian), deadline);
}

void ScaledProblem::fill_form() {
  const GeneralModel& model = *model_;
  const int columns = static_cast<int>(layout_.columns.size());
  for (Vector* part : {&form_.cost, &form_.lower, &form_.upper}) {
    part->assign(columns + static_cast<int>(layout_.inequalities.size()), 0);
  }
  form_.offset = model.offset;
  for (int j = 0; j < model.columns(); ++j) {
    if (fixed_[j] == 0) continue;
    form_.offset += fixed_[j] * (model.cost[j] + linalg::dot_column(model.hessian, j, fixed_.data()) / 2);
  }
  for (int k = 0; k < columns; ++k) {
    const int j = layout_.columns[k];
    form_.cost[k] = (model.cost[j] + linalg::dot_column(model.hessian, j, fixed_.data())) * column_scale_[k];
    form_.lower[k] = presolve_->bounds().lower[j] / column_scale_[k];
    form_.upper[k] = presolve_->bounds().upper[j] / column_scale_[k];
  }
  form_.rhs.assign(static_cast<int>(layout_.rows.size()), 0);
  for (int k = 0, slack = columns; k < form_.rows(); ++k) {
    const int i = layout_.rows[k];
    const double lower = model.row_bounds.lower[i], upper = model.row_bounds.upper[i];
    const double fixed_activity = linalg::dot_column(model.by_row, i, fixed_.data());
    if (lower == upper) {
      form_.rhs[k] = (lower - fixed_activity) * row_scale_[k];
    } else {
      form_.lower[slack] = (lower - fixed_activity) * row_scale_[k];
      form_.upper[slack++] = (upper - fixed_activity) * row_scale_[k];
    }
  }
}

void ScaledProblem::scale(const Point& point, Vector& x, Vector& y) const {
  const int columns = static_cast<int>(layout_.columns.size());
  x.assign(form_.columns(), 0);
  for (int k = 0; k < columns; ++k) x[k] = point.x[layout_.columns[k]] / column_scale_[k];
  system_->multiply(x, y);
  for (int k = columns; k < form_.columns(); ++k) x[k] = y[layout_.inequalities[k - columns]];
  for (int k = 0; k < form_.rows(); ++k) y[k] = point.y[layout_.rows[k]] / row_scale_[k];
}

void ScaledProblem::unscale(const Vector& x, const Vector& y, Point& point) const {
  const Intervals& bounds = presolve_->bounds();
  point.x = fixed_;
  for (int k = 0; k < std::ssize(layout_.columns); ++k) {
    const int j = layout_.columns[k];
    point.x[j] = std::clamp(x[k] * column_scale_[k], bounds.lower[j], bounds.upper[j]);
  }
  unscale_duals(y, point.y);
  std::vector<double> gradient = model_->cost;
  if (model_->hessian.nonzeros() > 0) {
    for (int j = 0; j < model_->columns(); ++j)
      gradient[j] += linalg::dot_column(model_->hessian, j, point.x.data());
  }
  presolve_->restore_duals(gradient, point.y);
}

void ScaledProblem::unscale_duals(const Vector& y, std::vector<double>& duals) const {
  duals.assign(model_->rows(), 0);
  for (int k = 0; k < form_.rows(); ++k) {
    const int i = layout_.rows[k];
    const double bound = y[k] > 0 ? model_->row_bounds.lower[i] : model_->row_bounds.upper[i];
    if (std::isfinite(bound)) duals[i] = y[k] * row_scale_[k];
  }
}

std::vector<double> ScaledProblem::unscale_row_ray(const Vector& y) const {
  std::vector<double> ray;
  unscale_duals(y, ray);
  presolve_->restore_duals({}, ray);
  return ray;
}

std::vector<double> ScaledProblem::unscale_column_ray(const Vector& x) const {
  std::vector<double> ray(model_->columns());
  for (int k = 0; k < std::ssize(layout_.columns); ++k) {
    const int j = layout_.columns[k];
    if (std::isinf(x[k] > 0 ? presolve_->bounds().upper[j] : presolve_->bounds().lower[j])) {
      ray[j] = x[k] * column_scale_[k];
    }
  }
  return ray;
}

}  // namespace redline::solver

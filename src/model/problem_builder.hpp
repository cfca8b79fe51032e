#pragma once

#include <string>
#include <utility>

#include "redline/solver/problem.hpp"

namespace redline::model {

/// Collects a solver::Problem one named column and row at a time.
class ProblemBuilder {
 public:
  /// Multiplies all that is added to the objective from here on.
  void weigh_costs_by(double probability) { probability_ = probability; }

  int add_column(std::string name, double lower, double upper, double cost = 0, double curvature = 0) {
    const int column = problem_.columns();
    problem_.column_names.push_back(std::move(name));
    problem_.lower.push_back(lower);
    problem_.upper.push_back(upper);
    problem_.cost.push_back(probability_ * cost);
    if (curvature > 0) diagonal_.push_back({column, column, probability_ * curvature});
    return column;
  }
  int add_binary(std::string name, double cost = 0) {
    return problem_.integers.emplace_back(add_column(std::move(name), 0, 1, cost));
  }
  int add_row(std::string name, double lower, double upper) {
    problem_.row_names.push_back(std::move(name));
    problem_.row_lower.push_back(lower);
    problem_.row_upper.push_back(upper);
    return problem_.rows() - 1;
  }
  /// Adds the rows of a cone with its apex at 0, and returns the first.
  int add_cone(const std::string& name, solver::ConeKind kind, int size) {
    problem_.cones.push_back({kind, problem_.rows(), size});
    for (int k = 0; k < size; ++k) add_row(name + '#' + std::to_string(k), 0, kInfinity);
    return problem_.cones.back().first_row;
  }
  void set_apex(int row, double value) { problem_.row_lower[row] = value; }
  void set_upper(int column, double upper) { problem_.upper[column] = upper; }
  /// A column of -1 stands for a variable that is always zero.
  void add_entry(int row, int column, double value) {
    if (column >= 0 && value != 0) entries_.push_back({row, column, value});
  }
  /// Adds weight (x - centre)^2 / 2 to the objective.
  void add_square(int column, double weight, double centre) {
    if (weight == 0) return;
    weight *= probability_;
    diagonal_.push_back({column, column, weight});
    problem_.cost[column] -= weight * centre;
    problem_.offset += weight / 2 * centre * centre;
  }
  void add_constant(double cost) { problem_.offset += probability_ * cost; }

  solver::Problem finish() {
    const int columns = problem_.columns();
    problem_.matrix = SparseMatrix::from_triplets(problem_.rows(), columns, entries_);
    if (!diagonal_.empty()) problem_.hessian = SparseMatrix::from_triplets(columns, columns, diagonal_);
    return std::move(problem_);
  }

 private:
  solver::Problem problem_;
  std::vector<Triplet> entries_, diagonal_;
  double probability_ = 1;
};

}  // namespace redline::model

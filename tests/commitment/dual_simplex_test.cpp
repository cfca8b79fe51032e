#include "commitment/simplex/dual_simplex.hpp"

#include <gtest/gtest.h>

#include <random>

#include "redline/solver/solver.hpp"

namespace redline::commitment {
namespace {

/// One random programme, kept in both solvers' forms, and feasible at a point that it knows.
class GrowingProgram {
 public:
  explicit GrowingProgram(int seed) : random_(seed) {}

  void grow(int columns, int rows) {
    for (int k = 0; k < columns; ++k) {
      point_.push_back(whole(-3, 3));
      problem_.cost.push_back(whole(-2, 2));
      problem_.lower.push_back(point_.back() - whole(0, 2));
      problem_.upper.push_back(point_.back() + whole(0, 2));
      columns_.push_back(
          simplex_.add_column(problem_.cost.back(), problem_.lower.back(), problem_.upper.back()));
    }
    for (int k = 0; k < rows; ++k) add_row();
  }

  void change() {
    for (int k = 0; k < 5; ++k) {
      const int j = whole(0, problem_.columns() - 1);
      simplex_.set_cost(columns_[j], problem_.cost[j] = whole(-2, 2));
      simplex_.set_bounds(columns_[j], problem_.lower[j] = point_[j] - whole(0, 1),
                          problem_.upper[j] = point_[j] + whole(0, 1));
    }
  }

  void expect_optimum() {
    simplex_.solve();
    problem_.matrix = SparseMatrix::from_triplets(problem_.rows(), problem_.columns(), entries_);
    std::vector<double> activity(problem_.rows());
    for (const Triplet& entry : entries_)
      activity[entry.row] += entry.value * simplex_.value(columns_[entry.column]);
    for (int i = 0; i < problem_.rows(); ++i)
      EXPECT_NEAR(activity[i], std::clamp(activity[i], problem_.row_lower[i], problem_.row_upper[i]), 1e-5);
    double cost = 0;
    for (int j = 0; j < problem_.columns(); ++j) {
      const double value = simplex_.value(columns_[j]);
      EXPECT_NEAR(value, std::clamp(value, problem_.lower[j], problem_.upper[j]), 1e-5);
      cost += problem_.cost[j] * value;
    }
    EXPECT_NEAR(cost, solver::solve(problem_).objective, 1e-4);
  }

 private:
  int whole(int low, int high) { return low + static_cast<int>(random_() % (high - low + 1)); }

  void add_row() {
    std::vector<Entry> row;
    double activity = 0;
    for (int j = whole(0, 9); j < problem_.columns(); j += whole(1, problem_.columns() / 2)) {
      const double value = whole(1, 3) * (2 * whole(0, 1) - 1);
      row.push_back({columns_[j], value});
      entries_.push_back({problem_.rows(), j, value});
      activity += value * point_[j];
    }
    problem_.row_lower.push_back(whole(0, 2) == 0 ? -kInfinity : activity - whole(0, 2));
    problem_.row_upper.push_back(activity + whole(0, 2));
    simplex_.add_row(problem_.row_lower.back(), problem_.row_upper.back(), row);
  }

  std::mt19937 random_;
  DualSimplex simplex_{1e-7};
  solver::Problem problem_;
  std::vector<Triplet> entries_;
  std::vector<int> columns_;
  std::vector<double> point_;
};

// Small whole numbers make for many ties.
TEST(DualSimplex, AgreesWithTheInteriorPointThroughEveryKindOfChange) {
  for (int seed = 0; seed < 15; ++seed) {
    SCOPED_TRACE(seed);
    GrowingProgram program(seed);
    for (int round = 0; round < 4; ++round) {
      program.grow(40, 30);
      program.expect_optimum();
      program.change();
      program.expect_optimum();
    }
  }
}

TEST(BasisFactor, GivesADependentColumnsPlaceToASlack) {
  const std::vector<std::vector<Entry>> columns = {{{0, 1}, {1, 2}}, {{0, 2}, {1, 4}}, {{0, -1}}, {{1, -1}}};
  const std::vector<int> slacks = {2, 3};
  std::vector<int> basis = {0, 1};
  BasisFactor factor;
  EXPECT_FALSE(factor.factor(columns, slacks, basis));

  MarkedVector x;
  x.reset(2);
  x.at(factor.position_of(0)) = 3;
  x.at(factor.position_of(1)) = 5;
  factor.solve(x);
  std::vector<double> product(2);
  for (int position = 0; position < 2; ++position) {
    for (const Entry& entry : columns[basis[position]]) product[entry.index] += entry.value * x[position];
  }
  EXPECT_EQ(product, (std::vector<double>{3, 5}));
}

}  // namespace
}  // namespace redline::commitment

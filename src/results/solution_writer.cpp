#include "results/solution_writer.hpp"

#include <fmt/core.h>

#include "formats/text/cell_text.hpp"
#include "formats/text/text_sink.hpp"
#include "linalg/sparse_products.hpp"

namespace redline::io {
namespace {

constexpr int kSolutionFormatVersion = 1;

std::string value_cell(const std::vector<double>& values, int index) {
  return values.empty() ? "" : fmt::format("{}", values[index] + 0.0);
}

}  // namespace

std::string format_solution_summary(const solver::Solution& solution, double cpu_seconds) {
  return fmt::format(
      R"({{"format_version":{},"status":"{}","objective":{},"bound":{},"primal_residual":{},)"
      R"("dual_residual":{},"gap":{},"iterations":{},"nodes":{},"seconds":{},"cpu_seconds":{}}})",
      kSolutionFormatVersion, to_string(solution.status), json_number(solution.objective),
      json_number(solution.bound), json_number(solution.primal_residual), json_number(solution.dual_residual),
      json_number(solution.gap), solution.iterations, solution.nodes, solution.seconds, cpu_seconds);
}

std::string format_solution_table(const solver::Problem& problem, const solver::Solution& solution) {
  std::vector<double> activity(solution.x.empty() ? 0 : problem.rows());
  for (int j = 0; j < std::ssize(solution.x); ++j)
    linalg::add_column(problem.matrix, j, solution.x[j], activity.data());
  const std::vector<double> none;
  const auto& column_ray = solution.status == solver::Status::unbounded ? solution.ray : none;
  const auto& row_ray = solution.status == solver::Status::infeasible ? solution.ray : none;

  std::string table =
      fmt::format("kind,name,value,dual,ray\nformat,redline-solution,{},,\nobjective,{},{},,\n",
                  kSolutionFormatVersion, to_string(solution.status), solution.objective);
  for (int j = 0; j < problem.columns(); ++j) {
    table += fmt::format("column,{},{},{},{}\n", text_cell(problem.column_names[j]),
                         value_cell(solution.x, j), value_cell(solution.z, j), value_cell(column_ray, j));
  }
  for (int i = 0; i < problem.rows(); ++i) {
    table += fmt::format("row,{},{},{},{}\n", text_cell(problem.row_names[i]), value_cell(activity, i),
                         value_cell(solution.y, i), value_cell(row_ray, i));
  }
  return table;
}

}  // namespace redline::io

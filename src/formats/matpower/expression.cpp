#include "formats/matpower/expression.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "formats/text/text.hpp"

namespace redline::io::matpower {
namespace {

/// Takes the operator that stands next, if it binds within [lowest, highest].
const Operator* take_operator(Scanner& in, int lowest, int highest, bool in_matrix) {
  in.skip_spaces();
  const bool signs_next_element = in_matrix && in.after_space() && (in.peek() == '-' || in.peek() == '+') &&
                                  in.peek(1) != ' ' && in.peek(1) != '\t';
  if (signs_next_element) return nullptr;  // [1 -2] has two elements, [1 - 2] one
  for (const Operator& candidate : operators()) {
    if (in.peek() != candidate.symbol[0] ||
        (candidate.symbol.size() > 1 && in.peek(1) != candidate.symbol[1]))
      continue;
    if (candidate.precedence < lowest || candidate.precedence > highest) break;
    in.take(candidate.symbol);
    return &candidate;
  }
  return nullptr;
}

bool begins_with_last_row(Scanner ahead) {
  ahead.skip_spaces();
  if (ahead.take_name() != "end") return false;
  ahead.skip_spaces();
  return ahead.peek() == ',';
}

/// Collects the rows of a matrix literal and holds them to one length.
class RowCollector {
 public:
  void add(double value, int line) {
    if (matrix_.values.size() == row_start_) row_line_ = line;
    matrix_.values.push_back(value);
  }

  void add(const Matrix& block, const Scanner& in) {
    if (block.values.empty()) return;
    const bool alone =
        matrix_.values.size() == row_start_ && (in.peek() == ';' || in.peek() == '\n' || in.peek() == ']');
    if (block.rows > 1 && !alone) in.fail("matrices side by side are not evaluated; write out the rows");
    for (int row = 0; row < block.rows; ++row) {
      for (const double value : block.row(row)) add(value, in.line());
      if (block.rows > 1) end_row(in);
    }
  }

  void end_row(const Scanner& in) {
    const int length = static_cast<int>(matrix_.values.size() - row_start_);
    if (length == 0) return;
    if (matrix_.rows > 0 && length != matrix_.columns) {
      in.fail(fmt::format("this row has {} numbers but the one on line {} has {}; make the rows equally long",
                          length, matrix_.lines.back(), matrix_.columns));
    }
    if (++matrix_.rows > kMaxMatrixRows)
      in.fail(fmt::format("more than the limit of {} rows", kMaxMatrixRows));
    matrix_.columns = length;
    matrix_.lines.push_back(row_line_);
    row_start_ = matrix_.values.size();
  }

  Matrix finish() { return std::move(matrix_); }

 private:
  static constexpr int kMaxMatrixRows = 2 * kMaxElements;  // gencost may have two for each unit
  Matrix matrix_;
  std::size_t row_start_ = 0;
  int row_line_ = 0;
};

}  // namespace

Value Evaluator::value() {
  in_.skip_spaces();
  if (in_.peek() == '\'' || in_.peek() == '"') return Names{in_.take_string()};
  if (in_.take("{")) {
    Names names = names_up_to("}");
    if (!in_.take("'")) in_.take(".'");  // a row of names and a column are the same list
    return names;
  }
  if (Scanner ahead = in_; ahead.take("[")) {
    ahead.skip_to_statement();
    if (ahead.peek() == '\'' || ahead.peek() == '"') {  // a character matrix, with a name in each row
      in_ = ahead;
      return names_up_to("]");
    }
  }
  return expression();
}

Matrix Evaluator::expression() { return binary(kLoosest, {}); }

Names Evaluator::names_up_to(std::string_view bracket) {
  Names names;
  for (in_.skip_to_statement(); !in_.take(bracket); in_.skip_to_statement()) {
    if (in_.peek() != '\'' && in_.peek() != '"')
      in_.fail("expected a name in quotes but found " + in_.excerpt());
    names.push_back(in_.take_string());
  }
  return names;
}

Evaluator::Context Evaluator::nested(Context outer, bool in_matrix) const {
  if (outer.depth >= kMaxNesting) in_.fail(fmt::format("nested deeper than the limit of {}", kMaxNesting));
  return {outer.depth + 1, in_matrix, outer.end};
}

Matrix Evaluator::binary(int lowest, Context context) {
  Matrix left = unary(context);
  while (const Operator* op = take_operator(in_, lowest, kProduct, context.in_matrix)) {
    left = op->precedence == kRange ? range(left, context)
                                    : combine(*op, left, binary(op->precedence + 1, context));
  }
  return left;
}

/// A sign binds more loosely than a power, except in an exponent: -2^2 is -4, and 2^-1^2 is (2^-1)^2.
Matrix Evaluator::unary(Context context, bool exponent) {
  in_.skip_spaces();
  const char sign = in_.peek();
  if (!in_.take("-") && !in_.take("+") && !in_.take("~")) return exponent ? primary(context) : power(context);
  Matrix operand = unary(nested(context, context.in_matrix), exponent);
  for (double& value : operand.values)
    value = sign == '-' ? -value : sign == '+' ? value : value == 0 ? 1 : 0;
  operand.logical = sign == '~';
  return operand;
}

Matrix Evaluator::power(Context context) {
  Matrix base = primary(context);
  for (;;) {
    if (!in_.after_space() && (in_.take("'") || in_.take(".'"))) {
      spend(base.values.size());
      base = transposed(base);
    } else if (const Operator* op = take_operator(in_, kPower, kPower, context.in_matrix)) {
      base = combine(*op, base, unary(context, true));
    } else {
      return base;
    }
  }
}

Matrix Evaluator::primary(Context context) {
  if (const auto number = in_.take_number()) return Matrix::scalar(*number);
  if (in_.take("[")) return matrix_literal(nested(context, true));
  if (!in_.take("(")) return named(context);
  Matrix inner = binary(kLoosest, nested(context, false));
  in_.expect(")");
  return inner;
}

const Matrix& Evaluator::numbers_named(std::string_view name) const {
  const auto found = variables_.find(name);
  if (found == variables_.end())
    in_.fail(fmt::format("{} is neither defined above nor a function that is evaluated", in_quotes(name)));
  if (const auto* unknown = std::get_if<Unknown>(&found->second))
    in_.fail(fmt::format("{} comes from line {}, which is not evaluated", in_quotes(name), unknown->line));
  if (!std::holds_alternative<Matrix>(found->second)) in_.fail(in_quotes(name) + " is text, not numbers");
  return std::get<Matrix>(found->second);
}

/// A constant, a function call, or a variable with any subscripts.
Matrix Evaluator::named(Context context) {
  const std::string name = in_.take_dotted_name();
  if (name.empty()) in_.fail("expected a number but found " + in_.excerpt());
  if (name == "end" && context.end >= 0) return Matrix::scalar(context.end);
  if (!context.in_matrix) in_.skip_spaces();
  const bool has_arguments = in_.peek() == '(';
  if (!variables_.contains(name)) {
    if (const auto constant = builtin_constant(name); constant && !has_arguments) {
      return {1, 1, {*constant}, {}, name == "true" || name == "false"};
    }
    if (has_arguments && is_function(name)) {
      Matrix argument = primary(context);
      spend(argument.values.size());
      return call_function(name, std::move(argument));
    }
  }
  const Matrix& whole = numbers_named(name);
  if (!has_arguments) {
    spend(whole.values.size());
    return whole;
  }
  const auto [rows, columns] = subscripts(whole, context);
  Matrix part = new_matrix(rows.size(), columns.size());
  part.logical = whole.logical;
  for (int i = 0; i < part.rows; ++i) {
    for (int j = 0; j < part.columns; ++j) part.at(i, j) = whole.at(rows[i], columns[j]);
  }
  return part;
}

Matrix Evaluator::matrix_literal(Context context) {
  const Scanner opening = in_;
  RowCollector rows;
  bool logical = true;
  for (bool comma_allowed = false;;) {
    const int line = in_.line();
    if (double value = 0; in_.take_plain_element(value)) {
      rows.add(value, line);
      logical = false;
      comma_allowed = true;
      continue;
    }
    if (in_.skip_spaces()) continue;
    if (in_.at_end()) opening.fail("this '[' is never closed; is the file cut short?");
    if (in_.peek() == ']') break;
    if (in_.peek() == ';' || in_.peek() == '\n') {
      rows.end_row(in_);
      if (!in_.take_line_end()) in_.take(";");
      comma_allowed = false;
    } else if (comma_allowed && in_.take(",")) {
      comma_allowed = false;
    } else {
      const Matrix block = binary(kLoosest, context);
      if (!in_.after_space() && !in_.at_statement_end() && in_.peek() != ']')
        in_.fail("expected the next number but found " + in_.excerpt());
      rows.add(block, in_);
      logical = logical && block.logical;
      comma_allowed = true;
    }
  }
  rows.end_row(in_);
  in_.take("]");
  Matrix matrix = rows.finish();
  matrix.logical = logical && !matrix.values.empty();
  return matrix;
}

Selection Evaluator::subscripts(const Matrix& matrix) { return subscripts(matrix, {}); }

Selection Evaluator::subscripts(const Matrix& matrix, Context context) {
  in_.expect("(");
  context = nested(context, false);
  // Only in a single row does the first "end" depend on whether a second subscript follows.
  const bool along_row = matrix.rows == 1 && !begins_with_last_row(in_);
  const std::optional<Matrix> first = subscript(along_row ? matrix.columns : matrix.rows, context);
  Selection chosen;
  if (in_.take(",")) {
    chosen = {indices(first, matrix.rows), indices(subscript(matrix.columns, context), matrix.columns)};
  } else if (matrix.columns == 1) {
    chosen = {indices(first, matrix.rows), {0}};
  } else if (matrix.rows == 1 && first) {
    chosen = {{0}, indices(first, matrix.columns)};
  } else {
    in_.fail("a table needs two subscripts here: (rows, columns)");
  }
  in_.expect(")");
  spend(static_cast<double>(chosen.rows.size()) * static_cast<double>(chosen.columns.size()));
  return chosen;
}

/// Nothing for ":".
std::optional<Matrix> Evaluator::subscript(int end, Context context) {
  in_.skip_spaces();
  context.end = end;
  auto chosen = in_.take(":") ? std::nullopt : std::optional(binary(kLoosest, context));
  in_.skip_spaces();
  return chosen;
}

std::vector<int> Evaluator::indices(const std::optional<Matrix>& subscript, int extent) {
  std::vector<int> found;
  if (!subscript) {
    spend(extent);
    found.resize(extent);
    std::iota(found.begin(), found.end(), 0);
    return found;
  }
  const Matrix chosen = transposed(*subscript);  // MATLAB counts down the columns
  for (int k = 0; k < std::ssize(chosen.values); ++k) {
    if (chosen.logical && chosen.values[k] == 0) continue;
    const double index = chosen.logical ? k + 1 : chosen.values[k];
    if (!(index >= 1 && index <= extent && index == std::floor(index)))
      in_.fail(fmt::format("the subscript {} is not one of 1 to {}", index, extent));
    found.push_back(static_cast<int>(index) - 1);
  }
  return found;
}

/// first:last or first:step:last, after the first colon.
Matrix Evaluator::range(const Matrix& first, Context context) {
  Matrix step = Matrix::scalar(1);
  Matrix last = binary(kSum, context);
  if (in_.take(":")) step = std::exchange(last, binary(kSum, context));
  const auto whole = [](const Matrix& m) { return m.is_scalar() && std::fmod(m.values[0], 1) == 0; };
  if (!whole(first) || !whole(step) || !whole(last) || step.values[0] == 0)
    in_.fail("a range needs whole numbers");
  Matrix result =
      new_matrix(1, std::max(0.0, std::floor((last.values[0] - first.values[0]) / step.values[0]) + 1));
  for (int k = 0; k < result.columns; ++k) result.values[k] = first.values[0] + k * step.values[0];
  return result;
}

Matrix Evaluator::combine(const Operator& op, const Matrix& left, const Matrix& right) {
  const bool either_scalar = left.is_scalar() || right.is_scalar();
  if ((op.symbol == "*" && !either_scalar) || (op.symbol == "/" && !right.is_scalar()) ||
      (op.symbol == "^" && !(left.is_scalar() && right.is_scalar())))
    in_.fail(fmt::format("'{0}' on matrices is not evaluated; element by element it is '.{0}'", op.symbol));
  if (!either_scalar && (left.rows != right.rows || left.columns != right.columns))
    in_.fail(fmt::format("the two sides of '{}' differ in size", op.symbol));
  const Matrix& shape = left.is_scalar() ? right : left;
  Matrix result = new_matrix(shape.rows, shape.columns);
  result.lines = shape.lines;
  result.logical = op.precedence <= kComparison;
  for (std::size_t k = 0; k < result.values.size(); ++k)
    result.values[k] =
        op.apply(left.values[left.is_scalar() ? 0 : k], right.values[right.is_scalar() ? 0 : k]);
  return result;
}

Matrix Evaluator::new_matrix(double rows, double columns) {
  spend(std::max({rows * columns, rows, columns}));
  return {static_cast<int>(rows), static_cast<int>(columns),
          std::vector<double>(static_cast<std::size_t>(rows * columns))};
}

void Evaluator::spend(double numbers) {
  if (!(numbers <= static_cast<double>(budget_)))
    in_.fail("the statements compute more numbers than the limit for a file of this size");
  budget_ -= static_cast<std::size_t>(numbers);
}

}  // namespace redline::io::matpower

// The expressions that case files use: matrices, arithmetic, tests, ranges, subscripts and a few functions.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <variant>
#include <vector>

#include "formats/matpower/matrix.hpp"
#include "formats/matpower/operations.hpp"
#include "formats/matpower/scanner.hpp"

namespace redline::io::matpower {

/// Stands for a value that was not worked out. Using it is an error.
struct Unknown {
  int line = 0;
};

using Names = std::vector<std::string>;  ///< a string, or a cell array of them
using Value = std::variant<Matrix, Names, Unknown>;
using Variables = std::map<std::string, Value, std::less<>>;  ///< fields are dotted names, such as mpc.bus

/// Rows and columns from 0, all within the matrix.
struct Selection {
  std::vector<int> rows, columns;
};

class Evaluator {
 public:
  /// `budget` bounds how many numbers may be computed in all, so that a short file cannot take long.
  Evaluator(Scanner& in, const Variables& variables, std::size_t budget)
      : in_(in), variables_(variables), budget_(budget) {}

  /// The right-hand side of an assignment.
  Value value();
  Matrix expression();
  /// Reads "(rows, columns)", or one subscript of a vector.
  Selection subscripts(const Matrix& matrix);
  [[nodiscard]] const Matrix& numbers_named(std::string_view name) const;

 private:
  /// What the enclosing brackets mean for an expression.
  struct Context {
    int depth = 0;
    bool in_matrix = false;  ///< a space may end the expression
    int end = -1;            ///< the value of "end" in a subscript
  };

  [[nodiscard]] Context nested(Context outer, bool in_matrix) const;
  Matrix binary(int lowest, Context context);
  Matrix unary(Context context, bool exponent = false);
  Matrix power(Context context);
  Matrix primary(Context context);
  Matrix named(Context context);
  Matrix matrix_literal(Context context);
  Names names_up_to(std::string_view bracket);
  Selection subscripts(const Matrix& matrix, Context context);
  std::optional<Matrix> subscript(int end, Context context);
  std::vector<int> indices(const std::optional<Matrix>& subscript, int extent);
  Matrix range(const Matrix& first, Context context);
  Matrix combine(const Operator& op, const Matrix& left, const Matrix& right);
  Matrix new_matrix(double rows, double columns);
  void spend(double numbers);

  Scanner& in_;
  const Variables& variables_;
  std::size_t budget_;
};

}  // namespace redline::io::matpower

// What the operators, functions and constants of a case file mean.
#pragma once

#include <optional>
#include <span>
#include <string_view>

#include "formats/matpower/matrix.hpp"

namespace redline::io::matpower {

/// From the loosest binding to the tightest.
enum Precedence { kShortOr, kShortAnd, kOr, kAnd, kComparison, kRange, kSum, kProduct, kPower };
inline constexpr Precedence kLoosest = kShortOr;

struct Operator {
  std::string_view symbol;
  Precedence precedence;
  double (*apply)(double, double);  ///< element by element; null for a range
};

/// A symbol comes before any shorter one that it begins with.
std::span<const Operator> operators();

/// The functions of one argument: `find`, and those that work element by element.
bool is_function(std::string_view name);
Matrix call_function(std::string_view name, Matrix argument);

/// Inf, NaN, pi, true and false.
std::optional<double> builtin_constant(std::string_view name);

Matrix transposed(const Matrix& matrix);

struct NamedConstant {
  std::string_view name;
  int value;
};

/// What one of MATPOWER's idx_ functions returns, in order; empty for any other name.
std::span<const NamedConstant> index_constants(std::string_view function);

}  // namespace redline::io::matpower

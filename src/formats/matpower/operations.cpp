#include "formats/matpower/operations.hpp"

#include <cmath>
#include <functional>
#include <limits>
#include <numbers>

namespace redline::io::matpower {
namespace {

template <typename Function>
double apply_as_numbers(double a, double b) {
  return Function()(a, b);
}

double raise_to(double base, double exponent) { return std::pow(base, exponent); }

constexpr Operator kOperators[] = {
    {"||", kShortOr, apply_as_numbers<std::logical_or<>>},
    {"|", kOr, apply_as_numbers<std::logical_or<>>},
    {"&&", kShortAnd, apply_as_numbers<std::logical_and<>>},
    {"&", kAnd, apply_as_numbers<std::logical_and<>>},
    {"==", kComparison, apply_as_numbers<std::equal_to<>>},
    {"~=", kComparison, apply_as_numbers<std::not_equal_to<>>},
    {"<=", kComparison, apply_as_numbers<std::less_equal<>>},
    {">=", kComparison, apply_as_numbers<std::greater_equal<>>},
    {"<", kComparison, apply_as_numbers<std::less<>>},
    {">", kComparison, apply_as_numbers<std::greater<>>},
    {":", kRange, nullptr},
    {"+", kSum, apply_as_numbers<std::plus<>>},
    {"-", kSum, apply_as_numbers<std::minus<>>},
    {"*", kProduct, apply_as_numbers<std::multiplies<>>},
    {".*", kProduct, apply_as_numbers<std::multiplies<>>},
    {"/", kProduct, apply_as_numbers<std::divides<>>},
    {"./", kProduct, apply_as_numbers<std::divides<>>},
    {"^", kPower, raise_to},
    {".^", kPower, raise_to},
};

struct ElementFunction {
  std::string_view name;
  double (*apply)(double);
};

constexpr ElementFunction kElementFunctions[] = {
    {"abs", [](double x) { return std::abs(x); }},
    {"sqrt", [](double x) { return std::sqrt(x); }},
    {"exp", [](double x) { return std::exp(x); }},
    {"log", [](double x) { return std::log(x); }},
    {"sin", [](double x) { return std::sin(x); }},
    {"cos", [](double x) { return std::cos(x); }},
    {"tan", [](double x) { return std::tan(x); }},
    {"asin", [](double x) { return std::asin(x); }},
    {"acos", [](double x) { return std::acos(x); }},
    {"atan", [](double x) { return std::atan(x); }},
    {"round", [](double x) { return std::round(x); }},
    {"floor", [](double x) { return std::floor(x); }},
    {"ceil", [](double x) { return std::ceil(x); }},
    {"isinf", [](double x) { return std::isinf(x) ? 1.0 : 0.0; }},
    {"isnan", [](double x) { return std::isnan(x) ? 1.0 : 0.0; }},
};

constexpr NamedConstant kBusIndices[] = {
    {"PQ", 1},     {"PV", 2},       {"REF", 3},     {"NONE", 4},  {"BUS_I", 1},    {"BUS_TYPE", 2},
    {"PD", 3},     {"QD", 4},       {"GS", 5},      {"BS", 6},    {"BUS_AREA", 7}, {"VM", 8},
    {"VA", 9},     {"BASE_KV", 10}, {"ZONE", 11},   {"VMAX", 12}, {"VMIN", 13},    {"LAM_P", 14},
    {"LAM_Q", 15}, {"MU_VMAX", 16}, {"MU_VMIN", 17}};

constexpr NamedConstant kGenIndices[] = {
    {"GEN_BUS", 1},   {"PG", 2},       {"QG", 3},         {"QMAX", 4},     {"QMIN", 5},
    {"VG", 6},        {"MBASE", 7},    {"GEN_STATUS", 8}, {"PMAX", 9},     {"PMIN", 10},
    {"MU_PMAX", 22},  {"MU_PMIN", 23}, {"MU_QMAX", 24},   {"MU_QMIN", 25}, {"PC1", 11},
    {"PC2", 12},      {"QC1MIN", 13},  {"QC1MAX", 14},    {"QC2MIN", 15},  {"QC2MAX", 16},
    {"RAMP_AGC", 17}, {"RAMP_10", 18}, {"RAMP_30", 19},   {"RAMP_Q", 20},  {"APF", 21}};

constexpr NamedConstant kBranchIndices[] = {
    {"F_BUS", 1},   {"T_BUS", 2},      {"BR_R", 3},      {"BR_X", 4},   {"BR_B", 5},       {"RATE_A", 6},
    {"RATE_B", 7},  {"RATE_C", 8},     {"TAP", 9},       {"SHIFT", 10}, {"BR_STATUS", 11}, {"PF", 14},
    {"QF", 15},     {"PT", 16},        {"QT", 17},       {"MU_SF", 18}, {"MU_ST", 19},     {"ANGMIN", 12},
    {"ANGMAX", 13}, {"MU_ANGMIN", 20}, {"MU_ANGMAX", 21}};

constexpr NamedConstant kCostIndices[] = {{"PW_LINEAR", 1}, {"POLYNOMIAL", 2}, {"MODEL", 1}, {"STARTUP", 2},
                                          {"SHUTDOWN", 3},  {"NCOST", 4},      {"COST", 5}};

constexpr NamedConstant kChangeIndices[] = {
    {"CT_LABEL", 1},       {"CT_PROB", 2},          {"CT_TABLE", 3},       {"CT_TBUS", 1},
    {"CT_TGEN", 2},        {"CT_TBRCH", 3},         {"CT_TAREABUS", 4},    {"CT_TAREAGEN", 5},
    {"CT_TAREABRCH", 6},   {"CT_ROW", 4},           {"CT_COL", 5},         {"CT_CHGTYPE", 6},
    {"CT_REP", 1},         {"CT_REL", 2},           {"CT_ADD", 3},         {"CT_NEWVAL", 7},
    {"CT_TLOAD", 7},       {"CT_TAREALOAD", 8},     {"CT_LOAD_ALL_PQ", 1}, {"CT_LOAD_FIX_PQ", 2},
    {"CT_LOAD_DIS_PQ", 3}, {"CT_LOAD_ALL_P", 4},    {"CT_LOAD_FIX_P", 5},  {"CT_LOAD_DIS_P", 6},
    {"CT_TGENCOST", 9},    {"CT_TAREAGENCOST", 10}, {"CT_MODCOST_F", -1},  {"CT_MODCOST_X", -2}};

const ElementFunction* element_function(std::string_view name) {
  for (const ElementFunction& function : kElementFunctions) {
    if (function.name == name) return &function;
  }
  return nullptr;
}

/// Where the nonzeros stand, counted from 1 down the columns.
Matrix find_nonzeros(const Matrix& matrix) {
  const Matrix by_column = transposed(matrix);
  Matrix found{.columns = 1};
  for (int k = 0; k < std::ssize(by_column.values); ++k) {
    if (by_column.values[k] != 0) found.values.push_back(k + 1);
  }
  found.rows = static_cast<int>(found.values.size());
  return matrix.rows == 1 ? transposed(found) : found;
}

}  // namespace

std::span<const Operator> operators() { return kOperators; }

bool is_function(std::string_view name) { return name == "find" || element_function(name) != nullptr; }

Matrix call_function(std::string_view name, Matrix argument) {
  const ElementFunction* function = element_function(name);
  if (function == nullptr) return find_nonzeros(argument);
  for (double& value : argument.values) value = function->apply(value);
  argument.logical = name.starts_with("is");
  return argument;
}

std::optional<double> builtin_constant(std::string_view name) {
  if (name == "Inf" || name == "inf") return std::numeric_limits<double>::infinity();
  if (name == "NaN" || name == "nan") return std::numeric_limits<double>::quiet_NaN();
  if (name == "pi") return std::numbers::pi;
  if (name == "true") return 1;
  if (name == "false") return 0;
  return std::nullopt;
}

Matrix transposed(const Matrix& matrix) {
  Matrix result{matrix.columns, matrix.rows, matrix.values, {}, matrix.logical};
  for (int i = 0; i < matrix.rows; ++i) {
    for (int j = 0; j < matrix.columns; ++j) result.at(j, i) = matrix.at(i, j);
  }
  return result;
}

std::span<const NamedConstant> index_constants(std::string_view function) {
  if (function == "idx_bus") return kBusIndices;
  if (function == "idx_gen") return kGenIndices;
  if (function == "idx_brch") return kBranchIndices;
  if (function == "idx_cost") return kCostIndices;
  if (function == "idx_ct") return kChangeIndices;
  return {};
}

}  // namespace redline::io::matpower

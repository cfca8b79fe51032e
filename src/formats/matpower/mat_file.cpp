#include "formats/matpower/mat_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

#include "base/brief_list.hpp"
#include "formats/matpower/mat_elements.hpp"
#include "formats/text/text.hpp"
#include "formats/text/valid_utf8.hpp"

namespace redline::io::matpower {
namespace {

constexpr std::size_t kMatHeaderBytes = 128;
constexpr std::size_t kLongestMatName = 256;     // MATLAB's own have at most 63 characters
constexpr std::size_t kNumbersLikeAField = 200;  // in the memory that it may take
/// A larger sparse matrix stays Unknown. Those of a case are constraints, which are refused anyway.
constexpr std::size_t kLargestSparseTable = 1'000'000;

/// The classes from `first_numeric` to `last_numeric` differ only in their precision.
enum class MatClass { cell = 1, structure = 2, text = 4, sparse = 5, first_numeric = 6, last_numeric = 15 };

/// A matrix element, with its class, dimensions and name taken off.
struct MatArray {
  MatClass kind = MatClass::first_numeric;
  bool complex = false;
  std::size_t rows = 0, columns = 0;
  bool is_flat = true;  ///< it has no third dimension
  std::string name;
  std::string_view content;

  [[nodiscard]] std::size_t size() const { return rows * columns; }
};

void append_code_point(std::string& text, std::uint32_t code) {
  constexpr std::uint32_t kLeadBits[] = {0, 0xC0, 0xE0, 0xF0};
  const unsigned more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text.push_back(static_cast<char>(kLeadBits[more] | code >> (6 * more)));
  for (unsigned k = more; k-- > 0;) text.push_back(static_cast<char>(0x80U | (code >> (6 * k) & 0x3FU)));
}

/// MATLAB's characters are UTF-16's, in which two surrogates make one code point. Zeros are padding.
std::string utf8_of(const std::vector<std::uint32_t>& codes) {
  std::string text;
  for (std::size_t k = 0; k < codes.size(); ++k) {
    std::uint32_t code = codes[k];
    if (code >> 10U == 0x36 && k + 1 < codes.size() && codes[k + 1] >> 10U == 0x37)
      code = 0x10000 + ((code & 0x3FFU) << 10U) + (codes[++k] & 0x3FFU);
    if (code != 0) append_code_point(text, code);
  }
  return valid_utf8(text);
}

std::vector<double> code_points_of(std::string_view utf8) {
  std::vector<double> codes;
  for (const char each : utf8) {
    const auto byte = static_cast<std::uint8_t>(each);
    const int ones = std::countl_one(byte);  // one marks a continuation, and more a first byte
    const unsigned bits = byte & (0x7FU >> static_cast<unsigned>(ones));
    if (ones == 1 && !codes.empty())
      codes.back() = codes.back() * 64 + bits;
    else
      codes.push_back(bits);
  }
  return codes;
}

class MatVariables {
 public:
  MatVariables(const std::string& file, bool swapped) : in_(file, swapped) {}

  Variables read(std::string_view list) {
    while (!list.empty()) {
      MatElement element = in_.next(list);
      std::string unpacked;
      if (element.type == MatType::compressed) {
        unpacked = in_.unpack(element);
        std::string_view inner = unpacked;
        element = in_.next(inner);
      }
      // What has no name is MATLAB's own record of objects.
      if (const MatArray array = open(element); !array.name.empty()) add(array.name, array, 0);
    }
    return std::move(variables_);
  }

 private:
  [[nodiscard]] std::size_t count_of(double number) const {
    in_.require(number >= 0 && number <= std::numeric_limits<int>::max() && number == std::floor(number));
    return static_cast<std::size_t>(number);
  }

  std::vector<double> next_numbers(std::string_view& list) { return in_.numbers(in_.next(list)); }

  MatArray open(const MatElement& element) {
    constexpr std::size_t kClassBits = 0xFF, kComplexBit = 0x800;
    in_.require(element.type == MatType::matrix);
    MatArray array{.content = element.bytes};
    if (array.content.empty()) return array;  // [] in a cell or a field
    const std::vector<double> flags = next_numbers(array.content);
    in_.require(!flags.empty());
    array.kind = static_cast<MatClass>(count_of(flags[0]) & kClassBits);
    array.complex = (count_of(flags[0]) & kComplexBit) != 0;
    // Function handles and newer objects have layouts of their own.
    const std::vector<double> sizes =
        array.kind > MatClass::last_numeric ? std::vector{1.0, 1.0} : next_numbers(array.content);
    in_.require(sizes.size() >= 2);
    array.rows = count_of(sizes[0]);
    array.columns = count_of(sizes[1]);
    array.is_flat = std::all_of(sizes.begin() + 2, sizes.end(), [](double size) { return size == 1; });
    if (array.kind <= MatClass::last_numeric)
      array.name = valid_utf8(in_.next(array.content).bytes.substr(0, kLongestMatName));
    return array;
  }

  void add(const std::string& name, const MatArray& array, int depth) {
    in_.spend(kNumbersLikeAField);
    // A case nests two deep, as in mpc.reserves.req.
    constexpr int kDeepest = 3;
    if (array.kind == MatClass::structure && array.is_flat && array.size() == 1 && depth < kDeepest)
      add_fields(name, array.content, depth);
    else
      variables_[name] = value_of(array);
  }

  /// The fields' names stand in slots of one length.
  void add_fields(const std::string& name, std::string_view content, int depth) {
    const std::vector<double> length = next_numbers(content);
    in_.require(length.size() == 1);
    const std::size_t slot = count_of(length[0]);
    for (std::string_view names = in_.next(content).bytes; !names.empty(); names.remove_prefix(slot)) {
      in_.require(slot > 0 && slot <= names.size());
      const std::string_view field = names.substr(0, std::min(slot, kLongestMatName));
      add(name + "." + valid_utf8(field.substr(0, field.find('\0'))), open(in_.next(content)), depth + 1);
    }
  }

  Value value_of(const MatArray& array) {
    if (array.size() == 0) return Matrix{};
    if (!array.is_flat) return Unknown{};
    if (array.kind == MatClass::text) return rows_of_text(array);
    if (array.kind == MatClass::cell) return cells_of_text(array);
    if (array.kind == MatClass::sparse) return sparse_table(array);
    if (array.kind >= MatClass::first_numeric && array.kind <= MatClass::last_numeric) return table(array);
    return Unknown{};
  }

  static Matrix zeros_like(const MatArray& array) {
    return {static_cast<int>(array.rows), static_cast<int>(array.columns), std::vector<double>(array.size())};
  }

  /// It is stored column by column.
  Value table(MatArray array) {
    const std::vector<double> real = next_numbers(array.content);
    in_.require(real.size() == array.size());
    if (array.complex && std::ranges::any_of(next_numbers(array.content), [](double x) { return x != 0; }))
      return Unknown{};
    Matrix matrix = zeros_like(array);
    for (std::size_t k = 0; k < real.size(); ++k)
      matrix.values[k % array.rows * array.columns + k / array.rows] = real[k];
    return matrix;
  }

  /// In compressed sparse columns.
  Value sparse_table(MatArray array) {
    if (array.complex || array.size() > kLargestSparseTable) return Unknown{};
    const std::vector<double> rows = next_numbers(array.content);
    const std::vector<double> starts = next_numbers(array.content);
    in_.require(starts.size() == array.columns + 1 && std::ranges::is_sorted(starts));
    const std::size_t entries = count_of(starts.back());
    MatElement stored = in_.next(array.content);
    // MATLAB writes a logical matrix's values as bytes, but calls them doubles.
    if (stored.type == MatType::float64 && stored.bytes.size() < entries * sizeof(double))
      stored.type = MatType::uint8;
    const std::vector<double> values = in_.numbers(stored);
    in_.require(entries <= std::min(rows.size(), values.size()));
    in_.spend(array.size());
    Matrix matrix = zeros_like(array);
    for (std::size_t column = 0; column < array.columns; ++column) {
      for (std::size_t k = count_of(starts[column]); k < count_of(starts[column + 1]); ++k) {
        in_.require(k < entries && count_of(rows[k]) < array.rows);
        matrix.values[count_of(rows[k]) * array.columns + column] = values[k];
      }
    }
    return matrix;
  }

  Value rows_of_text(MatArray array) {
    constexpr double kLastCodePoint = 0x10FFFF;
    const MatElement element = in_.next(array.content);
    in_.spend(element.bytes.size());
    const std::vector<double> codes =
        element.type == MatType::utf8 ? code_points_of(element.bytes) : in_.numbers(element);
    // Writers count a character's length in different ways, which matters only between rows.
    if ((array.rows > 1 && codes.size() != array.size()) || array.rows > kMaxElements ||
        !std::ranges::all_of(codes, [](double code) { return code >= 0 && code <= kLastCodePoint; }))
      return Unknown{};
    Names names;
    for (std::size_t row = 0; row < array.rows; ++row) {
      std::vector<std::uint32_t> line;
      for (std::size_t k = row; k < codes.size(); k += array.rows)
        line.push_back(static_cast<std::uint32_t>(codes[k]));
      names.push_back(utf8_of(line));
    }
    return names;
  }

  /// A row or a column of cells, with one name in each.
  Value cells_of_text(MatArray array) {
    if (std::min(array.rows, array.columns) > 1 || array.size() > kMaxElements) return Unknown{};
    Names names;
    for (std::size_t k = 0; k < array.size(); ++k) {
      const MatArray cell = open(in_.next(array.content));
      std::string& name = names.emplace_back();
      if (cell.size() == 0) continue;
      if (cell.kind != MatClass::text || cell.rows > 1) return Unknown{};
      const Value text = rows_of_text(cell);
      if (!std::holds_alternative<Names>(text)) return Unknown{};
      name = std::get<Names>(text).front();
    }
    return names;
  }

  MatDecoder in_;
  Variables variables_;
};

bool is_octave_text(std::string_view bytes) { return bytes.starts_with("# Created by Octave"); }

/// The header ends in the version, 0x0100, and the letters MI, each as one number of 16 bits.
bool is_swapped(std::string_view bytes, const std::string& name) {
  using namespace std::string_view_literals;
  const std::string_view end = bytes.substr(std::min(kMatHeaderBytes - 4, bytes.size()), 4);
  if (end == "\0\1IM"sv) return std::endian::native != std::endian::little;
  if (end == "\1\0MI"sv) return std::endian::native != std::endian::big;
  const char* cause = "this is a MAT-file of version 4, or none at all";
  if (bytes.starts_with("MATLAB 5.0")) cause = "the MAT-file's header is damaged or cut short";
  if (end == "\0\2IM"sv || end == "\2\0MI"sv || bytes.starts_with("MATLAB 7.3") ||
      bytes.starts_with("\x89HDF"))
    cause = "this is a MAT-file of version 7.3, which is HDF5 and is not read";
  if (is_octave_text(bytes)) cause = "this is Octave's text format, not a MAT-file";
  fail_at(name, 0,
          fmt::format("{}; in MATLAB or Octave, write it with save('-v7', 'case.mat', 'mpc')", cause));
}

/// As in MATPOWER's loadcase, the case is the struct `mpc`, or else the tables are variables of their own.
/// Here a lone struct of any other name will do too.
Script case_among(Variables variables, const std::string& file) {
  if (variables.contains("mpc.bus")) return {{"mpc"}, std::move(variables)};
  if (variables.contains("bus")) {
    Script script{.outputs = {"mpc"}};
    for (auto& [name, value] : variables) script.variables["mpc." + name] = std::move(value);
    return script;
  }
  std::vector<std::string> cases;
  for (const auto& [name, value] : variables) {
    const std::size_t dot = name.find('.');
    if (dot != std::string::npos && name.substr(dot) == ".bus") cases.push_back(name.substr(0, dot));
  }
  if (cases.empty())
    fail_at(file, 0, "the MAT-file holds no MATPOWER case: there is no struct with a field 'bus'");
  if (cases.size() > 1)
    fail_at(file, 0,
            fmt::format("the MAT-file holds several cases ({}); save one alone, or call it mpc",
                        brief_list(cases)));
  return {std::move(cases), std::move(variables)};
}

}  // namespace

bool is_mat_file(std::string_view bytes, std::string_view name) {
  if (bytes.starts_with("MATLAB 5.0 MAT") || bytes.starts_with("MATLAB 7.")) return true;
  const std::string lower = lower_case(name);
  // A text under this name may still be a .m file.
  return (lower.ends_with(".mat") || lower.ends_with(".mat.gz")) &&
         (is_octave_text(bytes) || bytes.substr(0, kMatHeaderBytes).find('\0') != std::string_view::npos);
}

Script read_mat_case(std::string_view bytes, const std::string& name) {
  MatVariables variables(name, is_swapped(bytes, name));
  return case_among(variables.read(bytes.substr(kMatHeaderBytes)), name);
}

}  // namespace redline::io::matpower

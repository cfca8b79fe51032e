// Numbers and names as the cells of our CSV files.
#pragma once

#include <string>
#include <string_view>

namespace redline::io {

/// write_number() touches no more than this many bytes.
inline constexpr int kNumberRoom = 32;

/// Writes `value` rounded to six decimals, without trailing zeros and never as -0. Returns the end of the
/// text.
char* write_number(char* out, double value);
std::string number_cell(double value);
/// What reading that cell gives back.
double as_written(double value);

/// Quoted where CSV needs it, and after an apostrophe if a spreadsheet would run it as a formula.
std::string text_cell(std::string_view text);
/// Undoes the apostrophe of text_cell(), once the quotes are gone.
std::string_view without_formula_guard(std::string_view cell);

}  // namespace redline::io

// MATLAB's binary MAT-files of versions 5, 6 and 7, which share one layout.
//
// After a header of 128 bytes comes a list of data elements: a type, a size, and that many bytes. A variable
// is an element of the type "matrix", perhaps inside a compressed one. It is itself a list of elements: its
// class, its dimensions, its name, and then its numbers, or a matrix for each cell or field.
#pragma once

#include <string>
#include <string_view>

#include "formats/matpower/script.hpp"

namespace redline::io::matpower {

/// Whether the content or the name says that it is a MAT-file, of whatever version.
bool is_mat_file(std::string_view bytes, std::string_view name);

/// The file's case, as the variables that a .m file would have set. What is neither a table of real numbers
/// nor text is Unknown. Throws InputError.
Script read_mat_case(std::string_view bytes, const std::string& name);

}  // namespace redline::io::matpower

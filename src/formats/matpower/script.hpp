// Works out the variables that a MATPOWER file defines, without running anything. It knows assignments to
// whole variables and to parts of them, MATPOWER's column names, and `if`. Any other statement is refused if
// it could change the data. One that only sets some other variable leaves that variable Unknown.
#pragma once

#include <string>
#include <vector>

#include "formats/matpower/expression.hpp"

namespace redline::io::matpower {

struct Script {
  std::vector<std::string> outputs;  ///< of the function line, if there is one
  Variables variables;
};

/// `data_fields` are the fields of the function's result, such as "bus", that the caller will use.
Script evaluate_script(const TextFile& file, const std::vector<std::string_view>& data_fields);

}  // namespace redline::io::matpower

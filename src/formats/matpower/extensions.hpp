// The fields of a case that other programs act on, and that the model lacks.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/matpower/matrix.hpp"

namespace redline::io::matpower {

/// Throws InputError, with the cause alone, for a field that MATPOWER always obeys, and adds a note for one
/// that it obeys on request. `has` tells whether a field holds anything; messages put `prefix` before its
/// name.
void check_extensions(const std::function<bool(std::string_view)>& has, std::string_view prefix,
                      std::vector<std::string>& notes);

/// PowerModels' columns: f_bus, t_bus, psw, qsw, state, thermal_rating (optional) and status.
inline bool is_switch_table(const Matrix& table) { return table.columns == 6 || table.columns == 7; }

}  // namespace redline::io::matpower

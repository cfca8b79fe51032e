// Contingencies in Redline's own form: the ids of lines, links, units and stores. L7+G3 is the loss of both.
#pragma once

#include <string>
#include <vector>

#include "formats/contingencies/list.hpp"
#include "formats/text/file_bytes.hpp"

namespace redline::io::contingencies {

/// From the command line.
void read_ids(const std::vector<std::string>& entries, List& list);

/// One entry a row, or all in one row; or a table, whose column `contingency` names and groups its rows.
void read_id_file(const TextFile& file, List& list);

}  // namespace redline::io::contingencies

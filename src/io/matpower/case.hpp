// A MATPOWER case in two steps: text to tables, and tables to a Network. Both throw InputError.
#pragma once

#include <string>
#include <vector>

#include "io/file_bytes.hpp"
#include "io/matpower/matrix.hpp"
#include "redline/grid/network.hpp"

namespace redline::io::matpower {

/// The fields of `mpc`, with the columns of MATPOWER's case format version 2.
struct CaseTables {
  std::string name;  ///< for messages
  double base_mva = 100;
  Matrix bus, gen, branch, gencost;
  Matrix dcline;                       ///< optional
  Matrix bus_coordinates;              ///< optional rows of bus number, latitude, longitude
  std::vector<std::string> bus_names;  ///< optional
};

/// Both add to `notes` what a user should be told once.
CaseTables parse_case(const TextFile& file, std::vector<std::string>& notes);
Network to_network(const CaseTables& tables, std::vector<std::string>& notes);

}  // namespace redline::io::matpower

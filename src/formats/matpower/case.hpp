// A MATPOWER case in two steps: text to tables, and tables to a Network. Both throw InputError.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "formats/matpower/matrix.hpp"
#include "formats/text/file_bytes.hpp"
#include "redline/grid/network.hpp"

namespace redline::io::matpower {

class DormantFaults;

inline constexpr int kIsolatedBus = 4;  ///< a BUS_TYPE

/// The fields that only --reserves, --interfaces and --storage read.
struct MarketFields {
  std::string prefix;                                 ///< such as "mpc.", for messages
  std::set<std::string, std::less<>> present;         ///< each of kMarketFields that holds anything
  std::map<std::string, Matrix, std::less<>> tables;  ///< those of them that are tables of numbers
};

/// The fields of `mpc`, with the columns of MATPOWER's case format.
struct CaseTables {
  std::string name;  ///< for messages
  double base_mva = 100;
  Matrix bus, gen, branch, gencost;
  Matrix dcline;                       ///< optional
  Matrix bus_coordinates;              ///< optional rows of bus number, latitude, longitude
  std::vector<std::string> bus_names;  ///< optional
  Matrix dclinecost;                   ///< optional
  Matrix switches;                     ///< optional, as PowerModels writes them
  int version = 2;                     ///< 0 if the case does not say
  std::vector<std::string> notes;      ///< from whoever made the tables, for `to_network` to pass on
  std::vector<std::string> fuels;      ///< optional, by unit
  MarketFields market;
  std::vector<double> conductances;  ///< optional, by branch: to earth, as pandapower gives them
  std::string beyond_ac_model;       ///< optional: why the case has no AC answer here, though it has a DC one

  /// As MATPOWER's loadcase decides. In version 1 the later columns hold results, not ramps and angle limits.
  [[nodiscard]] bool is_version_1() const {
    constexpr int kGenColumnsOfVersion2 = 21;
    return version == 1 || (version == 0 && gen.columns < kGenColumnsOfVersion2);
  }
};

/// Both add to `notes` what a user should be told once.
CaseTables parse_case(const TextFile& file, std::vector<std::string>& notes);
/// The same for the bytes of a MAT-file.
CaseTables parse_mat_case(std::string_view bytes, const std::string& name, std::vector<std::string>& notes);
/// Faults that cannot change the case's own answer go to `dormant`. Without it they are thrown too.
Network to_network(const CaseTables& tables, std::vector<std::string>& notes,
                   DormantFaults* dormant = nullptr);
/// For a power flow: it passes over the costs, the ramps and the angle limits, and notes nothing of dispatch.
Network to_flow_network(const CaseTables& tables, std::vector<std::string>& notes);

}  // namespace redline::io::matpower

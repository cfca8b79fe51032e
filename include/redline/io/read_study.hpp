#pragma once

#include <array>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "redline/simulation/study.hpp"

namespace redline {

/// The files of a study.
struct StudyFiles {
  std::filesystem::path case_path;  ///< a MATPOWER or PSS/E RAW file, or an RTS-GMLC folder
  std::vector<std::filesystem::path> series;
  std::vector<std::string> forecast;  ///< series files, or "day-ahead" for RTS-GMLC's own
  std::optional<std::filesystem::path> time_limits;
  std::optional<std::filesystem::path> contingencies;  ///< a list of line ids, or a MATPOWER contab
  std::vector<std::string> contingency_ids;            ///< lines, given in place of that file
  bool must_take = false;                              ///< read RTS-GMLC's `PMin MW` series too
  std::optional<std::filesystem::path> units;          ///< a table that gives or overrides units' data
  std::string reserves = "none";                       ///< "none", "case" or a file
  std::string storage = "none";                        ///< likewise
  bool interfaces = false;                             ///< read MATPOWER's `mpc.if`
  bool day_ahead = false;                              ///< fill Study::day_ahead, for commitment
  std::string uncertainty = "none";                    ///< "none", "case" or a file
  std::optional<std::filesystem::path> interface_table;
  std::array<int, 3> ratings = {1, 2, 3};  ///< which of a RAW file's are normal, LTE and STE

  bool operator==(const StudyFiles&) const = default;
};

/// Throws InputError with the file, line and cause.
Study read_study(const StudyFiles& files);

}  // namespace redline

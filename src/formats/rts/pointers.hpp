// timeseries_pointers.csv, which says what series an RTS-format folder has and where they are.
#pragma once

#include <filesystem>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "redline/io/read_study.hpp"

namespace redline::io::rts {

/// Where one series is.
struct Pointer {
  int line = 0;  ///< 0 if no row says
  std::string written;
  std::optional<std::filesystem::path> found;
  double scaling_factor = 1;  ///< never applied
};

enum class Parameter { area_load, unit_maximum, unit_minimum, reserve_requirement, store_inflow };

/// One parameter of an area, a unit, a reserve or a store.
struct Subject {
  Parameter parameter = Parameter::area_load;
  std::string id;
  Pointer real_time, day_ahead;
  std::string other_name;  ///< that its column may have
};

struct Pointers {
  std::string file;
  std::vector<Subject> subjects;
  std::set<std::string> objects;  ///< of every row, used or not, in lower case

  bool skips_requirements = false, skips_inflows = false;  ///< it has some that were not asked for

  /// In lower case.
  [[nodiscard]] std::set<std::string> ids_with(Parameter parameter) const;
};

/// Notes the series that will not be used. Some are used only if `files` asks for them.
Pointers read_pointers(const std::filesystem::path& source, const StudyFiles& files, Study& study);

}  // namespace redline::io::rts

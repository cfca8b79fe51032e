// timeseries_pointers.csv, which says what series an RTS-format folder has and where they are.
#pragma once

#include <filesystem>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "redline/simulation/study.hpp"

namespace redline::io::rts {

/// Where one series is.
struct Pointer {
  int line = 0;  ///< 0 if no row says
  std::string written;
  std::optional<std::filesystem::path> found;
  double scaling_factor = 1;  ///< never applied
};

enum class Parameter { area_load, unit_maximum, unit_minimum };

/// One parameter of an area or a unit.
struct Subject {
  Parameter parameter = Parameter::area_load;
  std::string id;
  Pointer real_time, day_ahead;
};

struct Pointers {
  std::string file;
  std::vector<Subject> subjects;
  std::set<std::string> objects;  ///< of every row, used or not, in lower case

  /// In lower case.
  [[nodiscard]] std::set<std::string> ids_with(Parameter parameter) const;
};

/// Notes the series that will not be used. Those of `PMin MW` are used only with `must_take`.
Pointers read_pointers(const std::filesystem::path& source, bool must_take, Study& study);

}  // namespace redline::io::rts

// What the pages' data have in common. Only COLD files include this heavy header.
#pragma once

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "results/summary.hpp"

namespace redline::report {

using Json = nlohmann::json;

/// A name need not be valid UTF-8, which JSON must be. A number that is not finite becomes null.
inline std::string dump(const Json& value) {
  return value.dump(-1, ' ', false, Json::error_handler_t::replace);
}

/// Fewer digits make a smaller page.
inline double rounded(double value, int decimals) {
  const double scale = std::pow(10.0, decimals);
  return std::round(value * scale) / scale;
}

inline Json totals_json(const io::Totals& totals) {
  Json object;
  for (const io::TotalField& field : io::kTotalFields) object[field.name] = totals.*field.value;
  return object;
}

/// Pages are passed around, so they name files without their folders.
inline std::string without_folder(const std::filesystem::path& path) {
  return (path.has_filename() ? path : path.parent_path()).filename().string();
}

/// The options that shape the result, but for `axes`, which differ from run to run.
inline Json settings_json(const io::StudySettings& settings, io::StudyTask task,
                          const std::vector<std::string>& axes) {
  Json list = Json::array();
  for (const io::OptionSpec& option : io::option_table()) {
    io::OptionText value = option.print(settings);
    const bool varies = !option.repeatable && std::ranges::count(axes, option.key()) != 0;
    if (!option.shapes_result || !option.serves(task) || varies || value.empty()) continue;
    const bool usual = value == option.print(io::StudySettings());
    if (option.kind == io::ValueKind::file) std::ranges::transform(value, value.begin(), without_folder);
    list.push_back({{"name", option.name}, {"value", value}, {"usual", usual}});
  }
  return list;
}

}  // namespace redline::report

// What our JSON formats share. Only COLD files include this heavy header.
#pragma once

#include <fmt/core.h>

#include <nlohmann/json.hpp>
#include <string>
#include <string_view>

#include "formats/text/text.hpp"
#include "formats/text/time_text.hpp"
#include "redline/error.hpp"
#include "results/totals.hpp"

namespace redline::io {

/// Keeps its keys in the order written; finding one takes linear time.
using Json = nlohmann::ordered_json;

struct StoredFormat {
  std::string_view name;
  int version;  ///< the latest

  /// Version 2 is for files that hold an optional part. The rest stay open to releases that know none.
  [[nodiscard]] Json heading(bool has_optional_part = false) const {
    return {{"format", name}, {"format_version", has_optional_part ? version : 1}};
  }

  template <class AnyJson>
  void check(const AnyJson& document) const {
    if (!document.is_object() || document.value("format", "") != name)
      throw InputError(fmt::format("this is not a {} file", name));
    const int found = document.at("format_version");
    if (found > version)
      throw InputError(fmt::format(
          "its format has version {}, and this release reads up to {}; update Redline", found, version));
  }
};

/// A path need not be valid UTF-8, which JSON must be.
template <class AnyJson>
std::string json_text(const AnyJson& document, int indent) {
  return document.dump(indent, ' ', false, AnyJson::error_handler_t::replace) + '\n';
}

/// Parses `text` and hands it to `read`. Any complaint becomes an InputError that names the place.
template <class Read>
auto read_json(std::string_view text, const std::string& file, int line, const Read& read) {
  try {
    return read(nlohmann::json::parse(text));
  } catch (const nlohmann::json::exception& error) {
    const std::string_view cause = error.what();
    fail_at(file, line, fmt::format("damaged or not Redline's:{}", cause.substr(cause.find(']') + 1)));
  } catch (const InputError& error) {
    fail_at(file, line, error.what());
  }
}

inline void put_totals(Json& object, const Totals& totals) {
  for (const TotalField& field : kTotalFields) {
    if (!totals.parts.has(field.part)) continue;
    const double value = totals.*field.value;
    object[field.name] = field.whole ? Json(static_cast<std::int64_t>(value)) : Json(value);
  }
}

inline Totals get_totals(const nlohmann::json& object) {
  Totals totals;
  for (const TotalField& field : kTotalFields) {
    if (object.contains(field.name)) totals.parts.add(field.part);
    if (totals.parts.has(field.part)) totals.*field.value = object.at(field.name);
  }
  return totals;
}

inline Json line_uses_json(const std::vector<LineUse>& lines) {
  Json list = Json::array();
  for (const auto& [line, lte, ste, peak] : lines)
    list.push_back({{"line", line}, {"lte_hours", lte}, {"ste_hours", ste}, {"peak_loading", peak}});
  return list;
}

inline std::vector<LineUse> get_line_uses(const nlohmann::json& list) {
  std::vector<LineUse> lines;
  for (const auto& use : list)
    lines.push_back({use.at("line"), use.at("lte_hours"), use.at("ste_hours"), use.at("peak_loading")});
  return lines;
}

/// Only a sampled run has one.
inline void put_exposure(Json& object, const Exposure& exposure, Parts parts) {
  if (!parts.has(Part::uncertainty)) return;
  Json outages = Json::array();
  for (const auto& [element, hours, shed] : exposure.outages)
    outages.push_back({{"element", element}, {"hours", hours}, {"shed_mwh", shed}});
  const auto& [time, shed, cost, out] = exposure.worst;
  object["exposure"] = {
      {"hours", exposure.hours},
      {"outages", std::move(outages)},
      {"worst_period",
       {{"time", format_time(time)}, {"shed", shed}, {"operating_cost", cost}, {"out", out}}}};
}

inline Exposure get_exposure(const nlohmann::json& object) {
  Exposure exposure;
  const auto found = object.find("exposure");
  if (found == object.end()) return exposure;
  exposure.hours = found->at("hours");
  for (const auto& out : found->at("outages"))
    exposure.outages.push_back({out.at("element"), out.at("hours"), out.at("shed_mwh")});
  const nlohmann::json& worst = found->at("worst_period");
  exposure.worst = {parse_time(worst.at("time").get<std::string>()), worst.at("shed"),
                    worst.at("operating_cost"), worst.at("out")};
  return exposure;
}

}  // namespace redline::io

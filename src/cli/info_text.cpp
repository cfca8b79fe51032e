#include "cli/info_text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "cli/figures.hpp"
#include "formats/text/time_text.hpp"

namespace redline::cli {
namespace {

using io::CaseInfo;

std::string info_row(std::string_view title, std::string_view text) {
  return fmt::format("  {:<15}{}\n", title, text);
}

std::string megawatts(double power) { return std::isinf(power) ? "unlimited" : grouped(power, 1) + " MW"; }

std::string bus_count(int buses) { return grouped(buses) + (buses == 1 ? " bus" : " buses"); }

std::string count_text(const CaseInfo::Count& count) {
  const int out = count.all - count.in_service;
  return grouped(count.all) + (out > 0 ? fmt::format(", of which {} out of service", grouped(out)) : "");
}

std::string count_rows(const CaseInfo& info) {
  std::string text =
      info_row("Buses", grouped(info.buses) + (info.areas > 1 ? " in " + counted(info.areas, "area") : ""));
  text += info_row("Lines", count_text(info.lines));
  text += info_row("Units", count_text(info.units) +
                                (info.units_without_cost > 0
                                     ? fmt::format("; {} without a cost", grouped(info.units_without_cost))
                                     : ""));
  if (info.links.all > 0) text += info_row("HVDC links", count_text(info.links));
  if (info.stores.all > 0) text += info_row("Stores", count_text(info.stores));
  if (info.reserves > 0) text += info_row("Reserves", grouped(info.reserves));
  if (info.interfaces > 0) text += info_row("Interfaces", grouped(info.interfaces));
  if (info.contingencies > 0) text += info_row("Contingencies", grouped(info.contingencies));
  return text;
}

std::string power_rows(const CaseInfo& info) {
  std::string capacity = megawatts(info.capacity);
  if (info.demand > 0 && std::isfinite(info.capacity))
    capacity += fmt::format(", {}% of demand", grouped(100 * info.capacity / info.demand));
  if (info.renewable_capacity > 0)
    capacity += fmt::format("; {} is renewable", megawatts(info.renewable_capacity));
  return info_row("Demand", megawatts(info.demand)) + info_row("Capacity", capacity) +
         info_row("Least output", megawatts(info.least_output));
}

std::string island_rows(const CaseInfo& info) {
  constexpr std::size_t kMostShown = 4;
  const std::size_t count = info.islands.size();
  std::string text = info_row(
      "Islands",
      grouped(static_cast<double>(count)) +
          (info.idle_buses > 0 ? fmt::format(", and {} with nothing connected", bus_count(info.idle_buses))
                               : ""));
  for (std::size_t k = 0; count > 1 && k < std::min(count, kMostShown); ++k) {
    const auto& [reference, buses, demand, capacity] = info.islands[k];
    text += info_row("", fmt::format("bus {} {}: demand {}, capacity {}", reference,
                                     buses == 1 ? "alone" : "and " + grouped(buses - 1) + " more",
                                     megawatts(demand), megawatts(capacity)));
  }
  if (count > kMostShown) text += info_row("", fmt::format("and {} more", count - kMostShown));
  return text;
}

std::string rating_row(const CaseInfo& info) {
  if (info.rated_lines == 0) return info_row("Ratings", "no line in service has one");
  return info_row(
      "Ratings",
      fmt::format("{} in service rated; {} with an emergency rating above normal, {} with STE above LTE",
                  counted(info.rated_lines, "line"), grouped(info.emergency_lines), grouped(info.ste_lines)));
}

std::string series_rows(const CaseInfo& info) {
  if (!info.span) return info_row("Series", info.series == 0 ? "none" : grouped(info.series));
  const CaseInfo::Span& span = *info.span;
  const auto extreme = [](const CaseInfo::Extreme& at) {
    return megawatts(at.power) + " at " + format_time(at.time);
  };
  return info_row("Series", fmt::format("{}, from {} to {} in steps of {}", grouped(info.series),
                                        format_time(span.start), format_time(span.end),
                                        io::format_duration(span.step))) +
         info_row("Least demand", extreme(span.least_demand)) +
         info_row("Peak demand", extreme(span.peak_demand)) +
         info_row("Least margin", extreme(span.least_margin));
}

}  // namespace

std::string info_text(const std::string& name, const CaseInfo& info) {
  std::string text = fmt::format("{}: {}\n\n", name, info.format) + count_rows(info) + island_rows(info) +
                     rating_row(info) + power_rows(info) + series_rows(info);
  text += info.notes.empty() ? "\nNothing was left out or changed.\n" : "\nLeft out, changed or missing:\n";
  for (const std::string& note : info.notes) text += fmt::format("  - {}\n", note);
  return text;
}

}  // namespace redline::cli

#include "study/runs/case_info.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include "formats/text/cell_text.hpp"
#include "grid/islands.hpp"
#include "redline/error.hpp"
#include "simulation/checks.hpp"
#include "simulation/timeline.hpp"

namespace redline::io {
namespace {

template <class Element>
CaseInfo::Count count_elements(const std::vector<Element>& elements) {
  return {static_cast<int>(elements.size()),
          static_cast<int>(std::ranges::count(elements, true, &Element::in_service))};
}

std::string format_of_case(const CaseFacts& facts, const std::filesystem::path& path) {
  if (facts.raw_version != 0) return fmt::format("PSS/E RAW, version {}", facts.raw_version);
  std::error_code error;
  return std::filesystem::is_directory(path, error) ? "RTS-GMLC" : "MATPOWER";
}

/// By island, and in all.
void add_up_power(const Network& network, double load_scale, CaseInfo& info) {
  std::vector<std::uint8_t> line_on;
  line_on.reserve(network.lines.size());
  for (const Line& line : network.lines) line_on.push_back(line.in_service ? 1 : 0);
  const Islands islands(network, line_on);
  for (const int bus : islands.references()) info.islands.push_back({network.buses[bus].id});
  for (int b = 0; b < std::ssize(network.buses); ++b) {
    const double demand = load_scale * network.buses[b].demand + network.buses[b].shunt;
    ++info.islands[islands.of(b)].buses;
    info.islands[islands.of(b)].demand += demand;
    info.demand += demand;
  }
  for (const Unit& unit : network.units) {
    if (!unit.in_service) continue;
    info.islands[islands.of(unit.bus)].capacity += unit.maximum;
    info.capacity += unit.maximum;
    (unit.renewable ? info.renewable_capacity : info.least_output) +=
        unit.renewable ? unit.maximum : unit.minimum;
  }
  info.idle_buses = static_cast<int>(std::erase_if(info.islands, [](const CaseInfo::Island& island) {
    return island.buses == 1 && island.demand == 0 && island.capacity == 0;
  }));
  std::ranges::stable_sort(info.islands, std::greater(), &CaseInfo::Island::buses);
}

void count_ratings(const Network& network, const std::vector<Ratings>& ratings, CaseInfo& info) {
  info.rated_lines = info.emergency_lines = info.ste_lines = 0;
  for (std::size_t l = 0; l < ratings.size(); ++l) {
    if (!network.lines[l].in_service) continue;
    const auto& [normal, lte, ste] = ratings[l];
    info.rated_lines += normal < kInfinity ? 1 : 0;
    info.emergency_lines += ste > normal ? 1 : 0;
    info.ste_lines += ste > lte ? 1 : 0;
  }
}

double capacity_in(const Network& network, const Conditions& now) {
  double capacity = 0;
  for (std::size_t u = 0; u < network.units.size(); ++u) {
    if (now.unit_on[u] != 0)
      capacity += std::min(now.maximum[u], network.units[u].renewable ? now.available[u] : kInfinity);
  }
  return capacity;
}

CaseInfo::Span walk_series(const Network& network, const Timeline& timeline, const Options& options) {
  const int periods = options.periods.value_or(1);
  CaseInfo::Span span{timeline.time_of(0), timeline.time_of(periods), options.step, {kInfinity}, {-kInfinity},
                      {kInfinity}};
  double shunts = 0;
  for (const Bus& bus : network.buses) shunts += bus.shunt;
  Conditions now = timeline.base();
  for (int period = 0; period < periods; ++period) {
    timeline.fill(period, false, now);
    const Time time = timeline.time_of(period);
    double demand = shunts;
    for (const double at_bus : now.demand) demand += at_bus;
    if (demand < span.least_demand.power) span.least_demand = {demand, time};
    if (demand > span.peak_demand.power) span.peak_demand = {demand, time};
    if (const double margin = capacity_in(network, now) - demand;
        period == 0 || margin < span.least_margin.power)
      span.least_margin = {margin, time};
  }
  return span;
}

/// Unless a number of periods is asked for, it looks at all of the series, at the step of the finest.
void follow_time(Study& study, Options options, CaseInfo& info) {
  study.default_length.reset();
  Duration finest = Duration::max();
  for (const Series& series : study.series) {
    if (series.values.size() > 1) finest = std::min(finest, series.step);
  }
  if (!options.periods && finest != Duration::max()) options.step = finest;
  options = resolve_options(study, options);
  const Timeline timeline(study, options);
  Conditions first = timeline.base();
  timeline.fill(0, false, first);
  count_ratings(study.network, first.ratings, info);
  if (!study.series.empty()) info.span = walk_series(study.network, timeline, options);
}

}  // namespace

bool shapes_info(std::string_view option) {
  constexpr std::array<std::string_view, 18> kOptions = {
      "case",     "series",  "units",      "ratings",           "must-take", "start",
      "periods",  "step",    "load-scale", "emergency-factors", "forecast",  "commit",
      "reserves", "storage", "interfaces", "time-limits",       "security",  "uncertainty"};
  return std::ranges::count(kOptions, option) > 0;
}

CaseInfo describe_case(CaseSurvey survey, const StudySettings& settings) {
  Study& study = survey.study;
  Network& network = study.network;
  for (const Series& series : study.series) {
    if (series.quantity == Quantity::available) network.units[series.element].renewable = true;
  }
  std::set<std::string_view> areas;
  for (const Bus& bus : network.buses) {
    if (!bus.area.empty()) areas.insert(bus.area);
  }
  CaseInfo info{
      .format = format_of_case(survey.facts, settings.files.case_path),
      .buses = static_cast<int>(network.buses.size()),
      .areas = static_cast<int>(areas.size()),
      .lines = count_elements(network.lines),
      .units = count_elements(network.units),
      .links = count_elements(network.links),
      .stores = count_elements(network.stores),
      .reserves = static_cast<int>(network.reserves.size()),
      .interfaces = static_cast<int>(network.interfaces.size()),
      .contingencies = static_cast<int>(study.contingencies.size() + study.named_contingencies.size()),
      .units_without_cost = static_cast<int>(std::ranges::count(survey.facts.lacks_cost, true)),
      .series = static_cast<int>(study.series.size()),
      .notes = study.notes};
  add_up_power(network, settings.options.load_scale, info);
  try {
    follow_time(study, settings.options, info);
  } catch (const InputError& error) {
    // The rest is still worth seeing, and may show why.
    std::vector<Ratings> ratings(network.lines.size());
    std::ranges::transform(network.lines, ratings.begin(), &Line::ratings);
    count_ratings(network, ratings, info);
    info.notes.push_back(fmt::format("A run would stop: {}.", error.what()));
  }
  return info;
}

std::string units_template(const CaseSurvey& survey) {
  const Network& network = survey.study.network;
  const auto limit = [](double power) { return std::isfinite(power) ? fmt::format("{}", power) : ""; };
  std::string table = "unit,linear_cost,quadratic_cost,no_load_cost,pmin,pmax,ramp,fuel,renewable,notes\n";
  for (const Unit& unit : network.units) {
    const Bus& bus = network.buses[unit.bus];
    const std::string remark = fmt::format("bus {}{}{}{}", bus.id, bus.name.empty() ? "" : " ", bus.name,
                                           unit.in_service ? "" : " (out of service)");
    table +=
        fmt::format("{},,,,{},{},,{},,{}\n", text_cell(unit.id), unit.renewable ? "" : limit(unit.minimum),
                    limit(unit.maximum), text_cell(unit.fuel), text_cell(remark));
  }
  return table;
}

}  // namespace redline::io

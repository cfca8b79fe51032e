#include "formats/pglib_uc/pglib_uc.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "formats/pglib_uc/json_fields.hpp"
#include "formats/text/file_format.hpp"
#include "formats/text/text.hpp"

namespace redline::io {
namespace {

using commitment::Curve;
using commitment::Generator;

constexpr int kMostCommitHours = 31 * 24;
constexpr double kLargestPower = 1e7;  // MW
/// The share by which two outputs, or two slopes, may be out of order because the file rounded them.
constexpr double kOutputRounding = 1e-5;
constexpr double kSlopeRounding = 1e-3;
constexpr double kNoWidth = 1e-7;  // MW
/// What an unmet MW is charged during the search, in typical prices.
constexpr double kUnmetPrice = 1000;

bool is_at_most(double a, double b) { return a <= b + kOutputRounding * std::max(b, 1.0); }

Curve read_production(JsonFields& unit) {
  Curve curve{unit.amount("power_output_minimum"), unit.amount("power_output_maximum")};
  unit.require(curve.maximum <= kLargestPower, "power_output_maximum", "is too large");
  unit.require(curve.minimum <= curve.maximum, "power_output_minimum", "is above power_output_maximum");
  std::vector<JsonFields> points = unit.list("piecewise_production");
  double output = points[0].amount("mw"), cost = curve.cost = points[0].number("cost");
  unit.require(is_at_most(output, curve.minimum) && is_at_most(curve.minimum, output), "piecewise_production",
               "must begin at power_output_minimum");
  for (JsonFields& point : std::span(points).subspan(1)) {
    const double width = point.amount("mw") - output, rise = point.number("cost") - cost;
    output = point.amount("mw");
    cost = point.number("cost");
    point.require(is_at_most(output - width, output), "mw", "is below that of the entry before");
    if (width <= kNoWidth) {
      point.require(std::abs(rise) <= kSlopeRounding * std::abs(cost), "cost", "differs at the same mw");
      continue;
    }
    const double last = curve.segments.empty() ? rise / width : curve.segments.back().price;
    const double rounding = kSlopeRounding * std::abs(last * width) + kOutputRounding * std::abs(cost);
    point.require(rise >= last * width - rounding, "cost",
                  "rises more slowly than before, and costs must be convex");
    curve.segments.push_back({width, rise / width});
  }
  unit.require(is_at_most(output, curve.maximum) && is_at_most(curve.maximum, output), "piecewise_production",
               "must end at power_output_maximum");
  std::ranges::stable_sort(curve.segments, {}, &Curve::Segment::price);
  return curve;
}

void read_start_costs(JsonFields& unit, Generator& generator) {
  for (JsonFields& entry : unit.list("startup")) {
    const Generator::StartCost step{static_cast<double>(entry.count("lag")), entry.amount("cost")};
    if (generator.start_costs.empty()) {
      entry.require(step.hours_off <= generator.min_down, "lag",
                    "is above time_down_minimum, which leaves the earliest starts without a cost");
    } else {
      entry.require(step.hours_off > generator.start_costs.back().hours_off, "lag",
                    "must rise from entry to entry");
      entry.require(step.cost >= generator.start_costs.back().cost, "cost",
                    "is below that of a hotter start");
    }
    generator.start_costs.push_back(step);
  }
}

// The ramps bound the output above the minimum, so they hold in a start and a stop too.
void read_ramps(JsonFields& unit, Generator& generator) {
  const double minimum = generator.curves[0].minimum;
  const auto read_limit = [&](const std::string& key) {
    const double limit = unit.amount(key);
    unit.require(is_at_most(minimum, limit), key, "is below power_output_minimum");
    return limit;
  };
  generator.ramp_up = unit.amount("ramp_up_limit");
  generator.ramp_down = unit.amount("ramp_down_limit");
  generator.start_limit = std::min(read_limit("ramp_startup_limit"), minimum + generator.ramp_up);
  generator.stop_limit = read_limit("ramp_shutdown_limit");
  generator.stop_output = minimum + generator.ramp_down;
}

void read_initial_state(JsonFields& unit, Generator& generator) {
  const bool on = unit.flag("unit_on_t0");
  const int up = unit.count("time_up_t0"), down = unit.count("time_down_t0");
  const double output = unit.amount("power_output_t0");
  generator.before = on ? Generator::Before::on : Generator::Before::off;
  generator.hours_before = on ? up : down;
  generator.hours_owed = std::max(on ? generator.min_up - up : generator.min_down - down, 0);
  if (!on) {
    unit.require(!generator.must_run || down >= generator.min_down, "must_run",
                 "cannot hold, since the unit has not yet been off for time_down_minimum");
    return;
  }
  const Curve& curve = generator.curves[0];
  unit.require(down == 0, "time_down_t0", "must be 0 for a unit that is on");
  unit.require(is_at_most(output, curve.maximum), "power_output_t0", "is above power_output_maximum");
  unit.require(is_at_most(curve.minimum, output + generator.ramp_up), "power_output_t0",
               "is more than ramp_up_limit below power_output_minimum");
  generator.output_before = output;
}

Generator read_thermal_unit(const std::string& name, JsonFields& unit) {
  Generator generator{.name = name, .curves = {read_production(unit)}, .offers = {{.rows = {0}}}};
  generator.pglib_rules = true;
  generator.must_run = unit.flag("must_run");
  generator.min_up = std::max(unit.count("time_up_minimum"), 1);
  generator.min_down = std::max(unit.count("time_down_minimum"), 1);
  read_start_costs(unit, generator);
  read_ramps(unit, generator);
  read_initial_state(unit, generator);
  return generator;
}

PglibUcCase::Renewable read_renewable_unit(const std::string& name, JsonFields& unit, int hours) {
  PglibUcCase::Renewable renewable{name, unit.amounts("power_output_minimum", hours),
                                   unit.amounts("power_output_maximum", hours)};
  for (int t = 0; t < hours; ++t) {
    if (is_at_most(renewable.minimum[t], renewable.maximum[t]) && renewable.maximum[t] <= kLargestPower)
      continue;
    unit.require(false, fmt::format("power_output_maximum in period {}", t + 1),
                 renewable.maximum[t] > kLargestPower ? "is too large" : "is below power_output_minimum");
  }
  return renewable;
}

void pose_hours(std::span<const double> reserves, PglibUcCase& read) {
  commitment::Problem& problem = read.problem;
  problem.reserves = 1;
  problem.rows_are_hard = true;
  problem.scarcity_price = kUnmetPrice * commitment::typical_price(problem.generators);
  const auto one_bus = std::make_shared<const std::vector<double>>(1, 1.0);
  for (std::size_t t = 0; t < reserves.size(); ++t) {
    double least = 0, most = 0;
    for (const PglibUcCase::Renewable& renewable : read.renewables) {
      least += renewable.minimum[t];
      most += renewable.maximum[t];
    }
    problem.hours.push_back({.rows = {{reserves[t], problem.scarcity_price},
                                      {read.demand[t] - least, problem.scarcity_price, true, one_bus}},
                             .flows = {{.width = std::max(most - least, 0.0)}}});
  }
}

}  // namespace

PglibUcCase parse_pglib_uc(const TextFile& file) {
  if (!trim(file.text).starts_with('{')) refuse_other_format(file, FileFormat::json);
  const nlohmann::ordered_json document = parse_json(file);
  JsonFields top(document, file.name, "");
  top.require(top.has("thermal_generators"), "thermal_generators",
              "is missing, so this is not a PGLib-UC case");
  const int hours = top.count("time_periods");
  top.require(hours >= 1 && hours <= kMostCommitHours, "time_periods",
              fmt::format("must be from 1 to {}", kMostCommitHours));
  PglibUcCase read{.demand = top.amounts("demand", hours)};
  const std::vector<double> reserves = top.amounts("reserves", hours);
  top.require(std::ranges::max(read.demand) <= kLargestPower, "demand", "is too large");
  top.require(std::ranges::max(reserves) <= kLargestPower, "reserves", "is too large");

  std::set<std::string> unread, names = {"time"};
  const auto finish_unit = [&](const std::string& name, const JsonFields& unit) {
    unit.require(names.insert(name).second, "its name", "is that of another column of the results");
    unit.list_unread(unread);
  };
  for (auto& [name, unit] : top.members("thermal_generators", "thermal unit")) {
    read.problem.generators.push_back(read_thermal_unit(name, unit));
    finish_unit(name, unit);
  }
  top.require(!read.problem.generators.empty(), "thermal_generators", "holds no unit");
  for (auto& [name, unit] : top.members("renewable_generators", "renewable unit")) {
    read.renewables.push_back(read_renewable_unit(name, unit, hours));
    finish_unit(name, unit);
  }
  pose_hours(reserves, read);

  top.list_unread(unread);
  unread.erase("name");  // it repeats the unit's key
  for (const std::string& key : unread)
    read.warnings.push_back(
        fmt::format("{}: the key {} is not PGLib-UC's, and is ignored", file.name, in_quotes(key)));
  return read;
}

}  // namespace redline::io

#include "formats/uncertainty/uncertainty_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>

#include "formats/text/text.hpp"
#include "formats/uncertainty/selection.hpp"

namespace redline::io {
namespace uncertainty {
namespace {

constexpr double kLargestNumber = std::numeric_limits<double>::max();
constexpr const char* kNoRates =
    "the case has no outage rates; only an RTS-GMLC folder can, in the columns MTTF Hr and MTTR Hr of "
    "gen.csv "
    "or Perm OutRate and Duration of branch.csv";

std::vector<std::string> keys_for(bool has_fuel, std::vector<std::string> keys) {
  keys.insert(keys.end(), {"ids", "area"});
  if (has_fuel) keys.emplace_back("fuel");
  return keys;
}

/// A line or link is in the area of its from-bus.
template <class Element>
std::vector<Candidate> candidates_among(const std::vector<Element>& elements, const Network& network) {
  std::vector<Candidate> candidates;
  for (int k = 0; const Element& element : elements) {
    if constexpr (requires { element.from; })
      candidates.push_back({element.id, network.buses[element.from].area, "", true, k++});
    else
      candidates.push_back({element.id, network.buses[element.bus].area, element.fuel, true, k++});
  }
  return candidates;
}

std::set<int> elements_with(Quantity quantity, const Study& study) {
  std::set<int> elements;
  for (const Series& series : study.series) {
    if (series.quantity == quantity) elements.insert(series.element);
  }
  return elements;
}

Selection loads_of(const Study& study) {
  const std::set<int> with_series = elements_with(Quantity::bus_load, study);
  std::vector<Candidate> buses;
  for (int b = 0; const Bus& bus : study.network.buses) {
    buses.push_back(
        {bus.id, bus.area, "", bus.demand != 0 || bus.reactive_demand != 0 || with_series.contains(b), b});
    ++b;
  }
  return {"bus", std::move(buses)};
}

Selection renewables_of(const Study& study) {
  const std::set<int> with_series = elements_with(Quantity::available, study);
  std::vector<Candidate> units = candidates_among(study.network.units, study.network);
  std::erase_if(units, [&](const Candidate& unit) {
    return !study.network.units[unit.index].renewable && !with_series.contains(unit.index);
  });
  return {"renewable unit", std::move(units)};
}

Selection generators_of(const Study& study) {
  const std::set<int> with_series = elements_with(Quantity::available, study);
  std::vector<Candidate> units = candidates_among(study.network.units, study.network);
  for (Candidate& unit : units)
    unit.is_usual = study.network.units[unit.index].maximum > 0 || with_series.contains(unit.index);
  return {"unit", std::move(units)};
}

OutageTimes read_outage_times(const Section& section) {
  constexpr Section::Range kTime{ForcedOutage::kShortestHours, kLargestNumber, "a time of a second or more"};
  std::vector<const char*> given;
  for (const char* key : {"mttf_hours", "forced_outage_rate", "failures_per_year"}) {
    if (section.has(key)) given.push_back(key);
  }
  if (given.size() != 1) {
    section.fail(
        given.empty() ? "" : given.back(),
        section.heading() + " needs exactly one of mttf_hours, forced_outage_rate and failures_per_year");
  }
  const std::string_view key = given[0];
  const double value =
      section.number(key, key == "mttf_hours" ? kTime
                          : key == "forced_outage_rate"
                              ? Section::Range{0, std::nextafter(1.0, 0.0), "a share from 0 to below 1"}
                              : Section::Range{0, kLargestNumber, "finite and not negative"});
  // What never fails needs no time to repair.
  const double repair = section.number("mttr_hours", kTime, value == 0 ? std::optional(0.0) : std::nullopt);
  const double failure = key == "mttf_hours"           ? value
                         : key == "forced_outage_rate" ? hours_to_failure_at(value, repair)
                                                       : hours_between(value);
  if (failure < ForcedOutage::kShortestHours)
    section.fail(key, "that leaves under a second between failures");
  return {failure, repair};
}

/// The case's own rates come before a default, and after any section that chooses.
void add_outages(const std::vector<Section>& sections, Selection selection, bool has_fuel,
                 const std::map<std::string, OutageTimes>& in_case, std::vector<ForcedOutage>& outages) {
  std::vector<OutageTimes> by_section;
  for (const Section& section : sections) {
    section.allow_only(
        keys_for(has_fuel, {"mttf_hours", "forced_outage_rate", "failures_per_year", "mttr_hours"}));
    by_section.push_back(read_outage_times(section));
    selection.add(section);
  }
  for (std::size_t k = 0; k < selection.candidates().size(); ++k) {
    const std::string& id = selection.candidates()[k].id;
    const Selection::Choice choice = selection.choice_for(k);
    OutageTimes times = choice.section < 0 ? OutageTimes() : by_section[choice.section];
    if (choice.specificity <= Selection::kDefault && in_case.contains(id)) times = in_case.at(id);
    if (times.hours_to_failure < kInfinity)
      outages.push_back({id, times.hours_to_failure, times.hours_to_repair});
  }
}

std::vector<ForcedOutage> outages_of(const std::optional<Section>& parent, const Study& study,
                                     const CaseOutages& in_case) {
  const auto under = [&](const char* key) { return parent ? parent->sections(key) : std::vector<Section>(); };
  const Network& network = study.network;
  std::vector<ForcedOutage> outages;
  add_outages(under("units"), generators_of(study), true, in_case.units, outages);
  add_outages(under("lines"), {"line", candidates_among(network.lines, network)}, false, in_case.lines,
              outages);
  add_outages(under("links"), {"link", candidates_among(network.links, network)}, false, in_case.links,
              outages);
  add_outages(under("stores"), {"store", candidates_among(network.stores, network)}, true, in_case.units,
              outages);
  return outages;
}

/// A key at the top of the file, and the fuels that it implies.
struct FactorHeading {
  const char* key;
  std::vector<std::string> fuels = {};
};

void add_factors(const Section& top, const std::vector<FactorHeading>& headings, RandomFactor::Of of,
                 Selection selection, std::vector<RandomFactor>& factors) {
  constexpr Section::Range kDeviation{0, RandomFactor::kLargestDeviation,
                                      "a share from 0 to 1, such as 0.05 for 5%"};
  constexpr Section::Range kHours{ForcedOutage::kShortestHours, RandomFactor::kLongestHours,
                                  "a time from a second to 8760 hours"};
  std::vector<RandomFactor> by_section;
  for (const auto& [key, fuels] : headings) {
    for (const Section& section : top.sections(key)) {
      section.allow_only(
          keys_for(of == RandomFactor::Of::available, {"deviation", "time_constant_hours", "correlation"}));
      const double deviation = section.number("deviation", kDeviation);
      // What does not vary needs no time constant.
      const double hours =
          section.number("time_constant_hours", kHours, deviation == 0 ? std::optional(1.0) : std::nullopt);
      by_section.push_back(
          {of, 0, deviation, hours, section.number("correlation", {0, 1, "from 0 to 1"}, 0)});
      selection.add(section, fuels);
    }
  }
  for (std::size_t k = 0; k < selection.candidates().size(); ++k) {
    if (const int section = selection.choice_for(k).section; section >= 0)
      factors.emplace_back(by_section[section]).element = selection.candidates()[k].index;
  }
}

}  // namespace
}  // namespace uncertainty

Uncertainty parse_uncertainty(const TextFile& file, const Study& study,
                              const std::function<CaseOutages()>& read_case) {
  using namespace uncertainty;
  const toml::table root = parse_toml(file);
  const Section top(file, root);
  top.allow_only({"seed", "outages", "ratings", "load", "wind", "sun", "renewables"});
  Uncertainty read{.seed = top.count("seed")};

  if (const std::optional<Section> outages = top.single_section("outages")) {
    outages->allow_only({"case", "units", "lines", "links", "stores"});
    const CaseOutages in_case = outages->flag("case") ? read_case() : CaseOutages();
    if (outages->flag("case") && outages_of({}, study, in_case).empty()) outages->fail("case", kNoRates);
    read.outages = outages_of(outages, study, in_case);
  }
  using Of = RandomFactor::Of;
  add_factors(top, {{"ratings"}}, Of::ratings, {"line", candidates_among(study.network.lines, study.network)},
              read.factors);
  add_factors(top, {{"load"}}, Of::load, loads_of(study), read.factors);
  add_factors(top, {{"wind", {"wind"}}, {"sun", {"solar", "sun", "pv"}}, {"renewables"}}, Of::available,
              renewables_of(study), read.factors);
  if (read.empty())
    fail_at(file.name, 0, "it makes nothing random; add a section such as [outages.units] or [load]");
  return read;
}

Uncertainty uncertainty_of_case(const std::string& name, const Study& study, const CaseOutages& rates) {
  Uncertainty read{uncertainty::outages_of({}, study, rates)};
  if (read.empty())
    fail_at(name, 0, std::string(uncertainty::kNoRates) + "; give --uncertainty a file of rates");
  return read;
}

}  // namespace redline::io

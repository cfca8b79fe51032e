#include "formats/matpower/dormant_faults.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "redline/error.hpp"

namespace redline::io::matpower {
namespace {

/// The name of the input by which an edit puts the element in service or widens its limits, or null.
const char* waking_input(Quantity quantity, int k, const Conditions& scheduled, const Conditions& edited) {
  switch (quantity) {
    case Quantity::unit_status:
      return edited.unit_on[k] != 0 ? "unit_on" : nullptr;
    case Quantity::line_status:
      return edited.line_on[k] != 0 ? "line_on" : nullptr;
    case Quantity::link_status:
      return edited.link_on[k] != 0 ? "link_on" : nullptr;
    case Quantity::unit_minimum:
      return edited.minimum[k] < scheduled.minimum[k] ? "minimum" : nullptr;
    case Quantity::unit_maximum:
      return edited.maximum[k] > scheduled.maximum[k] || edited.maximum[k] < scheduled.minimum[k] ? "maximum"
                                                                                                  : nullptr;
    default:
      return nullptr;
  }
}

[[noreturn]] void fail_woken(const std::string& fault, std::string_view cause) {
  throw InputError(fmt::format("{} (it matters because of {})", fault, cause));
}

}  // namespace

void DormantFaults::add_out_of_service(Quantity status, int element, std::string_view id,
                                       const std::string& fault) {
  woken_by_[{status, element}] = fault;
  blanked_.add(id);
  if (first_fault_.empty()) first_fault_ = fault;
}

void DormantFaults::add_cost_beyond_limits(int unit, const std::string& fault) {
  for (const Quantity frees : {Quantity::available, Quantity::unit_minimum, Quantity::unit_maximum})
    woken_by_[{frees, unit}] = fault;
}

void DormantFaults::require_dormant(std::span<const Series> all) const {
  for (const Series& series : all) {
    const auto found = woken_by_.find({series.quantity, series.element});
    if (found == woken_by_.end()) continue;
    const bool is_status = series.quantity == Quantity::unit_status ||
                           series.quantity == Quantity::line_status ||
                           series.quantity == Quantity::link_status;
    if (is_status && std::ranges::none_of(series.values, [](double on) { return on > 0; })) continue;
    fail_woken(found->second, series.origin);
  }
}

void DormantFaults::require_dormant(const Conditions& scheduled, const Conditions& edited) const {
  for (const auto& [target, fault] : woken_by_) {
    if (const char* input = waking_input(target.first, target.second, scheduled, edited))
      fail_woken(fault, fmt::format("the change to `{}`", input));
  }
}

void DormantFaults::require_dormant_as_renewable(int unit) const {
  const auto found = woken_by_.find({Quantity::available, unit});
  if (found != woken_by_.end()) fail_woken(found->second, "`renewables`");
}

void DormantFaults::report(std::vector<std::string>& notes) const {
  blanked_.note(notes, "Elements that are out of service and have bad data are left blank");
  if (!first_fault_.empty()) notes.back() += " The first: " + first_fault_ + ".";
}

}  // namespace redline::io::matpower

#include "formats/matpower/dormant_faults.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "redline/error.hpp"

namespace redline::io::matpower {

void DormantFaults::add_out_of_service(Quantity status, int element, std::string_view id,
                                       const std::string& fault) {
  woken_by_[{status, element}] = fault;
  blanked_.add(id);
  if (first_fault_.empty()) first_fault_ = fault;
}

void DormantFaults::add_fixed_output(int unit, const std::string& fault) {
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
    throw InputError(fmt::format("{} (it matters because of {})", found->second, series.origin));
  }
}

void DormantFaults::report(std::vector<std::string>& notes) const {
  blanked_.note(notes, "Elements that are out of service and have bad data are left blank");
  if (!first_fault_.empty()) notes.back() += " The first: " + first_fault_ + ".";
}

}  // namespace redline::io::matpower

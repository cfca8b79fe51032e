#include "simulation/outages.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <unordered_map>

#include "redline/error.hpp"

namespace redline {

ElementStatus find_status(const Network& network, std::string_view id, std::string_view asker) {
  std::optional<ElementStatus> status;
  const auto look_among = [&](const auto& elements, std::vector<std::uint8_t> Conditions::*flags) {
    const auto found = std::ranges::find_if(elements, [id](const auto& each) { return each.id == id; });
    if (found == elements.end()) return;
    if (status) throw InputError(fmt::format("{}: more than one element is called '{}'", asker, id));
    status = ElementStatus{flags, static_cast<int>(found - elements.begin())};
  };
  look_among(network.lines, &Conditions::line_on);
  look_among(network.links, &Conditions::link_on);
  look_among(network.units, &Conditions::unit_on);
  look_among(network.stores, &Conditions::store_on);
  if (!status) {
    throw InputError(fmt::format("{}: no line, link{} is called '{}'", asker,
                                 network.stores.empty() ? " or unit" : ", unit or store", id));
  }
  return *status;
}

std::vector<ElementStatus> find_statuses(const Network& network, const std::vector<ForcedOutage>& outages) {
  if (outages.empty()) return {};
  std::unordered_map<std::string_view, std::size_t> by_id(outages.size());
  for (const ForcedOutage& outage : outages) {
    if (!by_id.emplace(outage.id, by_id.size()).second)
      throw InputError(fmt::format("--uncertainty: '{}' has two forced outages", outage.id));
  }
  std::vector<ElementStatus> statuses(outages.size());
  std::vector<int> matches(outages.size());
  const auto look_among = [&](const auto& elements, std::vector<std::uint8_t> Conditions::*flags) {
    for (int k = 0; k < std::ssize(elements); ++k) {
      const auto found = by_id.find(elements[k].id);
      if (found == by_id.end()) continue;
      statuses[found->second] = {flags, k};
      ++matches[found->second];
    }
  };
  look_among(network.lines, &Conditions::line_on);
  look_among(network.links, &Conditions::link_on);
  look_among(network.units, &Conditions::unit_on);
  look_among(network.stores, &Conditions::store_on);
  for (std::size_t k = 0; k < outages.size(); ++k) {
    if (matches[k] == 1) continue;
    throw InputError(fmt::format("--uncertainty: {} line, link, unit or store is called '{}'",
                                 matches[k] == 0 ? "no" : "more than one", outages[k].id));
  }
  return statuses;
}

void LastingOutages::add(ElementStatus status) {
  if (std::ranges::find(held_, status) == held_.end()) held_.push_back(status);
}

void LastingOutages::apply_to(Conditions& conditions) const {
  for (const ElementStatus status : held_) status.take_out(conditions);
}

}  // namespace redline

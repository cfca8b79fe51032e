// Elements that are out of service: how one is named, and the outages that last until they are undone.
#pragma once

#include <string_view>
#include <vector>

#include "redline/grid/series.hpp"
#include "redline/simulation/uncertainty.hpp"

namespace redline {

/// Where Conditions say whether one line, link, unit or store is in service.
struct ElementStatus {
  std::vector<std::uint8_t> Conditions::*flags;
  int element;

  [[nodiscard]] std::uint8_t& in(Conditions& conditions) const { return (conditions.*flags)[element]; }
  [[nodiscard]] std::uint8_t in(const Conditions& conditions) const { return (conditions.*flags)[element]; }
  /// These two see to a synchronous condenser as well, which runs although its unit is not on.
  void take_out(Conditions& conditions) const {
    in(conditions) = 0;
    if (may_condense(conditions)) conditions.condensing[element] = 0;
  }
  void copy(const Conditions& from, Conditions& to) const {
    in(to) = in(from);
    if (may_condense(to)) to.condensing[element] = from.condensing[element];
  }
  [[nodiscard]] bool may_condense(const Conditions& conditions) const {
    return flags == &Conditions::unit_on && !conditions.condensing.empty();
  }
  bool operator==(const ElementStatus&) const = default;
};

/// Throws InputError, with `asker` in front of the cause, unless exactly one element has that id.
ElementStatus find_status(const Network& network, std::string_view id, std::string_view asker);
/// The same for each of them, in one pass. No element may have two.
std::vector<ElementStatus> find_statuses(const Network& network, const std::vector<ForcedOutage>& outages);

class LastingOutages {
 public:
  void add(ElementStatus status);
  void remove(ElementStatus status) { std::erase(held_, status); }
  [[nodiscard]] const std::vector<ElementStatus>& held() const { return held_; }
  void apply_to(Conditions& conditions) const;

 private:
  std::vector<ElementStatus> held_;
};

}  // namespace redline

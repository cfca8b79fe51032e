// What a contingency does to the injections, before any flow is worked out.
//
// A line that is lost leaves its flow as a surplus at one end and a deficit at the other. A unit leaves a
// deficit of its output. So the change is linear in a few quantities of the dispatch, each with a fixed
// pattern of injections. In each part of the grid that is left, the units then pick up whatever does not
// balance.
#pragma once

#include <optional>

#include "grid/dc/power_flow.hpp"
#include "redline/grid/series.hpp"

namespace redline {

/// One quantity of a period, and the MW that are injected for each MW of it.
struct Source {
  enum class Of { flow, unit, store, link, load, one };  ///< a load is a demand less what is shed
  Of of = Of::one;
  int element = 0;
  /// By *point*: a bus, or else the number of buses plus an island. That stands for all of the island's units
  /// that are on, each by its weight, and keeps the pattern of a unit's loss to a few entries.
  std::vector<Weight> injections;
};

/// The units that pick up what is lost.
struct Pickers {
  Pickers(const Network& network, const Islands& islands, std::span<const std::uint8_t> unit_on);

  struct Member {
    int unit, bus;
    double weight;
  };
  std::vector<std::vector<Member>> by_island;
};

struct Disturbance {
  /// A part of the grid that must be able to stand alone, which depends on the period.
  struct Remnant {
    std::vector<int> buses, units;  ///< of the units, those that are left on
    bool is_dark = false;           ///< it has no picker, and so must have no demand
  };

  /// None if some part cannot balance, whatever the demand. `now` says what is in service.
  static std::optional<Disturbance> of(const Contingency& contingency, const Network& network,
                                       const Conditions& now, const Islands& islands, const Pickers& pickers);
  [[nodiscard]] bool balances(const Contingency& contingency, const Network& network,
                              const Conditions& now) const;

  std::vector<Source> sources;
  /// The lost lines, but for just enough to hold the parts together. Each part balances, so those carry
  /// nothing.
  std::vector<int> cut;
  std::vector<int> lost_ties;
  std::vector<int> unwatched;  ///< sorted: the lines that are lost, or dark
  std::vector<Remnant> remnants;
};

}  // namespace redline

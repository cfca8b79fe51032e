// Every way to move power at a price, as one flat list of bounded variables:
//
//   | segments of the units' cost curves | HVDC links | shedding by bus | spill by bus |
//
// A convex cost curve fills its segments in order by itself, so it needs no rows. A unit's first segment is
// its output up to the first kink; each later one is what it adds beyond its own kink.
#pragma once

#include <vector>

#include "linalg/vector.hpp"
#include "redline/dispatch/settings.hpp"
#include "redline/grid/network.hpp"

namespace redline::dispatch {

using linalg::Vector;

struct Offers {
  Offers(const Network& network, const DispatchSettings& settings);

  [[nodiscard]] int size() const { return cost.size(); }
  [[nodiscard]] bool is_link(int offer) const { return offer >= first_link && offer < end_of_links; }
  /// The sum of a unit's segments.
  [[nodiscard]] double output(int unit, const Vector& x) const {
    double sum = 0;
    for (int j = first_segment[unit]; j < first_segment[unit + 1]; ++j) sum += x[j];
    return sum;
  }

  // Offer j costs cost x + curvature x^2 / 2 and injects gain x at its bus. A link also injects at its far
  // end.
  Vector cost, curvature, gain;
  Vector net_gain;  // to the whole grid
  std::vector<int> bus;

  // A segment is clamp(output, from, to) - origin.
  Vector from, to, origin;
  std::vector<int> unit_of;        // by segment
  std::vector<int> first_segment;  // by unit, and one more

  // Shedding and spill begin on whole packs; the offers in the gaps are fixed at zero.
  int first_link = 0, end_of_links = 0, first_shed = 0, first_spill = 0;
};

}  // namespace redline::dispatch

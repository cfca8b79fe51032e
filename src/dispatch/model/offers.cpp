#include "dispatch/model/offers.hpp"

namespace redline::dispatch {

Offers::Offers(const Network& network, const DispatchSettings& settings) {
  const int buses = static_cast<int>(network.buses.size());
  first_segment.push_back(0);
  for (const Unit& each : network.units) {
    first_segment.push_back(first_segment.back() + static_cast<int>(each.cost.kinks.size()) + 1);
  }
  first_link = first_segment.back();
  end_of_links = first_link + static_cast<int>(network.links.size());
  first_shed = linalg::round_up_to_lanes(end_of_links);
  first_spill = first_shed + linalg::round_up_to_lanes(buses);
  const int count = first_spill + linalg::round_up_to_lanes(buses);
  for (Vector* part : {&cost, &curvature, &gain, &net_gain}) part->assign(count, 0);
  for (Vector* part : {&from, &to, &origin}) part->assign(first_link, 0);
  bus.assign(count, 0);
  unit_of.resize(first_link);

  const auto place = [&](int offer, int at, double injects, double price) {
    bus[offer] = at;
    gain[offer] = injects;
    net_gain[offer] = is_link(offer) ? 0 : injects;
    cost[offer] = price;
  };
  for (int u = 0; u < std::ssize(network.units); ++u) {
    const Unit& each = network.units[u];
    const CostCurve& curve = each.cost;
    // Curtailment is charged on all that is available, and refunded on what is used.
    double slope = curve.linear - (each.renewable ? settings.curtail_cost : 0);
    for (int k = 0, j = first_segment[u]; j < first_segment[u + 1]; ++k, ++j) {
      from[j] = k > 0 ? curve.kinks[k - 1].at : -kInfinity;
      to[j] = k < std::ssize(curve.kinks) ? curve.kinks[k].at : kInfinity;
      origin[j] = k > 0 ? from[j] : 0;
      slope += k > 0 ? curve.kinks[k - 1].rise : 0;
      unit_of[j] = u;
      curvature[j] = 2 * curve.quadratic;
      place(j, each.bus, 1, slope + curvature[j] * origin[j]);
    }
  }
  for (int j = first_link; j < end_of_links; ++j) place(j, network.links[j - first_link].from, -1, 0);
  for (int b = 0; b < buses; ++b) {
    place(first_shed + b, b, 1, settings.shed_cost);
    place(first_spill + b, b, -1, settings.spill_cost);
  }
}

}  // namespace redline::dispatch

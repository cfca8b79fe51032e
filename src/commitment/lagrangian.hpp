// The Lagrangian relaxation. With a price y on each system row, and a price on each ramp between two hours,
//
//   L(y) = y'need + the sum over generators, stores and flows of the least that each can make
//          its cost less its earnings at y.
//
// L(y) is at most the cost of any schedule, whatever the prices, so its highest value is a proved bound. It
// is concave, and what the rows lack at y is a subgradient. We climb by Adam's rule (Kingma and Ba, 2015):
// each price moves by its average subgradient over its root mean square, so rows of any size move alike.
#pragma once

#include "commitment/budget.hpp"
#include "commitment/tuning.hpp"
#include "commitment/units/unit_model.hpp"

namespace redline::commitment {

struct Relaxation {
  double bound = -kInfinity;
  Prices prices;      ///< that give the bound
  Schedule schedule;  ///< the units' own choices at those prices, which need not meet the rows
  std::vector<std::vector<double>> unit_costs;  ///< by unit, as UnitModel::cheapest takes them
  std::vector<Supply> from_stores;              ///< by hour, averaged over the last steps
};

/// The best of each of the climb's last `count` stretches, the highest first; fewer if time runs out. Limits
/// that the average of the choices breaks are added to `problem`.
std::vector<Relaxation> relax(Problem& problem, std::span<const UnitModel> units, double typical_price,
                              const Tuning& tuning, const Budget& budget, int count);

}  // namespace redline::commitment

// Seeded grids that are congested and use every kind of element.
#pragma once

#include "redline/grid/network.hpp"
#include "support/random_problems.hpp"

namespace redline::testing {

struct GridShape {
  int buses = 8;
  bool quadratic = false;
  bool ties = false;
};

inline void add_random_line(Dice& dice, int from, int to, Network& network) {
  const double normal = dice.real(25, 90), lte = normal * dice.real(1, 1.3), ste = lte * dice.real(1, 1.2);
  network.lines.push_back({"L" + std::to_string(network.lines.size()), from, to, dice.real(0.02, 0.3),
                           dice.one_in(8) ? Ratings{} : Ratings{normal, lte, ste},
                           dice.one_in(10) ? 0.002 : 0});
}

inline Unit random_unit(Dice& dice, int index, const GridShape& shape) {
  Unit unit{"G" + std::to_string(index), dice.whole(0, shape.buses - 1), dice.real(0, 10),
            dice.real(60, 200)};
  unit.cost = {dice.real(0, 50), dice.real(5, 60),
               shape.quadratic && dice.one_in(2) ? dice.real(0.01, 0.1) : 0};
  if (dice.one_in(2))
    unit.cost.kinks = {{dice.real(15, 30), dice.real(0, 9)}, {dice.real(35, 55), dice.real(0, 9)}};
  if (dice.one_in(2)) unit.ramp = dice.real(0.5, 3);
  unit.renewable = dice.one_in(5);
  return unit;
}

/// Connected: a tree, and half as many lines again.
inline Network random_grid(Dice& dice, const GridShape& shape) {
  Network network;
  const auto near = [&](int bus) { return dice.whole(std::max(bus - 6, 0), bus - 1); };
  for (int bus = 0; bus < shape.buses; ++bus) {
    network.buses.push_back({"B" + std::to_string(bus), dice.one_in(4) ? 0 : dice.real(10, 70)});
    if (bus > 0) add_random_line(dice, near(bus), bus, network);
  }
  for (int k = 0; k < shape.buses / 2; ++k) {
    const int bus = dice.whole(1, shape.buses - 1);
    add_random_line(dice, bus, near(bus), network);
  }
  for (Line& line : network.lines) {
    if (shape.ties && line.shift == 0 && dice.one_in(4)) line.reactance = 0;
  }
  for (int k = 0; k <= shape.buses / 2; ++k) network.units.push_back(random_unit(dice, k, shape));
  network.links.push_back({"DC", 0, shape.buses - 1, -15, 15, 0, dice.one_in(2) ? 0.03 : 0});
  return network;
}

}  // namespace redline::testing

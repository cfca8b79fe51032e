// Studies with commitment, reserves, stores and interfaces, for tests that run them to a folder.
#pragma once

#include "study/runs/run.hpp"
#include "support/random_grids.hpp"

namespace redline::testing {

inline io::LoadedStudy loaded(const Study& study) { return {std::make_shared<Study>(study)}; }

inline io::StudySettings committed_settings(const std::filesystem::path& out, Duration step, int periods) {
  io::StudySettings settings;
  settings.out = out;
  settings.durable = false;
  settings.options.commit = Commit::day_ahead;
  settings.options.step = step;
  settings.options.periods = periods;
  return settings;
}

/// Three buses in a row, for two days. The interface lets 150 MW of `base` through to the town, so `mid` must
/// run for the four hours from each 04:00 and 16:00. `peak` and `spare` are too dear to run.
inline Study town_study() {
  Study study;
  Network& network = study.network;
  network.buses = {{.id = "plant"}, {.id = "town", .demand = 100}, {.id = "farm", .demand = 5}};
  network.lines = {{.id = "main", .from = 0, .to = 1, .reactance = 0.1},
                   {.id = "spur", .from = 1, .to = 2, .reactance = 0.1}};
  network.interfaces = {{"export", {{0, 1}}, -150, 150}};
  network.units = {{"base", 0, 50, 200, {0, 10, 0.01}, 3, false, true, "Coal"},
                   {"mid", 1, 20, 100, {900, 30, 0.02}, 1.5, false, true, "Gas"},
                   {"peak", 1, 5, 50, {2000, 90}, kInfinity, false, true, "Gas"},
                   {"spare", 1, 5, 50, {9000, 200}}};
  network.units[0].commitment.must_run = true;
  network.units[1].commitment = {4, 3, {{0, 100}, {12, 300}}, 20, 60, 60};
  network.units[2].commitment = {.start_costs = {{0, 50}}, .quick_start = true};
  network.stores = {{"battery", 2, 10, 10, 2, 20, 10, 0.9, 0.95, 0.01, 1}};
  constexpr auto kUp = Reserve::Direction::up, kDown = Reserve::Direction::down;
  network.reserves = {{"fast", kUp, 5, 8, 400, {{0, false, 1, 12}, {1, false, 2}, {0, true, 3}}},
                      {"slow", kUp, 10, 10, 300, {{0, false, 0.5}, {1, false, 1.25}}},
                      {"down", kDown, 60, 6, 200, {{0, false, 0.2}, {0, true, 4}}},
                      {"north", kUp, 60, 2, 100, {{0, false, 0.1}}, 1, "zonal"},
                      {"all", kUp, 60, 3, 100, {{0, false, 0.1}}, 1, "zonal"},
                      {"flex", kUp, 20, 1, 100, {{0}}, 1, "", true}};
  Series load{Quantity::bus_load, 1, Time(), std::chrono::hours(1)};
  for (int half_day = 0; half_day < 4; ++half_day)
    load.values.insert(load.values.end(), {100, 102, 104, 110, 195, 230, 225, 190, 108, 106, 103, 101});
  study.series = {load};
  return study;
}

inline void add_random_rules(Dice& dice, Unit& unit) {
  const double start = dice.real(0, 300);
  unit.minimum = dice.one_in(5) ? 0 : dice.real(5, 40);
  unit.cost.constant = dice.real(0, 400);
  unit.commitment = {dice.whole(0, 8) / 2.0,
                     dice.whole(0, 8) / 2.0,
                     {{0, start}, {dice.real(1, 5), start + dice.real(0, 200)}},
                     dice.one_in(3) ? dice.real(0, 50) : 0,
                     dice.one_in(2) ? dice.real(10, 70) : kInfinity,
                     dice.one_in(2) ? dice.real(10, 70) : kInfinity,
                     dice.one_in(6),
                     dice.one_in(2)};
}

inline Store random_store(Dice& dice, int index, int buses) {
  const double least = dice.real(0, 10), most = least + dice.real(5, 80);
  return {"S" + std::to_string(index),
          dice.whole(0, buses - 1),
          dice.one_in(5) ? 0 : dice.real(5, 40),
          dice.real(5, 40),
          least,
          most,
          dice.real(least, most),
          dice.real(0.8, 1),
          dice.real(0.8, 1),
          dice.one_in(2) ? 0.03 : 0,
          dice.one_in(2) ? dice.real(0, 5) : 0};
}

inline void add_random_reserve(Dice& dice, Network& network) {
  Reserve reserve{"R" + std::to_string(network.reserves.size()),
                  dice.one_in(3) ? Reserve::Direction::down : Reserve::Direction::up,
                  dice.one_in(4) ? kInfinity : 5.0 * dice.whole(1, 3), dice.real(0, 40)};
  if (dice.one_in(2)) reserve.shortage_price = dice.real(20, 900);
  reserve.duration = dice.real(0.25, 2);
  reserve.day_ahead_only = dice.one_in(8);
  const auto offer = [&](int holder, bool is_store) {
    if (!reserve.offers.empty() && dice.one_in(3)) return;
    reserve.offers.push_back({holder, is_store, dice.one_in(2) ? dice.real(0, 8) : 0,
                              dice.one_in(3) ? dice.real(2, 20) : kInfinity});
  };
  for (int u = 0; u < std::ssize(network.units); ++u) offer(u, false);
  for (int k = 0; k < std::ssize(network.stores); ++k) offer(k, true);
  if (dice.one_in(4)) {
    reserve.service = reserve.id;
    Reserve zone = reserve;
    zone.id += "zone";
    zone.requirement = dice.real(0, 30);
    zone.offers.resize((zone.offers.size() + 1) / 2);
    network.reserves.push_back(zone);
  }
  network.reserves.push_back(reserve);
}

/// Its series cover `hours`, and its day-ahead forecast of the load is wrong.
inline Study random_operated_study(Dice& dice, int hours) {
  const int buses = dice.whole(3, 7);
  Study study{random_grid(dice, {buses, dice.one_in(3)})};
  Network& network = study.network;
  for (int k = 0; k < 2; ++k)
    network.units.push_back(random_unit(dice, static_cast<int>(network.units.size()), {buses}));
  for (Unit& unit : network.units) add_random_rules(dice, unit);
  for (int k = dice.whole(0, 2); k > 0; --k) network.stores.push_back(random_store(dice, k, buses));
  for (int k = dice.whole(0, 3); k > 0; --k) add_random_reserve(dice, network);
  if (dice.one_in(2)) network.interfaces = {{"I", {{0, 1}, {1, -1}}, -dice.real(20, 60), dice.real(20, 60)}};

  const auto series = [&](Quantity quantity, int element, double low, double high) {
    Series made{quantity, element, Time(), std::chrono::hours(1)};
    for (int hour = 0; hour < hours; ++hour) made.values.push_back(dice.real(low, high));
    return made;
  };
  study.series = {series(Quantity::load_factor, 0, 0.2, 1.6), series(Quantity::available, 0, 0, 90)};
  study.day_ahead = {series(Quantity::load_factor, 0, 0.4, 1.4)};
  if (dice.one_in(3)) study.series.push_back(series(Quantity::unit_maximum, 1, 0, 120));
  if (dice.one_in(3)) study.series.push_back(series(Quantity::unit_minimum, 2, 0, 50));
  if (!network.stores.empty() && dice.one_in(2))
    study.series.push_back(series(Quantity::store_inflow, 0, 0, 20));
  if (!network.reserves.empty()) study.series.push_back(series(Quantity::reserve_requirement, 0, 0, 50));
  return study;
}

}  // namespace redline::testing

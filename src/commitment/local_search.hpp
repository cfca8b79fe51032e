// Iterated local search on the cost model.
//
// A schedule in which no one unit can do better is seldom the best: a large unit should often give way to
// several small ones. So a kick forces one unit on or off for some hours, and a few others make up for it.
// They are taken as in a greedy cover, by what they save for each dollar of regret. A schedule's regret is
// how much worse the unit does by it than by its own choice at the relaxation's prices. The units' regrets
// sum to no more than the gap, so kicks and helpers are drawn from those with little.
#pragma once

#include <random>

#include "commitment/cost_model.hpp"

namespace redline::commitment {

class LocalSearch {
 public:
  LocalSearch(CostModel& model, std::span<const UnitModel> units, const Relaxation& relaxation,
              const Tuning& tuning, double typical_price);

  [[nodiscard]] int units_with_choice() const { return static_cast<int>(choosers_.size()); }

  /// Until no one unit can do better.
  void descend();
  /// One kick and its repair. False, with nothing changed, if the unit that was drawn could not move.
  bool kick();
  /// Undoes the last kick unless it passes Metropolis's test.
  void keep_or_undo(double temperature);

 private:
  /// What a unit offers to do, and the more the better.
  struct Bid {
    double merit = 0;
    int unit = 0;
  };

  int below(int count) { return static_cast<int>(random_() % count); }
  double uniform() { return static_cast<double>((random_() >> 11) + 1) * 0x1p-53; }
  [[nodiscard]] double priced(int unit, std::span<const Mode> modes) const;
  int draw_unit(int hour, int wanted_status);
  Pin draw_pin(int unit, int hour);
  double merit(int unit, double& change);
  double repair(std::span<const int> helpers);
  void adopt(int unit);

  CostModel& model_;
  std::span<const UnitModel> units_;
  const Relaxation& relaxation_;
  const Tuning& tuning_;
  int hours_;
  double least_gain_;
  double regret_floor_;
  std::vector<int> choosers_;
  std::vector<std::vector<int>> free_units_;  // by hour
  std::vector<std::vector<float>> regret_;    // by hour and unit: of being on, or if negative of being off
  std::mt19937_64 random_;

  std::vector<Mode> response_;
  std::vector<int> helpers_, changed_hours_;
  std::vector<Bid> bids_;
  std::vector<int> moved_;  // since the kick, with their schedules before it
  Schedule before_;
  double change_ = 0;  // in cost, since the kick
};

}  // namespace redline::commitment

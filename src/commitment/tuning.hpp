// The constants that trade the commitment's time against its cost. None of them bears on what is valid.
#pragma once

namespace redline::commitment {

struct Tuning {
  /// Steps of the prices. More give a higher bound and a better first schedule.
  int price_steps = 300;
  /// The first and the last, as shares of the typical price. A long first step reaches scarcity prices, and
  /// a short last one settles on the top.
  double first_price_step = 0.4;
  double last_price_step = 0.001;

  /// Searches from scratch, each from other prices: this over the units that have a choice. More make a poor
  /// answer rarer. That is a risk in a small fleet, where one unit is a large share of the cost.
  int attempt_work = 600;
  int most_attempts = 4;

  /// Kicks in one cooling, for each unit that has a choice. More find cheaper schedules.
  double kicks_per_unit = 35;
  /// A small fleet is searched well, since that is cheap. A large one needs less: its first schedule is
  /// close.
  int least_kicks = 2000;
  int most_kicks = 25'000;
  /// An attempt ends after this many coolings.
  int coolings = 2;
  /// Kicks between two dispatches. Fewer keep the cost model truer, at the price of more linear programmes.
  int kicks_per_dispatch = 20;
  /// Dispatches in one cooling that the model expects nothing of: this over the units x the hours. More get
  /// past the model's mistakes, which are largest in a small fleet.
  int long_shot_work = 70'000;
  int most_long_shots = 200;
  /// Units that are asked to make up for a kick. More make each kick better and slower.
  int helpers = 16;
  /// The first temperature, as a share of the gap. A hotter search roams further and needs more kicks.
  double temperature = 0.15;
  /// The share of kicks that turn a unit off. They find more than those that turn one on, and take longer.
  double kicks_off = 0.7;
  /// The share of kicks that nobody makes up for. They are quick, and good only as long shots.
  double kicks_alone = 0.1;
  /// Added to a helper's regret, as a share of the bound. More favours one large helper over several small.
  double least_regret = 3e-5;

  /// For a plan that is one of hundreds, and of which only the first half is kept. On RTS-GMLC more work
  /// saves nothing that lasts into the next plan.
  static Tuning for_day_ahead() {
    return {.price_steps = 40,
            .first_price_step = 0.35,
            .last_price_step = 0.012,
            .most_attempts = 1,
            .kicks_per_unit = 2.5,
            .least_kicks = 400,
            .most_kicks = 2000,
            .coolings = 1,
            .kicks_per_dispatch = 60,
            .long_shot_work = 3000,
            .most_long_shots = 60,
            .helpers = 10,
            .temperature = 0.02};
  }
};

}  // namespace redline::commitment

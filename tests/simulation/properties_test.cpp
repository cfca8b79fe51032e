// What must hold on any grid, tried on seeded ones.
#include "support/studies.hpp"

namespace redline::testing {
namespace {

/// Calls check(dice, shape) for many seeds, with and without quadratic costs and ties.
template <class Check>
void for_random_grids(int count, int buses, Check check) {
  for (int seed = 0; seed < seeds(count) && !::testing::Test::HasFailure(); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Dice dice(seed);
    check(dice, GridShape{buses, seed % 2 == 1, seed % 5 == 4});
  }
}

double tolerance_for(double objective) { return 1e-4 + 1e-8 * std::abs(objective); }

/// The last window's optimum, by the general solver on the angle form.
double whole_network_optimum(const Simulator& simulator) {
  const Solution solution =
      solver::solve(simulator.last_problem(), {.tolerance = 1e-9, .relative_gap = 1e-9});
  EXPECT_EQ(solution.status, Status::optimal);
  return solution.objective;
}

TEST(WorkingSets, EqualTheWholeNetwork) {
  for_random_grids(20, 25, [](Dice& dice, const GridShape& shape) {
    Options options = options_for(dice.one_in(2) ? Model::strict : Model::relaxed);
    if (dice.one_in(3)) options.security = Security::all_lines;
    if (dice.one_in(3)) options.dispatch.angle_limit = 8;
    options.outages = {{"L3", Time{15min}, Time{45min}}};
    for (Simulator simulator(random_study(dice, shape, 4), options); !simulator.done();) {
      const double objective = objective_of(simulator.step().dispatch);
      EXPECT_NEAR(objective, whole_network_optimum(simulator), 10 * tolerance_for(objective));
    }
  });
}

TEST(WorkingSets, NeitherWarmStartsNorScreeningChangeTheOptimum) {
  for_random_grids(6, 120, [](Dice& dice, const GridShape& shape) {
    const auto study = random_study(dice, shape, 4);
    const Options usual = options_for(Model::relaxed);
    Options cold = usual, whole = usual;
    cold.dispatch.warm_start = false;
    whole.dispatch.screening = false;
    for (Simulator simulator(study, usual); !simulator.done();) {
      const Dispatch from_cold = dispatch_instead(study, simulator, cold),
                     unscreened = dispatch_instead(study, simulator, whole);
      const Dispatch& dispatch = simulator.step().dispatch;
      EXPECT_NEAR(from_cold.operating_cost, dispatch.operating_cost, tolerance_for(dispatch.operating_cost));
      EXPECT_NEAR(unscreened.operating_cost, dispatch.operating_cost, tolerance_for(dispatch.operating_cost));
      EXPECT_EQ(from_cold.counts.guesses, 0);
      EXPECT_GT(unscreened.counts.rows, dispatch.counts.rows);
    }
  });
}

// The objective is convex in demand, so a price lies between the slopes on its two sides.
TEST(Prices, AreFiniteDifferencesOfTheObjective) {
  int shedding_buses = 0, smooth_buses = 0;
  for_random_grids(12, 10, [&](Dice& dice, const GridShape& shape) {
    constexpr double kStep = 0.05;  // a cost is good to 2e-5 $/h, so a slope over this is good to 1e-3
    const auto study = random_study(dice, shape, 1);
    const auto with_more_demand = [&](int bus, double more) {
      Simulator simulator(study, options_for(Model::strict));
      simulator.upcoming().demand[bus] += more;
      return simulator.step().dispatch;
    };
    const Dispatch base = with_more_demand(0, 0);
    for (int bus = 0; bus < shape.buses; ++bus) {
      const double above = (with_more_demand(bus, kStep).operating_cost - base.operating_cost) / kStep;
      const double below = (base.operating_cost - with_more_demand(bus, -kStep).operating_cost) / kStep;
      EXPECT_LE(base.price[bus], above + 1e-3) << bus;
      if (study->network.buses[bus].demand == 0) continue;
      EXPECT_GE(base.price[bus], below - 1e-3) << bus;
      smooth_buses += above - below < 0.01 ? 1 : 0;
      shedding_buses += base.shed[bus] > 0 ? 1 : 0;
    }
  });
  EXPECT_GT(shedding_buses, 5);
  EXPECT_GT(smooth_buses, 50);
}

TEST(Dca, ItsObjectiveNeverRises) {
  int falls = 0;
  for_random_grids(20, 15, [&](Dice& dice, const GridShape& shape) {
    Options options = options_for(Model::cmp_dc, dice.real(0.5, 50));
    options.dispatch.dca = DcaVariant::paper;
    options.dispatch.epsilon = dice.real(0.1, 5);
    options.dispatch.proximal = dice.one_in(3) ? 0.01 : 0;
    Simulator simulator(random_study(dice, shape, 3), options);
    double last = 0;
    simulator.observe({.on_dca_step = [&](const DcaRecord& step) {
      EXPECT_LE(step.surrogate, step.iteration == 0 ? kInfinity : last + tolerance_for(last));
      falls += step.iteration > 0 && step.surrogate < last - 0.01 ? 1 : 0;
      last = step.surrogate;
    }});
    while (!simulator.done()) simulator.step();
  });
  EXPECT_GT(falls, 10);
}

TEST(Models, AreOrderedInEveryPeriod) {
  for_random_grids(15, 15, [](Dice& dice, const GridShape& shape) {
    const auto study = random_study(dice, shape, 6);
    const double gamma = std::pow(10, dice.real(-1, 3.5));
    Options paper = options_for(Model::cmp_dc, gamma);
    paper.dispatch.dca = DcaVariant::paper;
    for (Simulator simulator(study, options_for(Model::cmp_dc, gamma)); !simulator.done();) {
      const auto instead = [&](const Options& options) {
        return objective_of(dispatch_instead(study, simulator, options));
      };
      const double relaxed = instead(options_for(Model::relaxed)),
                   exact = instead(options_for(Model::cmp_mip, gamma));
      const double published = instead(paper), strict = instead(options_for(Model::strict));
      const double refined = objective_of(simulator.step().dispatch), gap = 0.01 + tolerance_for(exact);
      EXPECT_LE(relaxed, exact + tolerance_for(exact));
      EXPECT_LE(exact, refined + gap);
      EXPECT_LE(refined, published + tolerance_for(exact));
      EXPECT_LE(exact, strict + gap);
    }
  });
}

/// The best of all ways to give each rated line a zone, each solved as a strict dispatch.
double best_by_enumeration(const std::shared_ptr<const Study>& study, double gamma) {
  const std::vector<Line>& lines = study->network.lines;
  Simulator simulator(study, options_for(Model::strict));
  const SimulationState start = simulator.state();
  double best = kInfinity;
  for (int choice = 0; choice < std::pow(3, lines.size()); ++choice) {
    simulator.restore(start);
    double penalty = 0;
    for (int line = 0, digits = choice; line < std::ssize(lines); ++line, digits /= 3) {
      const double limit = lines[line].ratings.top_of(digits % 3);
      simulator.upcoming().ratings[line] = {limit, limit, limit};
      penalty += gamma * (digits % 3);
    }
    best = std::min(best, simulator.step().dispatch.operating_cost + penalty);
  }
  return best;
}

TEST(ExactModel, EqualsEnumerationOfTheZones) {
  int overloaded = 0;
  for_random_grids(16, 5, [&](Dice& dice, const GridShape& shape) {
    const auto study = random_study(dice, shape, 1);
    const double gamma = std::pow(10, dice.real(0, 3.5));
    Options options = options_for(Model::cmp_mip, gamma);
    options.dispatch.dca = DcaVariant::paper;  // a poor incumbent leaves the work to the search
    const Dispatch exact = simulate(study, options)[0];
    EXPECT_TRUE(exact.proved);
    EXPECT_NEAR(objective_of(exact), best_by_enumeration(study, gamma), 0.011);
    overloaded += exact.lines_lte + exact.lines_ste;
  });
  EXPECT_GT(overloaded, 5);
}

// The search handles the clocks by branching; the written-out MIP has them as rows.
TEST(ExactModel, OverAWindowEqualsTheWrittenOutMip) {
  for_random_grids(10, 4, [](Dice& dice, const GridShape& shape) {
    Options options = options_for(Model::cmp_mip, dice.real(1, 300));
    options.lookahead = 2;
    options.lte_limit = 30min;
    options.cooling = 15min * dice.whole(1, 2);
    options.after_ste = dice.one_in(2) ? AfterSte::cool : AfterSte::lte;
    Simulator simulator(random_study(dice, shape, 5), options);
    double incumbent = 0;
    simulator.observe({.on_node = [&](const solver::NodeRecord& node) { incumbent = node.incumbent; }});
    while (!simulator.done()) {
      EXPECT_TRUE(simulator.step().dispatch.proved);
      EXPECT_NEAR(incumbent, whole_network_optimum(simulator), 0.02);
    }
  });
}

TEST(ExactModel, SaysSoWhenItRunsOutOfTime) {
  Dice dice(1);
  Options options = options_for(Model::cmp_mip, 300);
  options.dispatch.mip_time_limit = 0;
  const Dispatch dispatch = simulate(random_study(dice, {60}, 1), options)[0];
  EXPECT_FALSE(dispatch.proved);
  EXPECT_GT(dispatch.gap, options.dispatch.mip_gap);
}

TEST(Restoring, AtARestartGivesTheUnbrokenRunExactly) {
  Dice dice(3);
  const auto study = random_study(dice, {12}, Simulator::kRestartInterval + 20);
  Simulator unbroken(study, {}), restored(study, {});
  while (unbroken.next_period() < Simulator::kRestartInterval) unbroken.step();
  restored.restore(unbroken.state(), unbroken.next_period());
  while (!unbroken.done()) EXPECT_EQ(unbroken.step().dispatch.flow, restored.step().dispatch.flow);
}

}  // namespace
}  // namespace redline::testing

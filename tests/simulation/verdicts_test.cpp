// "No dispatch" and "proved" are claims, and each must be true.
#include <gmock/gmock.h>

#include "redline/error.hpp"
#include "support/studies.hpp"

namespace redline::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;
using ::testing::ThrowsMessage;

/// A unit at 10 $/MWh feeds a bus over one line, rated 80, 90 and 100 MW.
Network radial(double demand, double shunt = 0) {
  return {.buses = {{"1"}, {"2", demand, shunt}},
          .lines = {{"L", 0, 1, 0.1, {80, 90, 100}}},
          .units = {{"G", 0, 0, 300, {.linear = 10}}}};
}

Dispatch first_period(Network network, const Options& options) {
  return simulate(study_of(std::move(network)), options).at(0);
}

TEST(Verdicts, TheExactModelCountsZonesAsTheOthersDo) {
  for (const double rating : {80, 90}) {
    for (const double gamma : {0.5, 100.0}) {
      const Dispatch dispatch = first_period(radial(rating + 0.0004), options_for(Model::cmp_mip, gamma));
      EXPECT_NEAR(objective_of(dispatch), 10 * rating + 0.004 + (rating > 80 ? gamma : 0), 1e-6);
      EXPECT_TRUE(dispatch.proved);
    }
  }
}

TEST(Verdicts, AWindowsClocksCountZonesAsTheRealOnesDo) {
  for (const Model model : {Model::cmp_dc, Model::cmp_mip}) {
    for (const double hair : {8e-7, 5e-4}) {
      const Options options{
          .dispatch = {.model = model, .screening = false}, .lookahead = 3, .lte_limit = 30min};
      for (const Dispatch& period : simulate(study_of(radial(0, 80 + hair), Values(4, 1)), options))
        EXPECT_NEAR(objective_of(period), 800 + 10 * hair, 1e-6);
    }
  }
}

TEST(Verdicts, AWindowMaySpillWhatItsOwnFirstPeriodForces) {
  Network network = radial(50, 20);
  network.units[0].ramp = 1;
  const Options options{.lookahead = 1, .outages = {{"L", Time{15min}}}};
  EXPECT_NEAR(simulate(study_of(network, {1, 1}), options)[1].total_spill, 5, 1e-6);
}

TEST(Verdicts, TheExactModelNeedsNeitherDcaNorAGap) {
  EXPECT_NEAR(
      objective_of(first_period(radial(0, 85), {.dispatch = {.model = Model::cmp_mip, .epsilon = 1e-300}})),
      850.5, 1e-6);
  Network free = radial(85);
  free.units[0].cost = {};
  EXPECT_TRUE(first_period(
                  free, {.dispatch = {.model = Model::cmp_mip, .gamma_lte = 0, .gamma_ste = 0, .mip_gap = 0}})
                  .proved);
}

TEST(Verdicts, NoPenaltyIsSoSteepThatAFeasiblePeriodIsRefused) {
  for (const Model model : {Model::cmp_dc, Model::cmp_mip}) {
    for (const double gamma : {1e3, 1e6, 1e9}) {
      for (const double epsilon : {1e-2, 1e-6}) {
        SCOPED_TRACE(::testing::Message() << gamma << " over " << epsilon);
        Options options = options_for(model, gamma);
        options.dispatch.epsilon = epsilon;
        EXPECT_NEAR(first_period(radial(0, 85), options).operating_cost, 850, 1e-6);
      }
    }
  }
}

TEST(Verdicts, TheLimitThatLeavesNoDispatchIsTheOneNamed) {
  const auto expect_blamed = [](const Network& network, const auto& message) {
    EXPECT_THAT([&] { first_period(network, options_for(Model::strict)); },
                ThrowsMessage<NoSolutionError>(message));
  };
  expect_blamed(radial(0, 80.00001), HasSubstr("keeps the rating of line L"));
  Network network = radial(50);
  network.lines[0].min_angle = 0.06;  // 60 MW
  expect_blamed(network, AllOf(HasSubstr("ANGMIN"), Not(HasSubstr("rating"))));
  network.lines[0].min_angle = 0.085;
  expect_blamed(network, HasSubstr("both the rating and the angle-difference limits of line L"));
}

// The flow is forced beyond the normal rating, and so a search that bars the zone must find no dispatch.
TEST(Verdicts, AnAngleLimitHoldsWhereAZoneIsBarred) {
  for (const double sign : {1, -1}) {
    Network network = radial(100);
    network.units = {{"dear", 0, 0, 300, {.linear = 50}}, {"cheap", 1, 0, 300, {.linear = 10}}};
    if (sign < 0) std::swap(network.lines[0].from, network.lines[0].to);
    (sign > 0 ? network.lines[0].min_angle : network.lines[0].max_angle) = sign * 0.085;
    for (const Model model : {Model::cmp_dc, Model::cmp_mip}) {
      const Dispatch dispatch = first_period(network, options_for(model, 500));
      EXPECT_NEAR(dispatch.flow[0], sign * 85, 1e-6);
      EXPECT_TRUE(dispatch.proved);
    }
  }
}

// Shunts cannot be shed, nor loop flows stopped, so many of these have no dispatch.
TEST(Verdicts, AgreeWithTheGeneralSolverOnTheWholeNetwork) {
  int feasible = 0, infeasible = 0;
  for (int seed = 0; seed < seeds(120); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Dice dice(seed);
    const auto study = random_study(dice, {dice.whole(4, 30), seed % 2 == 1}, 2);
    for (Bus& bus : study->network.buses) bus.shunt = dice.one_in(5) ? dice.real(0, 130) : 0;
    for (Line& line : study->network.lines) {
      if (dice.one_in(25)) line.shift = dice.real(-0.4, 0.4);
      if (dice.one_in(25)) line.min_angle = dice.real(-0.03, 0.01);
    }
    if (dice.one_in(4)) study->network.units[0].maximum = kInfinity;
    Options options = options_for(Model::relaxed);
    options.lookahead = dice.whole(0, 1);
    options.security = dice.one_in(4) ? Security::all_lines : Security::none;
    Simulator simulator(study, options);
    Status verdict = Status::optimal;
    try {
      simulator.step();
    } catch (const NumericalError&) {
      verdict = Status::stalled;
    } catch (const NoSolutionError&) {
      verdict = Status::infeasible;
    }
    const Problem whole = simulator.last_problem();
    const bool crossed = !std::ranges::equal(whole.lower, whole.upper, std::less_equal());
    EXPECT_EQ(verdict, crossed ? Status::infeasible : solver::solve(whole).status);
    ++(verdict == Status::optimal ? feasible : infeasible);
  }
  EXPECT_GT(feasible, 30);
  EXPECT_GT(infeasible, 30);
}

TEST(Size, AWindowThatWouldNotFitIsRefused) {
  Dice dice(1);
  const Options options{.dispatch = {.model = Model::strict, .screening = false}, .lookahead = 200};
  const auto study = random_study(dice, {2500}, 201);
  // A store ties the periods together, which could otherwise be solved one by one.
  study->network.stores = {{.id = "S", .charge_limit = 10, .discharge_limit = 10, .max_energy = 40}};
  EXPECT_THAT(
      [&] { Simulator(study, options).step(); },
      ThrowsMessage<TooLargeError>(AllOf(HasSubstr("period 1"), HasSubstr(" GB"), HasSubstr("--lookahead"))));
}

TEST(Warnings, NameOnlyTheFirstFewContingenciesThatAreSkipped) {
  Network star{.buses = {{"hub"}}, .units = {{"G", 0, 0, 1000}}};
  for (int k = 1; k <= 100; ++k) {
    star.buses.push_back({std::to_string(k), 1});
    star.lines.push_back({"L" + std::to_string(k), 0, k, 0.1});
  }
  EXPECT_THAT(Simulator(study_of(star), {.security = Security::all_lines}).step().warnings,
              ::testing::ElementsAre(::testing::EndsWith("L7, L8 and 92 more")));
}

}  // namespace
}  // namespace redline::testing

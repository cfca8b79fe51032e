// Small cases whose answers are worked out on paper.
#include <gmock/gmock.h>

#include "redline/error.hpp"
#include "support/studies.hpp"

namespace redline::testing {
namespace {

using ::testing::DoubleNear;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

auto are(const Values& expected) { return ::testing::Pointwise(DoubleNear(1e-6), expected); }

Dispatch only_period(Network network, const Options& options = options_for(Model::strict)) {
  return simulate(study_of(std::move(network)), options).at(0);
}

TEST(Triangle, StrictIsHeldByOneLineAndPricesTheLoadAboveBothUnits) {
  const Dispatch dispatch = only_period(triangle());
  EXPECT_THAT(dispatch.generation, are({90, 60}));
  EXPECT_THAT(dispatch.flow, are({10, 70, 80}));
  EXPECT_NEAR(dispatch.operating_cost, 2700, 1e-6);
  // One more MW at bus 3 takes two more from the dear unit and one less from the cheap one.
  EXPECT_THAT(dispatch.price, are({10, 30, 50}));
  EXPECT_THAT(dispatch.energy_price, are({10, 10, 10}));
  ASSERT_EQ(dispatch.binding.size(), 1);
  EXPECT_EQ(dispatch.binding[0].element, 2);
  EXPECT_NEAR(dispatch.binding[0].limit, 80, 1e-6);
  EXPECT_NEAR(dispatch.binding[0].shadow_price, 60, 1e-6);
}

// Each zone saves 600 $/h.
TEST(Triangle, AZoneIsUsedOnlyIfItSavesMoreThanItsGamma) {
  for (const Model model : {Model::cmp_dc, Model::cmp_mip}) {
    Options options = options_for(model, 599);
    EXPECT_NEAR(objective_of(only_period(triangle(), options)), 1500 + 2 * 599, 1e-6);
    options.dispatch.gamma_ste = 601;
    EXPECT_NEAR(objective_of(only_period(triangle(), options)), 2100 + 599, 1e-6);
    options.dispatch.gamma_lte = 601;
    EXPECT_NEAR(objective_of(only_period(triangle(), options)), 2700, 1e-6);
  }
}

TEST(Triangle, ThePapersDcaStaysStrictOnceGammaOverEpsilonPassesTheShadowPrice) {
  Options options = options_for(Model::cmp_dc, 7);
  options.dispatch.dca = DcaVariant::paper;
  EXPECT_NEAR(objective_of(only_period(triangle(), options)), 2700, 1e-6);
  options.dispatch.epsilon = 1;
  EXPECT_NEAR(objective_of(only_period(triangle(), options)), 1500 + 14, 1e-6);
}

TEST(Triangle, SheddingCapsThePrice) {
  Network network = triangle();
  network.units[1].maximum = 0;
  const Dispatch dispatch = only_period(network);
  EXPECT_THAT(dispatch.shed, are({0, 0, 30}));
  EXPECT_THAT(dispatch.price, are({10, 505, 1000}));
}

TEST(Triangle, ForcedOutputIsSpilledAndRenewablesAreCurtailedFirst) {
  Network network = triangle();
  network.units[1].minimum = 170;
  network.units.push_back({.id = "wind", .bus = 2, .maximum = 40, .renewable = true});
  const Dispatch dispatch = only_period(network);
  EXPECT_THAT(dispatch.spill, are({0, 20, 0}));
  EXPECT_NEAR(dispatch.total_curtailed, 40, 1e-6);
  EXPECT_NEAR(dispatch.operating_cost, 170 * 30 + 20 * 1000 + 40 * 300, 1e-6);
}

TEST(Triangle, WithNoLoadThePriceIsThatOfTheFirstMegawatt) {
  Options options = options_for(Model::strict);
  options.load_scale = 0;
  EXPECT_THAT(only_period(triangle(), options).price, are({10, 10, 10}));
}

TEST(Triangle, AnIslandWithNoSourceShedsItsWholeLoad) {
  Network network = triangle();
  network.buses[2].shunt = 2;
  Options options = options_for(Model::cmp_dc);
  options.outages = {{"1-3"}, {"2-3"}};
  const Dispatch dispatch = only_period(network, options);
  EXPECT_THAT(dispatch.shed, are({0, 0, 152}));
  EXPECT_THAT(dispatch.price, are({10, 10, 1000}));
}

/// Bus 2 has 20 MW of demand and a shunt of 0.5 MW. Its only line goes out after the first period.
Network spur() {
  return {.buses = {{"1", 30}, {"2", 20, 0.5}},
          .lines = {{"1-2", 0, 1, 0.1}},
          .units = {{"main", 0, 0, 300, {.linear = 10}}}};
}

Dispatch cut_off(Network network, int lookahead = 0) {
  Options options = options_for(Model::strict);
  options.outages = {{"1-2", Time{15min}}};
  options.lookahead = lookahead;
  return simulate(study_of(std::move(network), {1, 1}), options).at(1);
}

TEST(Islands, ALinkOutOfADeadIslandIsOffDespiteItsMinimum) {
  Network network = spur();
  network.links = {{.id = "out", .from = 1, .to = 0, .minimum = 5, .maximum = 50, .fixed_loss = 1}};
  const Dispatch dispatch = cut_off(network);
  EXPECT_THAT(dispatch.link_flow, are({0}));
  EXPECT_THAT(dispatch.shed, are({0, 20.5}));
  EXPECT_THAT(dispatch.generation, are({30}));
}

TEST(Islands, PowerPassesAlongAChainOfLinksAndAForcedImportIsSpilled) {
  Network network = spur();
  network.buses.push_back({"3", 4});
  network.links = {{"on", 1, 2, 6, 50}, {"back", 1, 0, -50, 0}};
  const Dispatch dispatch = cut_off(network);
  EXPECT_THAT(dispatch.link_flow, are({6, -26.5}));
  EXPECT_THAT(dispatch.spill, are({0, 0, 2}));
}

TEST(Islands, APumpInADeadIslandStopsAtOnce) {
  Network network = spur();
  network.units.push_back({"pump", 1, -40, 0, {.linear = 50}, 1});
  for (const int lookahead : {0, 1}) EXPECT_THAT(cut_off(network, lookahead).generation, are({30, 0}));
}

TEST(Islands, AStarvedIslandShedsWhatItIsForcedToDrawAndNeedNotExport) {
  Network network = spur();
  network.units.push_back({.id = "solar", .bus = 1, .maximum = 0.2, .renewable = true});
  EXPECT_THAT(cut_off(network).shed, are({0, 20.3}));
  network.units.push_back({"pump", 1, -40, 0, {.linear = 50}, 1});
  network.links = {{"out", 1, 0, 5, 50}};
  const Dispatch dispatch = cut_off(network);
  EXPECT_THAT(dispatch.generation, are({30, 0.2, -25}));
  EXPECT_THAT(dispatch.shed, are({0, 45.3}));
  EXPECT_THAT(dispatch.link_flow, are({0}));
}

TEST(Islands, ALinkSuppliesNoMoreThanItsOtherEndCanSpare) {
  Network network = spur();
  network.buses.push_back({"3"});
  network.units.push_back({.id = "solar", .bus = 2, .maximum = 0.2, .renewable = true});
  network.links = {{"in", 2, 1, 0, 50}};
  EXPECT_THAT(cut_off(network).shed, are({0, 20.3, 0}));
}

// Once the tie opens, all of the cheap unit's output takes line 1-3.
TEST(Triangle, TheLossOfALoneTieIsGuardedAgainst) {
  Network network = triangle();
  network.lines[0].reactance = 0;
  const auto study = study_of(network);
  study->contingencies = {0};
  Options options = options_for(Model::strict);
  EXPECT_THAT(simulate(study, options).at(0).generation, are({150, 0}));
  options.security = Security::listed;
  EXPECT_THAT(simulate(study, options).at(0).generation, are({100, 50}));
}

TEST(Triangle, ALoopFlowThatNoDispatchCanStopNamesThePeriodAndTheLine) {
  Network network = triangle();
  network.lines[2].shift = -1;
  EXPECT_THAT([&] { only_period(network); },
              ThrowsMessage<NoSolutionError>(::testing::AllOf(HasSubstr("period 1"), HasSubstr("line 1-3"))));
}

TEST(Triangle, AnUnboundedDispatchIsNamed) {
  Network network = triangle();
  network.units = {{"seller", 0, 0, kInfinity, {.linear = 10}}, {"buyer", 0, -kInfinity, 0, {.linear = 20}}};
  EXPECT_THAT([&] { only_period(network); }, ThrowsMessage<NoSolutionError>(HasSubstr("unbounded")));
}

TEST(Triangle, RampsHoldAUnitButNotOneThatHasJustStarted) {
  Network network = triangle();
  network.lines[2].ratings = {};
  network.units[0].ramp = 1;
  const auto study = study_of(network, {0.2, 1, 1, 1});
  Options options = options_for(Model::strict);
  options.outages = {{"cheap", Time{30min}, Time{45min}}};
  Values cheap;
  for (const Dispatch& period : simulate(study, options)) cheap.push_back(period.generation[0]);
  EXPECT_THAT(cheap, are({30, 45, 0, 150}));
}

/// The zones of line 1-3, which would like to be in STE at a load of 1 and is normal at 0.5.
std::string zones_over(const Values& load, const Options& options) {
  std::string zones;
  for (const Dispatch& period : simulate(study_of(triangle(), load), options))
    zones += std::to_string(period.zone[2]);
  return zones;
}

TEST(Clocks, ALineUsesSteThenLteThenCools) {
  for (const Model model : {Model::cmp_dc, Model::cmp_mip}) {
    EXPECT_EQ(zones_over(Values(23, 1), options_for(model)),
              "2111111111111111"
              "0000"
              "211");
  }
  EXPECT_EQ(zones_over(Values(3, 1), options_for(Model::relaxed)), "222");
  EXPECT_EQ(zones_over(Values(3, 1), options_for(Model::strict)), "000");
}

TEST(Clocks, ADipShorterThanTheCoolingTimeResetsNothing) {
  EXPECT_EQ(zones_over({1, 0.5, 0.5, 0.5, 1, 0.5, 0.5, 0.5, 0.5, 1}, options_for(Model::cmp_dc)),
            "2000100002");
}

TEST(Clocks, FollowTheOptions) {
  const auto with = [](auto change) {
    Options options = options_for(Model::cmp_dc);
    options.lte_limit = 45min;
    options.cooling = 30min;
    change(options);
    return zones_over(Values(8, 1), options);
  };
  EXPECT_EQ(with([](Options&) {}), "21100211");
  EXPECT_EQ(with([](Options& options) { options.cooling = kCoolOnce; }), "21100000");
  EXPECT_EQ(with([](Options& options) { options.after_ste = AfterSte::cool; }), "20020020");
  EXPECT_EQ(with([](Options& options) { options.lte_limit = 59min; }), "21100211");
  EXPECT_EQ(with([](Options& options) { options.cooling = 31min; }), "21100021");
  EXPECT_EQ(with([](Options& options) { options.lte_limit = 0min; }), "00000000");
  const auto no_ste = [](Options& options) {
    options.ste_limit = 14min;
    options.after_ste = AfterSte::cool;
  };
  EXPECT_EQ(with(no_ste), "11100111");
}

// Without the dear unit the load can have 135 MW in LTE and 150 MW in STE.
TEST(Lookahead, SavesTheSteZoneForThePeak) {
  Network network = triangle();
  network.units[1].maximum = 4;
  const auto study = study_of(network, {0.91, 1});
  for (const Model model : {Model::cmp_dc, Model::cmp_mip}) {
    Options options = options_for(model);
    EXPECT_NEAR(simulate(study, options)[1].total_shed, 13, 1e-6);
    options.lookahead = 1;
    const std::vector<Dispatch> ahead = simulate(study, options);
    EXPECT_EQ(ahead[0].zone[2], 1);
    EXPECT_EQ(ahead[1].zone[2], 2);
    EXPECT_NEAR(ahead[0].total_shed + ahead[1].total_shed, 0, 1e-6);
  }
}

// The line has one period beyond normal. It would save most in the first, but the second cannot do without.
TEST(Lookahead, FindsAPlanWhereTheRepairsGuessHasNone) {
  const auto study =
      study_of({.buses = {{"1"}, {"2", 10, 15}},
                .lines = {{"L", 0, 1, 0.1, {10, 30, 30}}},
                .units = {{"far", 0, 0, 100, {.linear = 10}}, {"near", 1, 0, 100, {.linear = 90}}}},
               {1, 1});
  for (const Model model : {Model::cmp_dc, Model::cmp_mip}) {
    const std::vector<Dispatch> periods = simulate(study, {.dispatch = {.model = model},
                                                           .lookahead = 1,
                                                           .lte_limit = 15min,
                                                           .outages = {{"near", Time{15min}}}});
    EXPECT_THAT((Values{periods[0].flow[0], periods[1].flow[0]}), are({10, 25}));
  }
}

TEST(Triangle, InfiniteLimitsNeitherRunOutNorLeakIntoTheFlows) {
  Network network = triangle();
  network.lines[2].ratings = {};
  network.units[0].maximum = kInfinity;
  network.links = {{"DC", 0, 2, -kInfinity, kInfinity}};
  const std::vector<Dispatch> periods = simulate(study_of(network, {1, 2000}), options_for(Model::strict));
  EXPECT_LT(std::abs(periods[0].link_flow[0]), 150);
  EXPECT_THAT(periods[1].generation, are({300000, 0}));
}

TEST(Triangle, ADcaThatCannotConvergeSaysSo) {
  Simulator simulator(study_of(triangle()), {.dispatch = {.proximal = 1e4}});
  EXPECT_THAT(simulator.step().warnings, ::testing::ElementsAre(HasSubstr("iteration limit")));
}

TEST(Stepping, AChangeToTheUpcomingPeriodHoldsForThatPeriodOnly) {
  Simulator simulator(study_of(triangle(), {1, 1}), options_for(Model::strict));
  simulator.upcoming().ratings[2] = {};
  EXPECT_NEAR(simulator.step().dispatch.operating_cost, 1500, 1e-6);
  EXPECT_NEAR(simulator.step().dispatch.operating_cost, 2700, 1e-6);
  EXPECT_THROW(simulator.step(), InputError);
}

TEST(Stepping, RefusesAHorizonPastTheDataAndAnUnknownOutage) {
  const auto study = study_of(triangle(), {1, 1});
  EXPECT_THAT([&] { Simulator(study, {.periods = 3}); },
              ThrowsMessage<InputError>(HasSubstr("the data end at")));
  EXPECT_THAT([&] { Simulator(study, {.outages = {{"1-4"}}}); },
              ThrowsMessage<InputError>(HasSubstr("'1-4'")));
}

TEST(Stepping, RefusesAForecastOfAvailabilityForACommittedUnit) {
  const auto study = study_of(triangle(), {1, 1});
  study->forecast.push_back({.quantity = Quantity::available, .step = 15min, .values = {5, 5}});
  EXPECT_THAT([&] { Simulator(study, {}); }, ThrowsMessage<InputError>(HasSubstr("not renewable")));
}

}  // namespace
}  // namespace redline::testing

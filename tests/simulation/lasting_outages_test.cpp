#include <gtest/gtest.h>

#include "redline/error.hpp"
#include "support/studies.hpp"

namespace redline::testing {
namespace {

/// On the triangle, strict dispatch takes 90 MW from the cheap unit. Without line 1-3 it takes all 150.
class LastingOutage : public ::testing::Test {
 protected:
  static Simulator simulator_with(std::vector<Outage> outages = {}) {
    Options options = options_for(Model::strict);
    options.outages = std::move(outages);
    return {study_of(triangle(), {1, 1, 1, 1}), options};
  }
  static int cheap_output(Simulator& simulator) {
    return static_cast<int>(std::lround(simulator.step().dispatch.generation[0]));
  }
};

TEST_F(LastingOutage, HoldsUntilItIsUndone) {
  Simulator simulator = simulator_with();
  EXPECT_EQ(cheap_output(simulator), 90);
  simulator.take_out("1-3");
  simulator.take_out("1-3");
  EXPECT_EQ(cheap_output(simulator), 150);
  EXPECT_EQ(cheap_output(simulator), 150);
  simulator.put_back("1-3");
  EXPECT_EQ(cheap_output(simulator), 90);
}

TEST_F(LastingOutage, ShowsInTheUpcomingInputsAndYieldsToAChangeForOnePeriod) {
  Simulator simulator = simulator_with();
  const std::uint8_t* unit_on = simulator.upcoming().unit_on.data();
  simulator.upcoming().demand[2] = 60;
  simulator.take_out("cheap");
  EXPECT_EQ(unit_on[0], 0);
  EXPECT_NEAR(simulator.step().dispatch.generation[1], 60, 1e-6);
  simulator.upcoming().unit_on[0] = 1;
  EXPECT_EQ(cheap_output(simulator), 90);
  EXPECT_EQ(cheap_output(simulator), 0);
  EXPECT_EQ(simulator.upcoming().unit_on.data(), unit_on);
}

TEST_F(LastingOutage, PuttingBackLeavesAScheduledOutage) {
  Simulator simulator = simulator_with({{"1-3", std::nullopt, Time(15min)}});
  simulator.take_out("1-3");
  simulator.put_back("1-3");
  EXPECT_EQ(cheap_output(simulator), 150);
  EXPECT_EQ(cheap_output(simulator), 90);
}

TEST_F(LastingOutage, OutlivesARestoreUntilAllArePutBack) {
  Simulator simulator = simulator_with();
  const SimulationState start = simulator.state();
  simulator.take_out("1-3");
  simulator.step();
  simulator.restore(start);
  EXPECT_EQ(cheap_output(simulator), 150);
  simulator.take_out("cheap");
  simulator.put_all_back();
  EXPECT_EQ(cheap_output(simulator), 90);
  EXPECT_EQ(cheap_output(simulator), 90);
}

TEST_F(LastingOutage, NeedsOneElementOfThatIdAndAPeriod) {
  Network network = triangle();
  network.units[1].id = "1-2";
  Simulator simulator(study_of(network), options_for(Model::strict));
  EXPECT_THROW(simulator.take_out("1-4"), InputError);
  EXPECT_THROW(simulator.put_back("1-4"), InputError);
  EXPECT_THROW(simulator.take_out("1-2"), InputError);
  EXPECT_EQ(cheap_output(simulator), 90);
  EXPECT_THROW(simulator.take_out("1-3"), InputError);
}

}  // namespace
}  // namespace redline::testing

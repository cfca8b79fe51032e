// What the search may expect of any engine, and that the two give the same answers.
#include <gmock/gmock.h>

#include "model/whole_problem.hpp"
#include "redline/error.hpp"
#include "support/windows.hpp"

namespace redline::testing {
namespace {

class AnyEngine : public ::testing::TestWithParam<EngineKind> {
 protected:
  static WindowShape shape(Model model = Model::strict) { return {{.model = model, .engine = GetParam()}}; }
};
INSTANTIATE_TEST_SUITE_P(Both, AnyEngine, ::testing::Values(EngineKind::fast, EngineKind::plain));

TEST_P(AnyEngine, GivesFlowsPricesAndTheLimitThatBinds) {
  TestWindow test(triangle(), shape());
  const WindowSolution& solution = test.solve().solution();
  EXPECT_NEAR(solution.value, 2700, 1e-6);
  EXPECT_NEAR(solution.flow({0, 2}), 80, 1e-6);
  EXPECT_NEAR(solution.periods[0].price[2], 50, 1e-6);
  const Limit* limit = find_line(solution.limits, {0, 2});
  ASSERT_NE(limit, nullptr);
  EXPECT_NEAR(limit->dual, -60, 1e-6);
  EXPECT_TRUE(limit->at_kink);
}

TEST_P(AnyEngine, ProvesABoundJustUnderTheOptimumAndCutsOffOnlyBelowIt) {
  for (int seed = 0; seed < seeds(6); ++seed) {
    Dice dice(seed);
    TestWindow test(random_grid(dice, {30, seed % 2 == 1}), shape());
    const double optimum =
        solver::solve(write_convex_problem(test.terms).problem, {.tolerance = 1e-10}).objective;
    const Answer solved = test.solve({.cutoff = optimum + 0.01, .needs_bound = true});
    ASSERT_EQ(solved.status(), Answer::Status::optimal);
    EXPECT_NEAR(solved.bound(), optimum, 1e-3);
    test.start->clear();
    const Answer cut = test.solve({.cutoff = optimum - 100});
    ASSERT_EQ(cut.status(), Answer::Status::cut_off);
    EXPECT_LE(cut.bound(), optimum + 1e-3);
    EXPECT_GE(cut.bound(), optimum - 100);
  }
}

TEST_P(AnyEngine, NamesTheLimitThatCannotBeKept) {
  Network network = triangle();
  network.buses[2] = {"3", 0, 250};
  network.units.pop_back();
  TestWindow test(network, shape());
  EXPECT_THAT([&] { require_optimum(test.solve(), test.terms); },
              ::testing::ThrowsMessage<NoSolutionError>(::testing::EndsWith("keeps the rating of line 1-3")));
}

TEST_P(AnyEngine, RecallsAnEarlierOptimum) {
  TestWindow test(triangle(), shape(Model::cmp_dc));
  test.solve();
  test.terms.decide(Penalty::envelope, {});
  EXPECT_NEAR(test.engine->solve(test.terms, *test.engine->new_start(), {}).solution().flow({0, 2}), 100,
              1e-6);
  const WindowSolution& recalled = test.engine->recall(*test.start);
  EXPECT_NEAR(recalled.flow({0, 2}), 80, 1e-6);
  EXPECT_NEAR(recalled.periods[0].price[2], 50, 1e-6);
}

TEST_P(AnyEngine, RefusesToBeMisused) {
  TestWindow test(triangle(), shape(Model::cmp_dc));
  EXPECT_THROW(test.engine->recall(*test.start), std::logic_error);
  EXPECT_THROW(std::ignore = test.solve({.cutoff = 0}).solution(), std::logic_error);

  const Candidate& candidate = test.search.require(*test.start);
  test.terms.decide(Penalty::envelope, {});
  EXPECT_THROW(test.search.keep(candidate), std::logic_error);

  test.window.load(std::array{&std::as_const(test.conditions[0])}, {decltype(SimulationState::output)(2)});
  EXPECT_THROW(test.engine->recall(*test.start), std::logic_error);
  EXPECT_THROW(test.solve(), std::logic_error);
}

}  // namespace
}  // namespace redline::testing

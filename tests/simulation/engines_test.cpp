// All four models on both engines, period by period from the same state.
#include "support/studies.hpp"

namespace redline::testing {
namespace {

/// Calls compare(fast, plain) for each period of seeded runs that use every kind of limit.
template <class Compare>
void on_both_engines(Model model, int most_lookahead, Compare compare) {
  for (int seed = 0; seed < seeds(8) && !::testing::Test::HasFailure(); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Dice dice(seed);
    const auto study = random_study(dice, {dice.whole(4, 12), seed % 2 == 1, seed % 5 == 4}, 3);
    Options fast = options_for(model, std::pow(10, dice.real(-1, 3)));
    fast.dispatch.dca = dice.one_in(2) ? DcaVariant::paper : DcaVariant::refined;
    fast.lookahead = dice.whole(0, most_lookahead);
    if (dice.one_in(3)) fast.security = Security::all_lines;
    if (dice.one_in(3)) fast.dispatch.angle_limit = 8;
    fast.outages = {{"L2", Time{15min}, Time{30min}}};
    Options plain = fast;
    plain.dispatch.engine = EngineKind::plain;
    for (Simulator simulator(study, fast); !simulator.done();) {
      const Dispatch from_plain = dispatch_instead(study, simulator, plain);
      const Dispatch from_fast = dispatch_instead(study, simulator, fast);
      EXPECT_GT(from_plain.counts.columns, study->network.lines.size());
      compare(from_fast, from_plain);
      simulator.step();
    }
  }
}

TEST(BothEngines, AgreeOnTheConvexModels) {
  for (const Model model : {Model::strict, Model::relaxed}) {
    on_both_engines(model, 1, [](const Dispatch& fast, const Dispatch& plain) {
      EXPECT_NEAR(objective_of(fast), objective_of(plain), 1e-3);
      EXPECT_NEAR(fast.total_shed, plain.total_shed, 1e-4);
    });
  }
}

TEST(BothEngines, AgreeOnTheCardinalityModels) {
  int overloaded = 0;
  for (const Model model : {Model::cmp_dc, Model::cmp_mip}) {
    on_both_engines(model, 0, [&](const Dispatch& fast, const Dispatch& plain) {
      EXPECT_NEAR(objective_of(fast), objective_of(plain), 0.011);
      EXPECT_TRUE(plain.proved);
      overloaded += plain.lines_lte + plain.lines_ste;
    });
  }
  EXPECT_GT(overloaded, 10);
}

}  // namespace
}  // namespace redline::testing

// Sampled runs: what the present gets, and what look-ahead and commitment know of what is to come.
#include "sampling/outage_spells.hpp"
#include "simulation/draws.hpp"
#include "support/input_files.hpp"
#include "support/moments.hpp"
#include "support/studies.hpp"

namespace redline::testing {
namespace {

using Of = RandomFactor::Of;

/// The triangle with a wind farm, a link, a store and a condenser, and every kind of chance.
std::shared_ptr<Study> risky_triangle() {
  auto study = study_of(triangle());
  Network& network = study->network;
  network.units.push_back({.id = "wind", .bus = 2, .maximum = 40, .renewable = true});
  network.units.push_back({.id = "condenser", .bus = 2, .in_service = false, .condenser = true});
  network.links = {{"link", 0, 2, -5, 5}};
  network.stores = {{"store", 2, 5, 5, 0, 20, 10}};
  network.buses[1].reactive_demand = 8;
  study->series = {{Quantity::available, 2, Time(), 1000h, {35, 35}}};
  for (const char* id : {"dear", "1-2", "link", "store", "condenser"})
    study->uncertainty.outages.push_back({id, 3, 1});
  study->uncertainty.factors = {
      {Of::ratings, 2, 0.1, 2}, {Of::load, 2, 0.1, 2}, {Of::load, 1, 0.1, 2}, {Of::available, 2, 0.3, 2}};
  return study;
}

/// All that is random in risky_triangle, but for what only AC has.
Values draws_in(const Conditions& now) {
  return {1.0 * now.unit_on[1],  1.0 * now.line_on[0], 1.0 * now.link_on[0], 1.0 * now.store_on[0],
          now.ratings[2].normal, now.demand[2],        now.available[2]};
}

std::vector<Values> draws_of_run(const Options& options) {
  std::vector<Values> periods;
  for (Simulator simulator(risky_triangle(), options); !simulator.done();)
    periods.push_back(draws_in(*simulator.step().conditions));
  return periods;
}

TEST(SampledRun, SheddingAgreesWithTheConvolutionOfTheUnitsOutages) {
  constexpr double kLoad = 250;
  auto study = study_of({.buses = {{"bus", kLoad}}});
  std::vector<std::pair<double, double>> states = {{0, 1}};  // capacity and probability
  for (const auto& [capacity, rate] :
       {std::pair{100.0, 0.1}, {100, 0.2}, {60, 0.05}, {40, 0.15}, {30, 0.3}}) {
    const std::string id = std::to_string(states.size());
    study->network.units.push_back({id, 0, 0, capacity, {.linear = 20}});
    study->uncertainty.outages.push_back({id, 2 * (1 - rate) / rate, 2});
    for (std::size_t k = states.size(); k-- > 0;) {
      states.emplace_back(states[k].first + capacity, states[k].second * (1 - rate));
      states[k].second *= rate;
    }
  }
  double exact_hours = 0, exact_energy = 0;
  for (const auto& [capacity, probability] : states) {
    exact_hours += capacity < kLoad ? 24 * probability : 0;
    exact_energy += 24 * probability * std::max(kLoad - capacity, 0.0);
  }
  Values hours(1000), energy(1000);
  for (int sample = 0; sample < std::ssize(hours); ++sample) {
    for (const Dispatch& period : simulate(study, {.periods = 12, .step = 2h, .sample = sample})) {
      hours[sample] += period.total_shed > 1e-3 ? 2 : 0;
      energy[sample] += 2 * period.total_shed;
    }
  }
  EXPECT_NEAR(mean_of(hours), exact_hours, 3 * standard_error_of(hours));
  EXPECT_NEAR(mean_of(energy), exact_energy, 3 * standard_error_of(energy));
  EXPECT_LT(standard_error_of(energy), 0.03 * exact_energy);
}

TEST(SampledRun, DrawsAreTheSameForAnyModelStartAndStep) {
  const std::vector<Values> usual = draws_of_run({.periods = 40});
  for (const Model model : {Model::strict, Model::relaxed, Model::cmp_mip})
    EXPECT_EQ(draws_of_run({.dispatch = {.model = model}, .periods = 40, .lookahead = 2}), usual);
  EXPECT_EQ(draws_of_run({.periods = 40, .lookahead = 2, .foresight = Foresight::perfect}), usual);
  EXPECT_EQ(draws_of_run({.start = Time(75min), .periods = 3, .step = 1h}),
            (std::vector{usual[5], usual[9], usual[13]}));
  EXPECT_NE(draws_of_run({.periods = 40, .sample = 1}), usual);

  Simulator simulator(risky_triangle(), {.periods = 40});
  for (const int period : {30, 7, 8}) {
    simulator.restore(simulator.state(), period);
    EXPECT_EQ(draws_in(simulator.upcoming()), usual[period]);
    EXPECT_EQ(draws_in(*simulator.step().conditions), usual[period]);
    EXPECT_EQ(draws_in(*simulator.step().conditions), usual[period + 1]);
  }
}

TEST(SampledRun, AppliesEachKindOfDraw) {
  const auto study = risky_triangle();
  const Options options{.dispatch = {.power_flow = PowerFlowModel::soc}, .periods = 60};
  sampling::FactorHistory history(*study, options);
  Simulator simulator(study, options);
  std::array<int, 5> periods_out{};
  int capped = 0;
  while (!simulator.done()) {
    const PeriodResult& period = simulator.step();
    const Conditions& now = *period.conditions;
    const std::array on = {now.unit_on[1], now.line_on[0], now.link_on[0], now.store_on[0],
                           now.condensing[3]};
    for (int k = 0; k < 5; ++k) {
      ASSERT_EQ(std::ranges::count(period.forced_outages, k), 1 - on[k]) << k;
      periods_out[k] += 1 - on[k];
    }
    const auto factors = history.factors_at(period.time);
    ASSERT_EQ(now.ratings[2], (Ratings{80 * factors[0], 90 * factors[0], 100 * factors[0]}));
    ASSERT_EQ(now.demand[2], 150 * factors[1]);
    ASSERT_EQ(now.reactive_load[1], 8 * factors[2]);
    ASSERT_EQ(now.available[2], std::min(35 * factors[3], 40.0));
    capped += now.available[2] == 40 ? 1 : 0;
  }
  EXPECT_THAT(periods_out, ::testing::Each(::testing::AllOf(::testing::Gt(0), ::testing::Lt(60))));
  EXPECT_GT(capped, 0);
}

TEST(SampledRun, AdvisoryPeriodsKeepThePresentsOutagesUnlessForesightIsPerfect) {
  const auto study = risky_triangle();
  const std::vector<Values> real = draws_of_run({.periods = 43});
  const Options options{.start = Time(), .lookahead = 3};
  Options perfect = options;
  perfect.foresight = Foresight::perfect;
  const Timeline timeline(*study, options);
  Draws usual(*study, options, timeline), foreseeing(*study, perfect, timeline);
  Conditions later = timeline.base();
  const auto statuses = [](const Values& draws) { return Values(draws.begin(), draws.begin() + 4); };
  for (int period = 0; period < 40; ++period) {
    for (int ahead = 1; ahead <= 3; ++ahead) {
      timeline.fill(period + ahead, true, later);
      foreseeing.apply_advisory(period, ahead, later);
      ASSERT_EQ(draws_in(later), real[period + ahead]);

      timeline.fill(period + ahead, true, later);
      usual.apply_advisory(period, ahead, later);
      ASSERT_EQ(statuses(draws_in(later)), statuses(real[period]));
      const double memory = std::exp(-ahead / 8.0), variance = std::log(1.01);
      const double mean =
          150 * std::pow(real[period][5] / 150, memory) * std::exp(memory * (1 - memory) * variance / 2);
      ASSERT_NEAR(later.demand[2], mean, 1e-9);

      timeline.fill(period + ahead, true, later);
      usual.apply_future(period, 0, ahead, later);
      ASSERT_EQ(statuses(draws_in(later)), statuses(real[period]));
      ASSERT_THAT(later.demand[2],
                  ::testing::AllOf(::testing::Ne(real[period + ahead][5]), ::testing::Ne(150)));
    }
  }
}

/// `cheap` can carry the load alone, but fails. `slow` takes four periods to replace it, and is dear to keep
/// on.
class FailingUnit : public ::testing::Test {
 protected:
  FailingUnit() {
    study->uncertainty.outages = {{"cheap", 20, 5}};
    const auto fails_in_the_morning = [this] {
      const auto spells = sampling::outage_spells(*study, options);
      return !spells.empty() && spells[0].start >= Time(6h) && spells[0].start < Time(12h) &&
             spells[0].end > Time(12h);
    };
    while (!fails_in_the_morning()) ++options.sample;
    failure = static_cast<int>((sampling::outage_spells(*study, options)[0].start - Time()) / 1h);
  }

  std::shared_ptr<Study> study =
      study_of({.buses = {{"bus", 100}},
                .units = {{"cheap", 0, 0, 100, {.linear = 10}}, {"slow", 0, 0, 100, {500, 30}, 25.0 / 60}}});
  Options options{.start = Time(), .periods = 13, .step = 1h};
  int failure = 0;  // its period
};

TEST_F(FailingUnit, SurprisesALookAheadUnlessForesightIsPerfect) {
  options.lookahead = 4;
  const std::vector<Dispatch> surprised = simulate(study, options);
  EXPECT_NEAR(surprised[failure - 1].generation[1], 0, 1e-4);
  EXPECT_NEAR(surprised[failure].total_shed, 75, 1e-4);
  options.foresight = Foresight::perfect;
  const std::vector<Dispatch> prepared = simulate(study, options);
  EXPECT_NEAR(prepared[failure - 1].generation[1], 75, 1e-4);
  EXPECT_NEAR(prepared[failure].total_shed, 0, 1e-4);
}

TEST_F(FailingUnit, SurprisesAPlanUnlessItHasFailedAlready) {
  options.commit = Commit::day_ahead;
  const auto first_plan = [this] {
    Simulator simulator(study, options);
    simulator.step();
    return simulator.state().plan.hours;
  };
  for (const CommitmentPlan::Hour& hour : first_plan()) ASSERT_THAT(hour.on, ::testing::ElementsAre(1, 0));
  EXPECT_NEAR(simulate(study, options)[failure].total_shed, 100, 1e-4);
  options.start = Time(failure * 1h);
  for (const CommitmentPlan::Hour& hour : first_plan())
    ASSERT_THAT(hour.on, ::testing::ElementsAre(::testing::Ne(1), 1));
}

TEST(SampledRun, RefusesAnUncertaintyThatMakesNoSense) {
  const double nan = std::nan("");
  const std::pair<Uncertainty, const char*> faults[] = {
      {{{{"nobody", 1, 1}}}, "no line, link, unit or store is called 'nobody'"},
      {{{{"dear", 1, 1}, {"dear", 2, 2}}}, "'dear' has two forced outages"},
      {{{{"dear", -1, 1}}}, "dear: its mean times"},
      {{{{"dear", 1, nan}}}, "dear: its mean times"},
      {{{}, {{Of::load, 3}}}, "needs a line, a bus or a renewable unit"},
      {{{}, {{Of::available, 0}}}, "needs a line, a bus or a renewable unit"},
      {{{}, {{Of::ratings, 0}, {Of::ratings, 0}}}, "of its own"},
      {{{}, {{Of::load, 0, nan}}}, "deviation"},
      {{{}, {{Of::load, 0, 0.1, 0}}}, "time constant"},
      {{{}, {{Of::load, 0, 0.1, 1, 1.5}}}, "correlation"}};
  for (const auto& [uncertainty, message] : faults) {
    const auto study = risky_triangle();
    study->uncertainty = uncertainty;
    EXPECT_THAT(refusal([&] { Simulator(study, {}); }), ::testing::HasSubstr(message));
  }
  EXPECT_THAT(refusal([] { Simulator(risky_triangle(), {.sample = -1}); }), ::testing::HasSubstr("--sample"));
}

}  // namespace
}  // namespace redline::testing

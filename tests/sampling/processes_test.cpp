// The processes have their stated laws. Tolerances are about four standard errors.
#include <gtest/gtest.h>

#include <algorithm>

#include "sampling/factor_futures.hpp"
#include "sampling/factor_history.hpp"
#include "sampling/outage_history.hpp"
#include "sampling/outage_spells.hpp"
#include "sampling/portable_math.hpp"
#include "support/moments.hpp"

namespace redline::sampling {
namespace {

using namespace std::chrono_literals;
using namespace redline::testing;
using Draws = std::vector<double>;
using Of = RandomFactor::Of;

constexpr Time kNewYear = std::chrono::sys_days(std::chrono::January / 1 / 2020);

/// Loads 0 and 1 share an area, as do the farms 3 and 4. The third farm is in it too, but is solar.
Study random_town() {
  Study study;
  study.network.buses = {{.id = "a", .area = "1"}, {.id = "b", .area = "1"}, {.id = "c", .area = "2"}};
  study.network.units = {
      {.id = "W1", .fuel = "Wind"}, {.id = "W2", .fuel = "Wind"}, {.id = "PV", .fuel = "Solar"}};
  study.uncertainty.outages = {{"W1", 40, 10}, {"PV", 3, 1}};
  for (int k = 0; k < 3; ++k) study.uncertainty.factors.push_back({Of::load, k, 0.1, 2, 0.6});
  for (int k = 0; k < 3; ++k) study.uncertainty.factors.push_back({Of::available, k, 0.4, 0.5, 0.3});
  return study;
}

/// By factor, and then by period.
std::vector<Draws> paths_of(const Study& study, const Options& options, Time start, int periods) {
  FactorHistory history(study, options);
  std::vector<Draws> paths(study.uncertainty.factors.size());
  for (int t = 0; t < periods; ++t) {
    for (int k = 0; const double factor : history.factors_at(start + t * options.step))
      paths[k++].push_back(factor);
  }
  return paths;
}

Draws logarithms_of(Draws draws) {
  for (double& draw : draws) draw = std::log(draw);
  return draws;
}

TEST(PortableMath, AgreesWithTheLibrary) {
  for (int k = -1000; k <= 1000; ++k) {
    const double x = k / 1000.0;
    ASSERT_NEAR(portable::exp(40 * x) / std::exp(40 * x), 1, 3e-14) << x;
    ASSERT_NEAR(portable::log(std::exp(23 * x)), 23 * x, 3e-14) << x;
    ASSERT_NEAR(portable::sin(1.5707 * x), std::sin(1.5707 * x), 3e-14) << x;
  }
  EXPECT_EQ(portable::exp(0), 1);
  EXPECT_EQ(portable::log(1), 0);
  EXPECT_LT(std::abs(portable::exp(-1e9)), 1e-300);
}

TEST(RandomStream, NormalsHaveTheNormalDistribution) {
  const RandomStream root = RandomStream::of_sample({}, {});
  std::vector<RandomStream> streams;
  streams.reserve(400);
  for (int k = 0; k < 400; ++k) streams.push_back(root.branch(k));
  Draws all, some(streams.size());
  for (int time = 0; time < 500 * 900; time += 900) {
    RandomStream::draw_normals(streams, time, some);
    all.insert(all.end(), some.begin(), some.end());
  }
  for (const double edge : {-3.5, -2.0, -0.5, 0.0, 1.0, 2.5}) {
    const double share = std::erfc(-edge / std::sqrt(2)) / 2, count = 2e5;
    const auto below = std::ranges::count_if(all, [edge](double draw) { return draw < edge; });
    EXPECT_NEAR(below, share * count, 4 * std::sqrt(count * share * (1 - share))) << edge;
  }
  for (const int lag : {1, 400}) EXPECT_NEAR(correlation_of(all, all, lag), 0, 0.009);
}

// Results that users have kept can be verified only while these hold, on every machine and to the last bit.
TEST(Draws, AreTheSameEverywhere) {
  const Study study = random_town();
  const Options options{.start = kNewYear, .periods = 96, .lookahead = 1, .sample = 5, .seed = 2};
  FactorHistory history(study, options);
  FactorFutures futures(history.model(), study, options);
  futures.set_present(kNewYear, history.scores_at(kNewYear));
  EXPECT_EQ(history.factors_at(kNewYear + 1h)[0], 0x1.e1854674ad1afp-1);
  EXPECT_EQ(history.factors_at(Time(-12345s))[5], 0x1.0a006e2707ba4p+0);
  EXPECT_EQ(futures.draw(3, 1)[4], 0x1.f88950532553dp-2);
  std::string quarters;
  for (const auto& [outage, start, end] : outage_spells(study, options))
    quarters += std::to_string(outage) + ":" + std::to_string((start - kNewYear) / 15min) + "-" +
                std::to_string((end - kNewYear) / 15min) + " ";
  EXPECT_EQ(quarters, "0:0-5 1:6-7 1:27-31 1:59-61 1:62-70 1:75-80 1:84-92 ");
}

TEST(Outages, HaveExponentialTimesWithTheirMeans) {
  const Study study{.uncertainty = {{{"G", 40, 10}}}};
  const auto spells = outage_spells(study, {.start = kNewYear, .periods = 3'000'000, .step = 5min});
  Draws repairs, runs;
  for (std::size_t k = 2; k < spells.size(); ++k) {
    repairs.push_back((spells[k - 1].end - spells[k - 1].start) / 1.0h);
    runs.push_back((spells[k].start - spells[k - 1].end) / 1.0h);
  }
  EXPECT_NEAR(mean_of(repairs), 10, 0.6);
  EXPECT_NEAR(mean_of(runs), 40, 2.4);
  EXPECT_NEAR(deviation_of(repairs), 10, 0.8);
  EXPECT_NEAR(deviation_of(runs), 40, 3.2);
  EXPECT_NEAR(correlation_of(repairs, runs), 0, 0.06);
}

TEST(Outages, TakeTheirShareOfPeriodsOfAnyLength) {
  const Study study{.uncertainty = {{{"G", 3, 1}}}};
  for (const Duration step : {15min, 60min, 1440min}) {
    Duration out{};
    for (const OutageSpell& spell : outage_spells(study, {.periods = 100'000, .step = step}))
      out += spell.end - spell.start;
    EXPECT_NEAR(out / step, 25'000, 1400) << step.count();
  }
}

TEST(Samples, BeginInTheSteadyStateAndAreIndependent) {
  const Study study = random_town();
  for (const Time start : {Time(), kNewYear + 7s}) {
    Draws first, second, factor;
    std::vector<int> out;
    for (int sample = 0; sample < 5000; ++sample) {
      OutageHistory(study, {.sample = sample}).find_outages(start, out);
      first.push_back(static_cast<double>(std::ranges::count(out, 0)));
      second.push_back(static_cast<double>(std::ranges::count(out, 1)));
      factor.push_back(FactorHistory(study, {.sample = sample}).factors_at(start)[0]);
    }
    EXPECT_NEAR(mean_of(first), 0.2, 0.023);
    EXPECT_NEAR(mean_of(second), 0.25, 0.025);
    EXPECT_NEAR(mean_of(factor), 1, 0.006);
    EXPECT_NEAR(deviation_of(factor), 0.1, 0.004);
    EXPECT_NEAR(correlation_of(first, second), 0, 0.06);
    EXPECT_NEAR(correlation_of(first, first, 1), 0, 0.06);
    EXPECT_NEAR(correlation_of(factor, factor, 1), 0, 0.06);
  }
}

TEST(Factors, HaveTheirMeansDeviationsAndCorrelationsAtAnyStep) {
  for (const Duration step : {3600s, 901s}) {
    const std::vector<Draws> paths = paths_of(random_town(), {.step = step}, kNewYear, 60'000);
    EXPECT_NEAR(mean_of(paths[0]), 1, 0.007);
    EXPECT_NEAR(deviation_of(paths[0]), 0.1, 0.004);
    EXPECT_NEAR(mean_of(paths[3]), 1, 0.014);
    EXPECT_NEAR(deviation_of(paths[3]), 0.4, 0.012);
    const Draws load = logarithms_of(paths[0]), wind = logarithms_of(paths[3]);
    for (const int lag : {1, 3}) {
      EXPECT_NEAR(correlation_of(load, load, lag), std::exp(-lag * (step / 2.0h)), 0.02);
      EXPECT_NEAR(correlation_of(wind, wind, lag), std::exp(-lag * (step / 0.5h)), 0.02);
    }
    EXPECT_NEAR(correlation_of(load, logarithms_of(paths[1])), 0.6, 0.03);
    EXPECT_NEAR(correlation_of(load, logarithms_of(paths[2])), 0, 0.05);
    EXPECT_NEAR(correlation_of(wind, logarithms_of(paths[4])), 0.3, 0.025);
    EXPECT_NEAR(correlation_of(wind, logarithms_of(paths[5])), 0, 0.025);
    EXPECT_NEAR(correlation_of(wind, load), 0, 0.03);
  }
}

TEST(Draws, DependOnTheTimeAloneAndNotOnTheWayThere) {
  const Study study = random_town();
  const Time start = Time() - 20h;  // the paths have an anchor at the epoch
  const std::vector<Draws> forwards = paths_of(study, {.step = 5min}, start, 600);
  FactorHistory factors(study, {});
  OutageHistory outages(study, {});
  std::vector<int> jumped, fresh;
  for (int k = 0; k < 200; ++k) {
    const int t = k * 347 % 600;
    ASSERT_EQ(factors.factors_at(start + t * 5min)[4], forwards[4][t]) << t;
    outages.find_outages(start + t * 5min, jumped);
    OutageHistory(study, {}).find_outages(start + t * 5min, fresh);
    ASSERT_EQ(jumped, fresh) << t;
  }
}

TEST(Draws, OfOneElementDoNotChangeWithTheOthers) {
  const Study study = random_town();
  Study more = study;
  more.network.buses.insert(more.network.buses.begin(), {.id = "new", .area = "1"});
  more.uncertainty = {{{"new", 5, 5}, study.uncertainty.outages[1]},
                      {{Of::load, 0, 0.2, 2, 0.9}, {Of::load, 2, 0.1, 2, 0.6}}};
  EXPECT_EQ(paths_of(more, {}, kNewYear, 50)[1], paths_of(study, {}, kNewYear, 50)[1]);
  const auto starts_of_second = [](const Study& each) {
    std::vector<Time> starts;
    for (const OutageSpell& spell : outage_spells(each, {.periods = 500})) {
      if (spell.outage == 1) starts.push_back(spell.start);
    }
    return starts;
  };
  EXPECT_GT(starts_of_second(study).size(), 10);
  EXPECT_EQ(starts_of_second(more), starts_of_second(study));
}

TEST(Draws, TakeTheSeedOfTheOptionsBeforeTheStudys) {
  Study seeded = random_town();
  seeded.uncertainty.seed = 4;
  const auto plain = paths_of(random_town(), {}, kNewYear, 1);
  EXPECT_NE(paths_of(seeded, {}, kNewYear, 1), plain);
  EXPECT_EQ(paths_of(seeded, {.seed = 0}, kNewYear, 1), plain);
  EXPECT_NE(paths_of(seeded, {}, kNewYear, 1), paths_of(random_town(), {.sample = 4}, kNewYear, 1));
}

TEST(Futures, HaveTheLawOfTheFactorsGivenThePresent) {
  const Study study = random_town();
  const FactorModel model(study);
  FactorFutures futures(model, study, {.lookahead = 3});
  futures.set_present(kNewYear, Draws(model.size(), 2));
  Draws wind, neighbour;
  for (int future = 0; future < 20'000; ++future) {
    futures.draw(future, 1);
    const auto factors = futures.draw(future, 2);
    wind.push_back(factors[3]);
    neighbour.push_back(factors[4]);
  }
  const double memory = std::exp(-1), spread = std::sqrt(std::log(1.16));
  EXPECT_NEAR(mean_of(wind), futures.mean(2)[3], 4 * standard_error_of(wind));
  EXPECT_NEAR(mean_of(logarithms_of(wind)), 2 * memory * spread - spread * spread / 2, 0.01);
  EXPECT_NEAR(deviation_of(logarithms_of(wind)), spread * std::sqrt(1 - memory * memory), 0.007);
  EXPECT_NEAR(correlation_of(logarithms_of(wind), logarithms_of(neighbour)), 0.3, 0.026);
  EXPECT_THROW(futures.draw(0, 3), std::logic_error);
}

TEST(Futures, KnowNothingOfTheSamplesOwnAndAreTheSameWhenKept) {
  const Study study = random_town();
  const Options options{.lookahead = 2};
  FactorHistory history(study, options);
  FactorFutures futures(history.model(), study, options);
  Draws own, drawn, other;  // each over the mean that was expected of it
  for (Time now = Time() - 10h; own.size() < 20'000; now += 15min) {
    futures.set_present(now, history.scores_at(now));
    const double mean = futures.mean(1)[3];
    other.push_back(futures.draw(1, 1)[3] / mean);
    drawn.push_back(futures.draw(0, 1)[3] / mean);
    const double second = futures.draw(0, 2)[3];
    own.push_back(history.factors_at(now + 15min)[3] / mean);
    if (own.size() > 100) continue;
    FactorFutures fresh(history.model(), study, options);
    fresh.set_present(now, history.scores_at(now));
    ASSERT_EQ(fresh.draw(0, 1)[3] / mean, drawn.back());
    ASSERT_EQ(fresh.draw(0, 2)[3], second);
  }
  EXPECT_NEAR(mean_of(own), 1, 4 * standard_error_of(own));
  EXPECT_NEAR(deviation_of(own), deviation_of(drawn), 0.012);
  EXPECT_NEAR(correlation_of(own, drawn), 0, 0.028);
  EXPECT_NEAR(correlation_of(other, drawn), 0, 0.028);
}

}  // namespace
}  // namespace redline::sampling

#include <gtest/gtest.h>

#include "results/risk/interval.hpp"

namespace redline::io {
namespace {

Moments events_among(int events, int samples) {
  Moments moments;
  for (int k = 0; k < samples; ++k) moments.add(k < events ? 1 : 0);
  return moments;
}

// The exact ends are the 2.5% point of Beta(k, n - k + 1) and the 97.5% point of Beta(k + 1, n - k).
TEST(RiskInterval, OfManyEqualEventsIsClopperAndPearsons) {
  const Estimate estimate = estimate_mean(events_among(200, 1000), 0);
  EXPECT_NEAR(estimate.mean, 0.2, 1e-15);
  EXPECT_NEAR(estimate.low, 0.17562, 1e-4);
  EXPECT_NEAR(estimate.high, 0.22616, 1e-4);
}

TEST(RiskInterval, OfOneEventIsWiderThanTheirs) {
  const Estimate estimate = estimate_mean(events_among(1, 100), 0);
  EXPECT_GE(estimate.low, 0);
  EXPECT_LT(estimate.low, 0.00025);
  EXPECT_GT(estimate.high, 0.0545);
}

TEST(RiskInterval, AFewSavingsDoNotProveThatThereIsOne) {
  EXPECT_LT(estimate_mean(events_among(3, 100)).low, 0);
  EXPECT_GT(estimate_mean(events_among(10, 100)).low, 0);
}

TEST(RiskInterval, NeedsFiveSamples) {
  EXPECT_EQ(estimate_mean(events_among(2, 4)).margin(), std::numeric_limits<double>::infinity());
  EXPECT_LT(estimate_mean(events_among(2, 5)).margin(), 1);
}

TEST(RiskInterval, RoundingIsNoSpread) {
  Moments noise;
  for (const double value : {1e-6, 0.0, -2e-6, 0.0, 0.0, 3e-6}) noise.add(value, 1e-3);
  EXPECT_EQ(estimate_mean(noise).margin(), std::numeric_limits<double>::infinity());
}

}  // namespace
}  // namespace redline::io

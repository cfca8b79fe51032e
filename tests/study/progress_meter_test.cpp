#include "study/runs/progress_meter.hpp"

#include <gmock/gmock.h>

namespace redline::io {
namespace {

TEST(ProgressMeter, ReckonsTheTimeLeftFromWhereTheWorkResumed) {
  ProgressMeter meter("periods", ProgressMeter::kTerminal);
  const Time time = Time(std::chrono::minutes(24 * 60 + 45));
  EXPECT_EQ(meter.line({600, 1000, time}, 5), std::nullopt);
  EXPECT_EQ(meter.line({601, 1000, time}, 5.1), std::nullopt);
  EXPECT_EQ(meter.line({700, 1000, time}, 30), "700 of 1000 periods, at 1970-01-02 00:45, 1m16s left");
  EXPECT_EQ(meter.line({1000, 1000, time}, 99), std::nullopt);
}

TEST(ProgressMeter, GivesALogFewLines) {
  ProgressMeter meter("runs", ProgressMeter::kLog);
  std::vector<int> shown;
  for (int second = 0; second < 2400; ++second) {
    if (meter.line({second, 2400}, second)) shown.push_back(second);
  }
  EXPECT_THAT(shown, ::testing::ElementsAre(30, 90, 210, 450, 930, 1530, 2130));
}

}  // namespace
}  // namespace redline::io

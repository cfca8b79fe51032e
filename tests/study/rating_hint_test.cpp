#include "study/advice/rating_hint.hpp"

#include "redline/io/read_study.hpp"
#include "support/input_files.hpp"

namespace redline::io {
namespace {

using ::testing::HasSubstr;

constexpr const char* kExampleCase = REDLINE_SOURCE_DIR "/data/example/case.m";

TEST(RatingHint, ComesOnlyWhenNoLineHasAnEmergencyZone) {
  Study study = read_study({kExampleCase});
  Options with_factors;
  with_factors.emergency_factors = {1.1, 1.2};
  EXPECT_FALSE(rating_hint(study, {}));
  for (Line& line : study.network.lines) line.ratings = {100, 100, 100};
  EXPECT_THAT(rating_hint(study, {}).value_or(""), HasSubstr("with --emergency-factors"));
  EXPECT_FALSE(rating_hint(study, with_factors));
  for (Line& line : study.network.lines) line.ratings = {};
  EXPECT_THAT(rating_hint(study, with_factors).value_or(""), HasSubstr("No line has a rating"));
  study.series.push_back({.quantity = Quantity::ste_rating});
  EXPECT_FALSE(rating_hint(study, {}));
}

}  // namespace
}  // namespace redline::io

#include "study/advice/rating_hint.hpp"

#include <algorithm>

namespace redline::io {

std::optional<std::string> rating_hint(const Study& study, const Options& options) {
  const std::vector<Line>& lines = study.network.lines;
  bool rated = std::any_of(lines.begin(), lines.end(),
                           [](const Line& line) { return line.ratings.normal < kInfinity; });
  bool has_zones = std::any_of(lines.begin(), lines.end(),
                               [](const Line& line) { return line.ratings.ste > line.ratings.normal; });
  for (const Series& series : study.series) {
    rated = rated || series.quantity == Quantity::normal_rating;
    has_zones =
        has_zones || series.quantity == Quantity::lte_rating || series.quantity == Quantity::ste_rating;
  }
  if (lines.empty() || has_zones || (rated && options.emergency_factors)) return std::nullopt;
  if (!rated) {
    return "No line has a rating, so the four models give the same dispatch; --emergency-factors needs "
           "normal "
           "ratings to multiply.";
  }
  return "Every line's three ratings are equal, so the four models give the same dispatch; give emergency "
         "ratings "
         "with --emergency-factors, such as 1.2,1.25.";
}

}  // namespace redline::io

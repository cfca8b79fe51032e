// What a Monte Carlo sweep estimates, and how closely it is asked to.
#pragma once

#include <array>
#include <string>
#include <string_view>

namespace redline::io {

enum class Measure { cost, shed_mwh, shed_hours, lte_line_hours, ste_line_hours };
inline constexpr std::array<std::string_view, 5> kMeasureNames = {"cost", "shed_mwh", "shed_hours",
                                                                  "lte_line_hours", "ste_line_hours"};
inline constexpr int kMeasureCount = kMeasureNames.size();

/// How far from its mean either end of a 95% interval may lie.
struct RiskTarget {
  Measure measure = Measure::cost;
  bool of_saving = false;  ///< the interval is that of the paired saving over strict
  double margin = 0;
  bool in_percent = false;  ///< of the mean; otherwise in the measure's unit

  bool operator==(const RiskTarget&) const = default;
};

/// Such as shed_mwh=5% or cost_saving=1000. Throws InputError with the cause alone.
RiskTarget parse_risk_target(std::string_view text);
std::string format_risk_target(const RiskTarget& target);

}  // namespace redline::io

#pragma once

#include <fmt/core.h>

#include <cmath>
#include <stdexcept>
#include <string_view>

namespace redline::io::audit {

/// Power that is out by no more than this many MW passes. It is also the margin of the zones.
inline constexpr double kPowerTolerance = 1e-3;
/// What rounding to six decimals can do to a difference of two cells.
inline constexpr double kRounding = 1e-6;

class Breach : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// What a value belongs to, such as {"unit", "G3"}.
struct Subject {
  std::string_view kind;
  std::string_view id;

  template <class... Values>
  [[noreturn]] void breach(fmt::format_string<Values...> complaint, Values&&... values) const {
    throw Breach(fmt::format("{}{}{}: {}", kind, id.empty() ? "" : " ", id,
                             fmt::format(complaint, std::forward<Values>(values)...)));
  }

  void require_equal(std::string_view what, double written, double expected,
                     double tolerance = kRounding) const {
    constexpr double kRelative = 1e-9;
    if (written == expected) return;
    if (std::isfinite(expected) && std::abs(written - expected) <= tolerance + kRelative * std::abs(expected))
      return;
    breach("{} is written as {:.12g}, but works out as {:.12g}", what, written, expected);
  }

  void require_within(std::string_view what, double megawatts, double low, double high,
                      std::string_view bounds) const {
    if (std::isfinite(megawatts) && megawatts >= low - kPowerTolerance && megawatts <= high + kPowerTolerance)
      return;
    breach("{} is {:.10g} MW, outside {} of {:.10g} to {:.10g}", what, megawatts, bounds, low, high);
  }

  void require_energy_within(std::string_view what, double mwh, double low, double high,
                             std::string_view bounds, double tolerance) const {
    if (mwh >= low - tolerance && mwh <= high + tolerance) return;
    breach("{} is {:.10g} MWh, outside {} of {:.10g} to {:.10g}", what, mwh, bounds, low, high);
  }
};

inline constexpr Subject kPeriodsFile{"periods.csv"};

}  // namespace redline::io::audit

#pragma once

#include <array>
#include <cstdint>
#include <span>

namespace redline::model {

/// One line's clocks at the start of a window, and its limits, all in periods.
struct ClockReading {
  std::array<int, 2> used;   ///< beyond normal, beyond LTE
  std::array<int, 2> limit;  ///< likewise
  int rest = 0;
  int cooling = 0;
  bool cools_after_ste = false;
};

/// What it is worth to have each zone open in one period.
using ZoneWorths = std::array<double, 3>;

struct ZoneUse {
  int stage, line, zone;
};

/// The thermal clocks, as dispatch sees them. Using less of a zone never closes another.
class ZoneRules {
 public:
  virtual ~ZoneRules() = default;
  /// By line, the highest zone open at that stage of the window if no line leaves the normal zone before.
  virtual void open_zones(int stage, std::span<std::uint8_t> zones) const = 0;
  /// Whether a line may go through these zones, one for each stage, in every future.
  [[nodiscard]] virtual bool allows(int line, std::span<const std::uint8_t> zones) const = 0;
  /// The allowed zones, one for each stage, whose worths add up to most.
  virtual void best_schedule(int line, std::span<const ZoneWorths> worths,
                             std::span<std::uint8_t> zones) const = 0;
  [[nodiscard]] virtual ClockReading reading(int line) const = 0;
  /// Zones that may follow the last window's plan in the stages that are new, by stage and line.
  [[nodiscard]] virtual std::span<const ZoneUse> suggested_zones() const { return {}; }
};

}  // namespace redline::model

// How long each line has been in its emergency zones, and which zones that leaves open.
#pragma once

#include "model/scenario_tree.hpp"
#include "model/zone_rules.hpp"
#include "redline/simulation/state.hpp"
#include "redline/simulation/study.hpp"

namespace redline {

/// A line's time limits, in periods.
struct ClockLimits {
  int lte = 0;
  int ste = 0;
  int cooling = 0;
  AfterSte after_ste = AfterSte::lte;

  /// Limits round down and cooling rounds up.
  static ClockLimits in_periods(Duration lte, Duration ste, Duration cooling, Duration step,
                                AfterSte after_ste);

  [[nodiscard]] int open_zone(const LineClock& clock) const;
  void advance(LineClock& clock, int zone) const;
};

class ThermalClocks final : public model::ZoneRules {
 public:
  ThermalClocks(const Study& study, const Options& options);

  void open_zones(int stage, std::span<std::uint8_t> zones) const override;
  [[nodiscard]] bool allows(int line, std::span<const std::uint8_t> zones) const override;
  void best_schedule(int line, std::span<const model::ZoneWorths> worths,
                     std::span<std::uint8_t> zones) const override;
  [[nodiscard]] model::ClockReading reading(int line) const override;
  [[nodiscard]] std::span<const model::ZoneUse> suggested_zones() const override { return suggested_; }

  /// The coming window must leave no line hotter than in `at_end`, which is by future and then by line. Both
  /// must last until release().
  void hold_to(std::span<const LineClock> at_end, std::span<const model::ZoneUse> suggested);
  /// False if nothing was held.
  bool release();

  /// Says, for each stage of the coming window, whether the emergency zones may be used at all.
  std::vector<std::uint8_t>& emergency_by_stage() { return emergency_; }
  [[nodiscard]] std::uint8_t is_emergency(int stage) const { return emergency_[stage]; }
  void advance(std::span<const std::uint8_t> zones);

  [[nodiscard]] const std::vector<LineClock>& clocks() const { return clocks_; }
  void restore(const std::vector<LineClock>& clocks);

 private:
  /// The best way found to reach a clock reading at some stage.
  struct Path {
    LineClock clock;
    double worth = 0;
    int previous = -1;
    std::uint8_t zone = 0;
  };

  [[nodiscard]] model::ScenarioTree tree() const { return {static_cast<int>(emergency_.size()), futures_}; }
  [[nodiscard]] int open_zone(int line, const LineClock& clock, int stage) const {
    return emergency_[stage] != 0 ? limits_[line].open_zone(clock) : 0;
  }
  [[nodiscard]] bool may_end_with(int line, int future, const LineClock& clock) const;
  [[nodiscard]] bool allows_future(int line, int future, std::span<const std::uint8_t> zones) const;
  /// Writes the future's best zones after the present's, and returns their worth: minus infinity if none
  /// leave the line cool enough.
  double schedule_future(int line, int future, std::span<const model::ZoneWorths> worths,
                         std::span<std::uint8_t> zones) const;

  Model model_;
  int futures_;
  std::vector<ClockLimits> limits_;
  std::vector<LineClock> clocks_;
  std::vector<int> running_;             // the lines whose clocks are not at zero
  std::vector<std::uint8_t> when_cool_;  // the zone open to each of the others
  std::vector<std::uint8_t> emergency_;
  std::span<const LineClock> hottest_end_;
  std::span<const model::ZoneUse> suggested_;
  mutable std::vector<Path> paths_;
};

}  // namespace redline

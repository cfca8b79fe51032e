// One generator's schedules, and the cheapest of them by dynamic programming.
//
// In each hour a unit is in a mode: off, on with its whole range, or on with less of it because it started a
// few hours ago or stops in a few. Given a cost c(t, mode), a schedule is a path through starts and stops:
//
//   stop[e]  = min over s <= e - min_up    of  start[s] + c summed over the run [s, e) + the stop cost
//   start[s] = min over e <= s - min_down  of  stop[e] + the start cost after s - e hours off.
//
// Long runs and cold starts need only a running minimum, so the work grows in step with the hours.
#pragma once

#include <array>

#include "commitment/problem.hpp"

namespace redline::commitment {

using Mode = std::uint8_t;
inline constexpr Mode kOff = 0;
inline constexpr Mode kFull = 1;

/// By generator and then by hour.
using Schedule = std::vector<std::vector<Mode>>;

/// low <= output <= high, and output + upward reserve <= top.
struct Range {
  double low = 0;
  double high = 0;
  double top = 0;

  bool operator==(const Range&) const = default;
};

/// Holds a unit on, or off, in the hours [begin, end).
struct Pin {
  int begin = 0;
  int end = 0;
  bool on = false;
};

class UnitModel {
 public:
  UnitModel(const Generator& generator, int hours);

  [[nodiscard]] const Generator& generator() const { return *generator_; }
  /// With kOff.
  [[nodiscard]] int modes() const { return static_cast<int>(ranges_.size()) / hours_; }
  [[nodiscard]] const Range& range(int hour, int mode) const { return ranges_[mode * hours_ + hour]; }
  /// How far output can move on entering an hour.
  [[nodiscard]] double rise(int hour) const { return rise_[hour]; }
  [[nodiscard]] double fall(int hour) const { return fall_[hour]; }
  [[nodiscard]] bool is_free(int hour) const { return duty_[hour] == Duty::free; }
  [[nodiscard]] bool may_run(int hour) const { return duty_[hour] != Duty::off; }
  [[nodiscard]] bool has_choice() const { return has_choice_; }

  /// Of the starts and stops.
  [[nodiscard]] double switching_cost(std::span<const Mode> schedule) const;

  /// `cost[mode * hours + hour]` is measured from being off, and is least in kFull of the modes that are on.
  /// Gives the least cost, with that of switching, and writes the schedule unless it is empty. The cost is
  /// infinite if no schedule obeys the pin.
  double cheapest(std::span<const double> cost, std::span<Mode> schedule, Pin pin = {}) const;

 private:
  /// Ramps after a start and before a stop are followed this far. Beyond it they are left to the dispatch.
  static constexpr int kLongestRamp = 3;
  /// Stands for the start of a run, or the stop before a start, that came before the first hour.
  static constexpr int kEarlier = -1;
  enum class Duty : std::uint8_t { free, on, off };
  struct Node {
    double cost = kInfinity;
    int from = kEarlier;

    void relax(double other_cost, int other_from) {
      if (other_cost < cost) *this = {other_cost, other_from};
    }
  };
  struct Pass;

  void set_ramps();
  void set_duties();
  void set_modes();
  [[nodiscard]] std::vector<Range> ranges_from_before() const;
  [[nodiscard]] Range narrowed(Range range, int hour, int since_start, int until_stop) const;
  [[nodiscard]] bool is_cut_short(int end) const { return end == hours_ || generator_->is_out(end); }
  [[nodiscard]] Mode mode_in_run(int hour, int start, int end) const;
  [[nodiscard]] double start_cost(int stop, int start) const;
  [[nodiscard]] double run_cost(const Pass& pass, int start, int end) const;
  [[nodiscard]] std::optional<Mode> plain_choice(std::span<const double> cost) const;
  void reach_stop(Pass& pass, int hour) const;
  void reach_start(Pass& pass, int hour) const;

  const Generator* generator_;
  int hours_;
  std::vector<double> rise_, fall_;
  std::vector<Duty> duty_;
  int cold_after_ = 0;  // hours off, from which every start is allowed and costs the same
  bool has_choice_ = false;
  bool can_stay_on_ = false, can_stay_off_ = false;  // throughout, and switching earns nothing
  int rising_ = 0, falling_ = 0;  // hours at each end of a run that have less than the whole range
  std::array<std::array<Mode, kLongestRamp + 1>, kLongestRamp + 1> mode_{};  // by hours since and until
  std::vector<Range> ranges_;
  mutable std::vector<Node> starts_, stops_;
  mutable std::vector<double> full_before_;  // the sum of c(t, kFull) over earlier hours
};

}  // namespace redline::commitment

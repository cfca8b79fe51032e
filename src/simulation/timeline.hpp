// Turns a case, its series and the options into the Conditions of any period.
#pragma once

#include "redline/simulation/study.hpp"
#include "simulation/outages.hpp"

namespace redline {

class Timeline {
 public:
  /// `options` has its start filled in. Throws InputError for an outage of an unknown element.
  Timeline(const Study& study, const Options& options);

  /// The case's own conditions, which fill() then changes.
  [[nodiscard]] const Conditions& base() const { return base_; }
  /// Overwrites whatever can change with time or by a sample's Draws, which are not applied here. The rest of
  /// `conditions` must be as in base().
  void fill(int period, bool advisory, Conditions& conditions) const;
  /// Likewise with what commitment expects of [from, to), or of as much of it as the series cover. False if
  /// they do not cover its start.
  bool fill_day_ahead(Time from, Time to, Conditions& conditions) const;
  /// Throws InputError unless they cover the start of each period of the run.
  void require_day_ahead_of_run() const;
  /// Whether the series reach to the end of that period.
  [[nodiscard]] bool covers(int period, bool advisory) const;
  [[nodiscard]] bool has_forecast() const { return !study_.forecast.empty(); }
  [[nodiscard]] Time time_of(int period) const { return start_ + options_.step * period; }

 private:
  /// The series that are in force, in the order in which they apply.
  struct Layer {
    std::vector<const Series*> series;
    Time begin = Time::min(), end = Time::max();
    std::vector<int> rated_lines;
  };
  struct TimedOutage {
    ElementStatus status;
    Time start, end;
  };
  [[nodiscard]] Layer stack(std::initializer_list<const std::vector<Series>*> lists) const;
  void fill(const Layer& layer, Time from, Time to, Conditions& conditions) const;
  void fill_reactive_side(const Layer& layer, Time from, Time to, Conditions& conditions) const;
  void undo_draws(Conditions& conditions) const;
  void resolve_outages();
  void share_area_loads();
  void apply(const Series& series, double value, Conditions& conditions) const;
  [[nodiscard]] Ratings complete(Ratings given, const Ratings& in_case) const;

  const Study& study_;
  const Options& options_;
  Time start_;
  Conditions base_;
  Layer actual_, advisory_, day_ahead_;
  std::vector<TimedOutage> outages_;
  std::vector<std::vector<std::pair<int, double>>> area_shares_;  // by the bus that a series names
};

/// Gives the parts that may be left empty their values from `base`.
void fill_empty_parts(const Conditions& base, Conditions& conditions);

/// The end of a series; one with a single row holds for one period.
Time end_of(const Series& series, Duration period);

}  // namespace redline

#pragma once

#include <optional>
#include <string>
#include <vector>

#include "redline/dispatch/settings.hpp"
#include "redline/grid/series.hpp"
#include "redline/simulation/uncertainty.hpp"

namespace redline {

/// A cooling time that is never reached: clocks do not reset.
inline constexpr Duration kCoolOnce = Duration::max();

/// One line's own time limits. What is left out comes from the Options.
struct LineTimeLimits {
  int line = 0;
  std::optional<Duration> lte_limit, ste_limit, cooling;
};

struct InputFile {
  std::string path;
  std::string checksum;
};

/// What is read from files. Many simulations may share one, on any number of threads.
struct Study {
  Network network;
  std::vector<Series> series;    ///< of two that set the same quantity, the later wins
  std::vector<Series> forecast;  ///< laid over `series` in the advisory periods of a look-ahead
  std::vector<LineTimeLimits> time_limits;
  std::vector<int> contingencies;  ///< the lines of a contingency list
  /// How long a run is when Options gives no period count; without it, until the first series ends.
  std::optional<Duration> default_length;

  std::vector<InputFile> inputs;
  std::vector<std::string> notes;  ///< what a user should be told once
  /// The case's own forecast. Commitment sees `series`, this laid over them, and `forecast` over both.
  std::vector<Series> day_ahead;
  Uncertainty uncertainty;
  /// The rest of a contingency list. No id is that of another, or of a line but the one that it loses alone.
  std::vector<Contingency> named_contingencies;
};

/// A line, link, unit or store is out in every period that overlaps [start, end).
struct Outage {
  std::string id;
  std::optional<Time> start, end;  ///< left out: from the first period, to the last
};

struct EmergencyFactors {
  double lte = 1;
  double ste = 1;
};

enum class AfterSte { lte, cool };
enum class EmergencyUse { always, after_outage };
enum class Commit { none, day_ahead };
/// `all_lines` passes over a loss that splits the grid. `all_elements` is that of each line, link, unit and
/// store.
enum class Security { none, all_lines, listed, all_elements };
enum class Foresight { mean, perfect };

/// The choices that make one simulation of a Study.
struct Options {
  DispatchSettings dispatch;

  std::optional<Time> start;  ///< left out: the latest start among the series
  std::optional<int> periods;
  Duration step = std::chrono::minutes(15);
  int lookahead = 0;

  double load_scale = 1;
  std::optional<EmergencyFactors> emergency_factors;

  Duration lte_limit = std::chrono::hours(4);
  Duration ste_limit = std::chrono::minutes(15);
  Duration cooling = std::chrono::hours(1);
  AfterSte after_ste = AfterSte::lte;

  std::vector<Outage> outages;
  EmergencyUse emergency_use = EmergencyUse::always;  ///< "out" means in service in the case, but not now
  Security security = Security::none;

  Commit commit = Commit::none;
  double commit_gap = 1e-3;              ///< relative: a day's search ends once its plan is proved this close
  double commit_time_limit = kInfinity;  ///< seconds for each day; with a limit, plans depend on the machine
  /// $/MWh of the energy that is stored at a window's end, where no plan gives a value. Left out, it is the
  /// median marginal cost of the units' capacity, and 0 for a window that reaches the end of the data.
  std::optional<double> storage_value;

  /// With a look-ahead: this many futures, drawn from Study::uncertainty, take the place of the one forecast.
  int scenarios = 0;
  int sample = 0;           ///< which draw of Study::uncertainty the run is
  std::optional<int> seed;  ///< left out: Uncertainty::seed
  /// What advisory periods know of the draws: their mean given the present, or the sample's own future.
  Foresight foresight = Foresight::mean;
};

}  // namespace redline

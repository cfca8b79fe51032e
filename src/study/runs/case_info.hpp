// `redline info` as a library call: what was read of a case, with nothing solved.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/inputs/case_survey.hpp"
#include "options/settings.hpp"

namespace redline::io {

/// Power is in MW. Where not said otherwise, it is that of the case's own elements in service.
struct CaseInfo {
  struct Count {
    int all = 0;
    int in_service = 0;
  };
  struct Island {
    std::string reference;  ///< a bus
    int buses = 0;
    double demand = 0;
    double capacity = 0;
  };
  struct Extreme {
    double power = 0;
    Time time;
  };
  /// The time that all series cover, or that --start and --periods choose.
  struct Span {
    Time start, end;
    Duration step{};
    Extreme least_demand, peak_demand;
    Extreme least_margin;  ///< of what the units can give, over demand
  };

  std::string format;
  int buses = 0;
  int areas = 0;
  Count lines, units, links, stores;
  int reserves = 0;
  int interfaces = 0;
  int contingencies = 0;
  int units_without_cost = 0;

  double demand = 0;  ///< with the shunts, and times --load-scale
  double capacity = 0;
  double renewable_capacity = 0;  ///< a part of `capacity`
  double least_output = 0;

  std::vector<Island> islands;  ///< the largest first
  int idle_buses = 0;           ///< joined to nothing, with no load or unit; these are not among the islands

  /// In the first period: lines with a limit, with LTE or STE above normal, and with STE above LTE.
  int rated_lines = 0;
  int emergency_lines = 0;
  int ste_lines = 0;

  int series = 0;
  std::optional<Span> span;
  std::vector<std::string> notes;  ///< all that was dropped or decided
};

/// Whether the option, by its name in the table, changes what is described.
bool shapes_info(std::string_view option);

CaseInfo describe_case(CaseSurvey survey, const StudySettings& settings);

/// A table for --units, with a row for each unit. Its costs are empty, so as it stands it changes nothing.
std::string units_template(const CaseSurvey& survey);

}  // namespace redline::io

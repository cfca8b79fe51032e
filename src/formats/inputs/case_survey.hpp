// A study as `redline info` reads it: with every note, and whether or not its units have costs.
#pragma once

#include <vector>

#include "formats/contingencies/read_contingencies.hpp"
#include "formats/inputs/held_inputs.hpp"

namespace redline::io {

/// What reading a case finds out that its Study does not keep.
struct CaseFacts {
  bool is_survey = false;        ///< missing costs are then noted, and not refused
  int raw_version = 0;           ///< of a PSS/E file
  std::vector<bool> lacks_cost;  ///< by unit; empty if the case has costs
  CaseDetails details;           ///< for a contingency list

  void give_costs(const std::vector<int>& units) {
    if (lacks_cost.empty()) return;
    for (const int unit : units) lacks_cost[unit] = false;
  }
};

struct CaseSurvey {
  Study study;
  CaseFacts facts;
};

CaseSurvey survey_case(const StudyFiles& files, const HeldInputs& held = {});

}  // namespace redline::io

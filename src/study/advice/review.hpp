// What the parts of advice_on share.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "study/advice/advice.hpp"
#include "study/advice/study_facts.hpp"

namespace redline::io::advice {

struct Run {
  const Study& study;
  const StudyFacts& facts;
  const StudySettings& settings;
  Options options;  ///< with the start, the number of periods and the outages' times filled in

  [[nodiscard]] Model model() const { return options.dispatch.model; }
  [[nodiscard]] EmergencyFactors factors() const {
    return options.emergency_factors.value_or(EmergencyFactors{});
  }
  [[nodiscard]] bool has_clocks() const { return model() == Model::cmp_dc || model() == Model::cmp_mip; }
};

struct Review {
  std::vector<Run> runs;
  std::vector<std::string> notes;

  template <class Test>
  [[nodiscard]] bool any(const Test& test) const {
    return std::ranges::any_of(runs, test);
  }

  /// Whether the fact holds for the study of some run.
  [[nodiscard]] bool any_study(bool StudyFacts::*fact) const {
    return any([fact](const Run& run) { return run.facts.*fact; });
  }

  [[nodiscard]] bool has_ste_zone() const {
    const auto opens_one = [](const Run& run) { return run.factors().ste > run.factors().lte; };
    return any_study(&StudyFacts::has_ste_zone) || (any_study(&StudyFacts::takes_factors) && any(opens_one));
  }

  /// Whether some run gives the option a value other than its default.
  [[nodiscard]] bool sets(std::string_view option) const;
};

/// Options that the models, the grid or the other options leave without effect.
void note_idle_options(Review& review);
/// Outages that take nothing out, and zones that wait for an outage in vain.
void note_idle_outages(Review& review, Inputs inputs);
/// Time limits, load factors, prices and rules that do something other than they seem to.
void note_surprises(Review& review);

}  // namespace redline::io::advice

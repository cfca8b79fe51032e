#include "study/advice/advice.hpp"

#include <map>

#include "options/option_table.hpp"
#include "redline/error.hpp"
#include "simulation/checks.hpp"
#include "study/advice/rating_hint.hpp"
#include "study/advice/review.hpp"

namespace redline::io {

bool advice::Review::sets(std::string_view option) const {
  const OptionSpec& spec = find_option(option);
  const OptionText usual = spec.print(StudySettings());
  return any([&](const Run& run) { return spec.print(run.settings) != usual; });
}

std::vector<std::string> advice_on(const std::vector<PlannedRun>& runs, Inputs inputs) {
  advice::Review review;
  std::map<const Study*, advice::StudyFacts> facts;
  for (const auto& [study, settings] : runs) {
    try {
      Options options = resolve_options(*study, simulator_options(settings, *study));
      review.runs.push_back(
          {*study, facts.try_emplace(study, *study).first->second, settings, std::move(options)});
    } catch (const InputError&) {
      continue;
    }
  }
  if (review.runs.empty()) return {};
  // A caller may raise a minimum, or make a demand negative.
  for (auto& [study, known] : facts) known.may_spill = known.may_spill || inputs == Inputs::edited_by_caller;

  Options with_any_factors;
  if (review.sets("emergency-factors")) with_any_factors.emergency_factors.emplace();
  for (const advice::Run& run : review.runs) {
    const auto hint = rating_hint(run.study, with_any_factors);
    if (hint && std::ranges::count(review.notes, *hint) == 0) review.notes.push_back(*hint);
  }
  advice::note_idle_options(review);
  advice::note_idle_outages(review, inputs);
  advice::note_surprises(review);
  return std::move(review.notes);
}

}  // namespace redline::io

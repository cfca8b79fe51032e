#include "formats/uncertainty/selection.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <utility>

#include "formats/text/suggest.hpp"
#include "formats/text/text.hpp"

namespace redline::io::uncertainty {

Selection::Selection(std::string kind, std::vector<Candidate> candidates)
    : kind_(std::move(kind)),
      candidates_(std::move(candidates)),
      ids_(candidates_),
      claims_(candidates_.size()) {}

void Selection::add(const Section& section, const std::vector<std::string>& implied_fuels) {
  ++sections_;
  if (section.has("ids")) return add_by_id(section);
  const auto areas = known_names(section, "area", &Candidate::area);
  const auto fuels = section.has("fuel") ? known_names(section, "fuel", &Candidate::fuel) : implied_fuels;
  const auto admits = [](const std::vector<std::string>& names, const std::string& name) {
    return names.empty() || std::ranges::count(names, lower_case(name)) > 0;
  };
  const int specificity = (areas.empty() ? 0 : kByArea) + (fuels.empty() ? 0 : kByFuel);
  bool matches = false;
  for (std::size_t k = 0; k < candidates_.size(); ++k) {
    const Candidate& candidate = candidates_[k];
    if (!candidate.is_usual || !admits(areas, candidate.area) || !admits(fuels, candidate.fuel)) continue;
    claim(k, specificity, section, section.line());
    matches = true;
  }
  if (matches) return;
  section.fail(
      section.line(),
      fmt::format("{} matches nothing: the study has no {}{}{}; give ids, or remove the section",
                  section.heading(), kind_, fuels.empty() ? "" : " whose fuel is " + joined(fuels, " or "),
                  areas.empty() ? "" : " in area " + joined(areas, " or ")));
}

void Selection::add_by_id(const Section& section) {
  for (const char* key : {"fuel", "area"}) {
    if (section.has(key)) section.fail(key, fmt::format("give either ids or {}", key));
  }
  for (const auto& [id, line] : section.names("ids")) {
    const std::optional<int> found = ids_.find(id);
    if (!found) section.fail(line, unknown_id(kind_, id, ids_.all()));
    claim(*found, kById, section, line);
  }
}

std::vector<std::string> Selection::known_names(const Section& section, const char* key,
                                                std::string Candidate::*member) const {
  std::vector<std::string> names;
  for (const auto& [name, line] : section.names(key)) {
    const std::string& wanted = names.emplace_back(lower_case(name));
    const auto has_it = [&](const Candidate& candidate) { return lower_case(candidate.*member) == wanted; };
    if (std::ranges::any_of(candidates_, has_it)) continue;
    std::set<std::string> known;
    for (const Candidate& candidate : candidates_) known.insert(candidate.*member);
    section.fail(line, fmt::format("no {} has the {} {}{}", kind_, key, in_quotes(name),
                                   did_you_mean(name, {known.begin(), known.end()})));
  }
  return names;
}

void Selection::claim(std::size_t candidate, int specificity, const Section& section, int line) {
  for (const Claim& earlier : claims_[candidate]) {
    if (earlier.choice.specificity != specificity) continue;
    section.fail(line, fmt::format("{} {} is already chosen in the same way on line {}; keep one", kind_,
                                   in_quotes(candidates_[candidate].id), earlier.line));
  }
  claims_[candidate].push_back({{sections_ - 1, specificity}, line});
}

Selection::Choice Selection::choice_for(std::size_t candidate) const {
  Choice best;
  for (const Claim& each : claims_[candidate]) {
    if (each.choice.specificity > best.specificity) best = each.choice;
  }
  return best;
}

}  // namespace redline::io::uncertainty

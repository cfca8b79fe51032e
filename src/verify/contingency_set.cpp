#include "verify/contingency_set.hpp"

namespace redline::io::audit {

ContingencySet::ContingencySet(const Study& study, Security security, bool single_lines_only)
    : passes_over_splits(security == Security::all_lines || single_lines_only) {
  const Network& network = study.network;
  std::vector<bool> counted(network.lines.size());
  const auto add_line = [&](int line, const std::string& id) {
    if (!counted[line]) all.push_back({.id = id, .lines = {line}});
    counted[line] = true;
  };
  if (security == Security::listed && !single_lines_only) {
    for (const Contingency& named : study.named_contingencies) {
      if (named.lines.size() == 1 && named.line_changes.empty() && !changes_injections(named))
        add_line(named.lines[0], named.id);
      else
        all.push_back(named);
    }
  }
  if (security == Security::listed) {
    for (const int l : study.contingencies) add_line(l, network.lines[l].id);
  } else if (security != Security::none) {
    for (int l = 0; l < std::ssize(network.lines); ++l) add_line(l, network.lines[l].id);
  }
  if (security != Security::all_elements) return;
  for (int k = 0; k < std::ssize(network.links); ++k)
    all.push_back({.id = network.links[k].id, .links = {k}});
  for (int u = 0; u < std::ssize(network.units); ++u)
    all.push_back({.id = network.units[u].id, .units = {{u}}});
  for (int k = 0; k < std::ssize(network.stores); ++k)
    all.push_back({.id = network.stores[k].id, .stores = {k}});
}

Contingency in_period(Contingency contingency, const Conditions& now) {
  std::erase_if(contingency.lines, [&](int line) { return now.line_on[line] == 0; });
  std::erase_if(contingency.links, [&](int link) { return now.link_on[link] == 0; });
  std::erase_if(contingency.stores, [&](int store) { return now.store_on[store] == 0; });
  std::erase_if(contingency.units, [&](const auto& loss) { return now.unit_on[loss.unit] == 0; });
  std::erase_if(contingency.line_changes, [&](const auto& change) { return now.line_on[change.line] == 0; });
  return contingency;
}

bool changes_injections(const Contingency& contingency) {
  return !(contingency.links.empty() && contingency.stores.empty() && contingency.units.empty() &&
           contingency.loads.empty());
}

}  // namespace redline::io::audit

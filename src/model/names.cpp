#include "model/names.hpp"

#include <fmt/core.h>

#include "base/brief_list.hpp"

namespace redline::model {
namespace {

std::string name_of(const Label& label, int stage) {
  return staged_name(label.kind, label.part < 0 ? *label.id : fmt::format("{}#{}", *label.id, label.part),
                     stage);
}

// A positive weight takes the lower side.
const char* which_limit_of_line(const LineTerms& terms, LineAt at, double weight) {
  if (terms.limits_contradict(at)) return "both the rating and the angle-difference limits of line ";
  const Topology& topology = terms.window()[at.stage].topology;
  const double by_angles = weight > 0 ? -topology.least_flow[at.line] : topology.most_flow[at.line];
  return by_angles < terms.flow_limit(at) ? "the angle-difference limits (ANGMIN, ANGMAX) of line "
                                          : "the rating of line ";
}

std::string describe_limit(const LineTerms& terms, const Limit& limit) {
  const Network& network = terms.window().network();
  if (limit.ac == AcLimit::voltage) return "the voltage limits of bus " + network.buses[limit.element].id;
  if (limit.ac == AcLimit::reactive) return "the reactive limits at bus " + network.buses[limit.element].id;
  if (limit.ac == AcLimit::angle_difference)
    return "the angle-difference limits (ANGMIN, ANGMAX) of line " + network.lines[limit.element].id;
  switch (limit.kind) {
    case LimitKind::coupling: {
      const Coupling& coupling = terms.window().offers().couplings[limit.element];
      return coupling.phrase + *coupling.label.id;
    }
    case LimitKind::balance:
      return "the balance of the island around bus " + network.buses[limit.element].id;
    case LimitKind::interface:
      return "the limit of interface " + network.interfaces[limit.element].id;
    case LimitKind::angle:
      return "the angle limit of bus " + network.buses[limit.element].id;
    default:
      return which_limit_of_line(terms, {limit.stage, limit.element}, limit.dual) +
             network.lines[limit.element].id;
  }
}

}  // namespace

std::string staged_name(const char* kind, const std::string& id, int stage) {
  std::string name = kind;
  name.append(1, ':').append(id);
  if (stage > 0) name.append(1, '@').append(std::to_string(stage));
  return name;
}

std::string offer_name(const Offers& offers, int stage, int offer) {
  return name_of(offers.label(offer), stage);
}

std::string limit_name(const Window& window, const Limit& limit) {
  const Network& network = window.network();
  switch (limit.kind) {
    case LimitKind::coupling:
      return name_of(window.offers().couplings[limit.element].label, limit.stage);
    case LimitKind::balance:
      return staged_name("balance", network.buses[limit.element].id, limit.stage);
    case LimitKind::flow:
      return staged_name("flow", network.lines[limit.element].id, limit.stage);
    case LimitKind::security:
      return staged_name("security",
                         network.lines[limit.element].id + "/" +
                             window.formulation().contingencies().id_of(network, limit.lost),
                         limit.stage);
    case LimitKind::interface:
      return staged_name("interface", network.interfaces[limit.element].id, limit.stage);
    case LimitKind::angle:
      break;
  }
  return staged_name("angle", network.buses[limit.element].id, limit.stage);
}

// Power must always balance, so a balance is named only if it is all that the proof needs.
std::string describe_conflict(const LineTerms& terms, std::span<const Limit> weighted) {
  std::vector<Limit> limits(weighted.begin(), weighted.end());
  const auto is_balance = [](const Limit& limit) { return limit.kind == LimitKind::balance; };
  if (!std::ranges::all_of(limits, is_balance)) std::erase_if(limits, is_balance);
  std::ranges::stable_sort(limits, std::greater(), [](const Limit& limit) { return std::abs(limit.dual); });
  const ScenarioTree& tree = terms.window().tree();
  std::vector<std::string> phrases;
  for (const Limit& limit : limits) {
    phrases.push_back(describe_limit(terms, limit));
    if (limit.stage == 0) continue;
    const std::string where =
        tree.futures() > 1 ? fmt::format(" in future {}", tree.future_of(limit.stage)) : "";
    phrases.back() += fmt::format(" ({} ahead{})", tree.ahead(limit.stage), where);
  }
  return brief_list(phrases);
}

}  // namespace redline::model

#include "simulation/warnings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/brief_list.hpp"

namespace redline {

void RunWarnings::note_skipped_contingencies(const ContingencyList& list, std::span<const int> skipped,
                                             PeriodResult& period) {
  was_skipped_.resize(network_.lines.size() + list.others.size());
  std::vector<std::string> ids;
  for (const int number : skipped) {
    if (was_skipped_[number]) continue;
    was_skipped_[number] = true;
    ids.push_back(list.id_of(network_, number));
  }
  if (ids.empty()) return;
  // Only plain n-1, whose lines have no stand-ins, skips every split.
  const char* cause = list.others.empty() ? "split the grid" : "leave a part of the grid that cannot balance";
  period.warnings.push_back(
      fmt::format("contingencies skipped, as each would {}: {}", cause, brief_list(ids)));
}

// A derate below the case's own minimum is ordinary. A minimum that was asked for and not kept is not.
void RunWarnings::note_crossed_limits(const Conditions& base, PeriodResult& period) {
  const Conditions& now = *period.conditions;
  if (warned_of_crossing_ || now.minimum == base.minimum) return;
  for (int u = 0; u < std::ssize(network_.units); ++u) {
    const double most = std::min(now.maximum[u], network_.units[u].renewable ? now.available[u] : kInfinity);
    if (now.unit_on[u] == 0 || now.minimum[u] == base.minimum[u]) continue;
    if (now.minimum[u] <= most + kZoneTolerance) continue;
    period.warnings.push_back(fmt::format(
        "unit {} at {}: its minimum of {:g} MW yields to the {:g} MW that it can give, as will any "
        "other that is above its maximum",
        network_.units[u].id, format_time(period.time), now.minimum[u], most));
    warned_of_crossing_ = true;
    return;
  }
}

void RunWarnings::note_dca_cut_short(PeriodResult& period) {
  if (std::exchange(warned_of_dca_, true)) return;
  period.warnings.push_back("DCA met its iteration limit at " + format_time(period.time) +
                            ", and may in later periods; a smaller --proximal lets it converge");
}

void RunWarnings::note_excess_losses(PeriodResult& period) {
  // Below these the dispatch hardly moves. A MVAr matters less to it than a MW.
  constexpr double kLeastPower = 0.01, kLeastShareOfDemand = 1e-3, kWorthOfMvar = 0.1;
  const AcDispatch& ac = period.dispatch.ac;
  const double excess = std::max(ac.excess_losses, kWorthOfMvar * ac.excess_reactive_losses);
  if (excess <= std::max(kLeastPower, kLeastShareOfDemand * period.dispatch.total_demand)) return;
  if (std::exchange(warned_of_losses_, true)) return;
  period.warnings.push_back(
      fmt::format("at {} the relaxation burns {:.2f} MW in losses that no real line has, and {:.2f} MVAr, "
                  "and may in later periods, so its dispatch is not physical; see excess_losses in "
                  "periods.csv, and `redline verify --ac`",
                  format_time(period.time), ac.excess_losses, ac.excess_reactive_losses));
}

void RunWarnings::note_commitment_in_dc(PeriodResult& period) {
  if (std::exchange(warned_of_dc_, true)) return;
  period.warnings.emplace_back(
      "--commit plans each day on the DC power flow, with no losses or reactive power; only the dispatch "
      "uses --power-flow");
}

}  // namespace redline

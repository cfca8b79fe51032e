#include "sampling/outage_spells.hpp"

#include "sampling/outage_history.hpp"

namespace redline::sampling {

std::vector<OutageSpell> outage_spells(const Study& study, const Options& options) {
  OutageHistory history(study, options);
  std::vector<OutageSpell> spells;
  std::vector<int> out, latest(study.uncertainty.outages.size(), -1);
  for (int period = 0; period < options.periods.value_or(1); ++period) {
    const Time now = options.start.value_or(Time()) + period * options.step;
    history.find_outages(now, out);
    for (const int outage : out) {
      if (latest[outage] < 0 || spells[latest[outage]].end != now) {
        latest[outage] = static_cast<int>(spells.size());
        spells.push_back({outage, now, now});
      }
      spells[latest[outage]].end += options.step;
    }
  }
  return spells;
}

}  // namespace redline::sampling

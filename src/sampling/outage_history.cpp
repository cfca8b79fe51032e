#include "sampling/outage_history.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace redline::sampling {

// A block is as long as the mean time between events.
OutageHistory::OutageHistory(const Study& study, const Options& options) {
  const RandomStream root = RandomStream::of_sample(study, options).branch("outages");
  processes_.reserve(study.uncertainty.outages.size());
  for (const ForcedOutage& outage : study.uncertainty.outages) {
    const double failures = 1 / outage.hours_to_failure, events = failures + 1 / outage.hours_to_repair;
    processes_.push_back({root.branch(outage.id), events / 3600, failures / events});
  }
}

void OutageHistory::find_outages(Time time, std::vector<int>& out) {
  out.clear();
  const auto seconds = static_cast<double>(time.time_since_epoch().count());
  for (int k = 0; Process & process : processes_) {
    const double now = seconds * process.blocks_per_second;
    if (now < process.since || now >= process.until) process.move_to(now);
    if (process.is_out) out.push_back(k);
    ++k;
  }
}

// The number of uniform draws whose product stays above 1 / e is Poisson with a mean of 1. Given their
// number, a block's events are uniform in it.
void OutageHistory::Process::move_to(double now) {
  since = -kInfinity;
  until = std::floor(now) + 1;
  for (auto block = static_cast<std::int64_t>(std::floor(now)); since == -kInfinity; --block) {
    const RandomStream draws = stream.branch(block);
    double product = draws.uniform(0);
    for (int draw = 1; product > 1 / std::numbers::e; draw += 3) {
      const double event = static_cast<double>(block) + draws.uniform(draw);
      if (event > now) {
        until = std::min(until, event);
      } else if (event > since) {
        since = event;
        is_out = draws.uniform(draw + 1) < unavailability;
      }
      product *= draws.uniform(draw + 2);
    }
  }
}

}  // namespace redline::sampling

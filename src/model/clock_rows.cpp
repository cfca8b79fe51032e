#include "model/clock_rows.hpp"

#include "model/names.hpp"

namespace redline::model {
namespace {

/// The binary that may be 1 only if the line has cooled by the end of `stage`; -1 if it cannot have.
int add_cooled(const std::string& id, const ClockReading& clock, std::span<const ZoneColumns> zones,
               int stage, ProblemBuilder& builder) {
  const bool was_running = clock.used[0] > 0;
  if (stage + 1 < clock.cooling && (!was_running || stage + 1 < clock.cooling - clock.rest)) return -1;
  const int cooled = builder.add_binary(staged_name("cooled", id, stage));
  for (int s = stage; s >= 0 && stage - s < clock.cooling; --s) {
    const int row =
        builder.add_row(staged_name("rest", id + "#" + std::to_string(stage - s), stage), -kInfinity, 1);
    builder.add_entry(row, cooled, 1);
    builder.add_entry(row, zones[s].beyond_normal, 1);
  }
  return cooled;
}

}  // namespace

void add_clock_rows(const std::string& id, const ClockReading& clock, std::span<const ZoneColumns> zones,
                    ProblemBuilder& builder) {
  if (std::all_of(zones.begin(), zones.end(), [](const ZoneColumns& zone) { return zone.beyond_normal < 0; }))
    return;
  const int stages = static_cast<int>(zones.size());
  const double big = clock.used[0] + stages;
  std::array<int, 2> time{-1, -1};  // at the first stage the clocks are constants
  for (int s = 1; s < stages; ++s) {
    const int cooled = add_cooled(id, clock, zones, s - 1, builder);
    for (const int tier : {0, 1}) {
      const std::string name = id + (tier == 0 ? "#lte" : "#ste");
      const int now = builder.add_column(staged_name("clock", name, s), 0, kInfinity);
      const int runs =
          builder.add_row(staged_name("clock_runs", name, s), s == 1 ? clock.used[tier] : 0, kInfinity);
      builder.add_entry(runs, now, 1);
      builder.add_entry(runs, time[tier], -1);
      builder.add_entry(runs, tier == 0 ? zones[s - 1].beyond_normal : zones[s - 1].beyond_lte, -1);
      builder.add_entry(runs, cooled, big);
      time[tier] = now;

      const int closes = tier == 0 || clock.cools_after_ste ? zones[s].beyond_normal : zones[s].beyond_lte;
      const int limit =
          builder.add_row(staged_name("clock_limit", name, s), -kInfinity, clock.limit[tier] - 1 + big);
      builder.add_entry(limit, now, 1);
      builder.add_entry(limit, closes, big);
    }
  }
}

}  // namespace redline::model

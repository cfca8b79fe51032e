#include "model/clock_rows.hpp"

#include "model/names.hpp"

namespace redline::model {
namespace {

/// One line's clocks along one future.
class ClockWriter {
 public:
  ClockWriter(const std::string& id, const ClockReading& clock, const ScenarioTree& tree, int future,
              std::span<const ZoneColumns> zones, ProblemBuilder& builder)
      : id_(id), clock_(clock), tree_(tree), future_(future), zones_(zones), builder_(builder) {}

  void write() {
    const double big = clock_.used[0] + tree_.length() + 1;
    std::array<int, 2> time{-1, -1};  // at the present the clocks are constants
    for (int ahead = 1; ahead <= tree_.length(); ++ahead) {
      const int cooled = add_cooled(ahead - 1);
      const ZoneColumns &before = zones_at(ahead - 1), &zones = zones_at(ahead);
      for (const int tier : {0, 1}) {
        const std::string id = id_ + (tier == 0 ? "#lte" : "#ste");
        const int now = builder_.add_column(name("clock", id, ahead), 0, kInfinity);
        const int runs =
            builder_.add_row(name("clock_runs", id, ahead), ahead == 1 ? clock_.used[tier] : 0, kInfinity);
        builder_.add_entry(runs, now, 1);
        builder_.add_entry(runs, time[tier], -1);
        builder_.add_entry(runs, tier == 0 ? before.beyond_normal : before.beyond_lte, -1);
        builder_.add_entry(runs, cooled, big);
        time[tier] = now;

        const int closes = tier == 0 || clock_.cools_after_ste ? zones.beyond_normal : zones.beyond_lte;
        const int limit =
            builder_.add_row(name("clock_limit", id, ahead), -kInfinity, clock_.limit[tier] - 1 + big);
        builder_.add_entry(limit, now, 1);
        builder_.add_entry(limit, closes, big);
      }
    }
  }

 private:
  [[nodiscard]] const ZoneColumns& zones_at(int ahead) const { return zones_[tree_.stage(future_, ahead)]; }
  /// Each future has its own copy of what it needs at the present.
  [[nodiscard]] std::string name(const char* kind, const std::string& id, int ahead) const {
    const bool is_copy = ahead == 0 && future_ > 0;
    return staged_name(kind, is_copy ? id + "/" + std::to_string(future_) : id, tree_.stage(future_, ahead));
  }

  /// The binary that may be 1 only if the line has cooled by the end of that period; -1 if it cannot have.
  int add_cooled(int ahead) {
    const bool was_running = clock_.used[0] > 0;
    if (ahead + 1 < clock_.cooling && (!was_running || ahead + 1 < clock_.cooling - clock_.rest)) return -1;
    const int cooled = builder_.add_binary(name("cooled", id_, ahead));
    for (int back = 0; back <= ahead && back < clock_.cooling; ++back) {
      const int row = builder_.add_row(name("rest", id_ + "#" + std::to_string(back), ahead), -kInfinity, 1);
      builder_.add_entry(row, cooled, 1);
      builder_.add_entry(row, zones_at(ahead - back).beyond_normal, 1);
    }
    return cooled;
  }

  const std::string& id_;
  const ClockReading& clock_;
  const ScenarioTree& tree_;
  int future_;
  std::span<const ZoneColumns> zones_;
  ProblemBuilder& builder_;
};

}  // namespace

void add_clock_rows(const std::string& id, const ClockReading& clock, const ScenarioTree& tree,
                    std::span<const ZoneColumns> zones, ProblemBuilder& builder) {
  if (std::all_of(zones.begin(), zones.end(), [](const ZoneColumns& zone) { return zone.beyond_normal < 0; }))
    return;
  for (int future = 0; future < tree.futures(); ++future)
    ClockWriter(id, clock, tree, future, zones, builder).write();
}

}  // namespace redline::model

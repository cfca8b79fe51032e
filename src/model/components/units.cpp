// Committed units: each runs between its limits, and within its ramp of its last output.
//
// The first period's ramp is a bound, since the last output is known. In later periods the bounds hold what
// is within reach of any earlier output, and a coupling row holds the ramp itself.
#include <limits>
#include <tuple>

#include "model/components/components.hpp"
#include "model/components/supply_curve.hpp"

namespace redline::model {
namespace {

class Units final : public Component {
 public:
  Units(const Market& market, Offers& offers) {
    for (int u = 0; u < std::ssize(market.network.units); ++u) {
      const Unit& unit = market.network.units[u];
      if (unit.renewable) continue;
      Member& member =
          members_.emplace_back(Member{{market.network, u, 0, offers}, unit.ramp * market.minutes});
      if (member.ramp == kInfinity) continue;
      member.ramp_row =
          offers.add_coupling({{"ramp", &unit.id},
                               "the ramp of unit ",
                               {member.curve.output_term(1, false), member.curve.output_term(-1, true)}});
    }
  }

  void find_sources(const Conditions& now, IslandLedger& islands) const override {
    for (const Member& member : members_) {
      if (islands.all_live()) return;
      const int u = member.curve.index();
      if (now.unit_on[u] != 0 && now.maximum[u] > 0) islands.add_source(member.curve.unit().bus);
    }
  }

  void bound(PeriodDraft& draft) override {
    for (Member& member : members_) {
      const int u = member.curve.index();
      if (draft.ahead == 0) member.low = member.high = draft.state.output[u].value_or(kFreeOfRamp);
      if (draft.ahead == 1) std::tie(member.low, member.high) = member.at_present;
      if (draft.now.unit_on[u] == 0) {
        member.curve.close(draft.period);
        member.low = member.high = kFreeOfRamp;
      } else if (draft.islands.is_live(member.curve.unit().bus)) {
        narrow_to_ramp(member, draft);
        member.curve.open(member.low, member.high, draft);
      } else {
        // It stops at once, and ramps on from zero unless that is outside its capacity.
        member.curve.open(0, 0, draft);
        member.low = member.high = draft.now.maximum[u] >= 0 ? 0 : kFreeOfRamp;
      }
      if (draft.ahead == 0) member.at_present = {member.low, member.high};
    }
  }

  void report(const Period& /*period*/, const PeriodSolution& solution, Dispatch& dispatch) const override {
    const Vector& x = solution.x;
    for (const Member& member : members_) dispatch.generation[member.curve.index()] = member.curve.output(x);
  }

  void carry(const Period& period, const Vector& x, SimulationState& state) const override {
    for (const Member& member : members_) member.curve.carry(period, x, state);
  }

 private:
  static constexpr double kFreeOfRamp = std::numeric_limits<double>::quiet_NaN();

  struct Member {
    SupplyCurve curve;
    double ramp;  // MW in a period
    int ramp_row = -1;
    double low = 0, high = 0;  // the outputs within reach in the last period that was bounded
    std::pair<double, double> at_present{};
  };

  // Capacity wins where it does not meet the ramp window. So that it can from any earlier output, the
  // row gives way by as much as that takes.
  static void narrow_to_ramp(Member& member, PeriodDraft& draft) {
    const double maximum = draft.now.maximum[member.curve.index()];
    const double least =
        linalg::larger(linalg::smaller(draft.now.minimum[member.curve.index()], maximum), -draft.reach);
    const double most = linalg::larger(linalg::smaller(maximum, draft.reach), least);
    if (member.ramp_row < 0 || std::isnan(member.low)) {
      member.low = least;
      member.high = most;
      return;
    }
    const bool may_bind = member.high - least > member.ramp || most - member.low > member.ramp;
    if (draft.ahead > 0 && may_bind) {
      draft.period.coupling_low[member.ramp_row] = -std::max(member.ramp, member.high - most);
      draft.period.coupling_high[member.ramp_row] = std::max(member.ramp, least - member.low);
    }
    const double forced_at_worst = linalg::clamped(member.high - member.ramp, least, most);
    member.low = linalg::clamped(member.low - member.ramp, least, most);
    member.high = linalg::clamped(member.high + member.ramp, least, most);
    if (draft.spill == AdvisorySpill::generous)
      draft.islands.add_forced(member.curve.unit().bus,
                               std::max(forced_at_worst, 0.0) - std::max(member.low, 0.0));
  }

  std::vector<Member> members_;
};

}  // namespace

std::unique_ptr<Component> make_units(const Market& market, Offers& offers) {
  return std::make_unique<Units>(market, offers);
}

}  // namespace redline::model

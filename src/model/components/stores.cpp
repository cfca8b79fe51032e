// Stores: each charges or discharges, and carries its energy from one period to the next.
//
// Energy is counted in MW for one period, so that its row is in MW and its dual in $/MWh like every other:
//
//   energy = kept x earlier energy + charge_efficiency charge - discharge / discharge_efficiency + inflow.
//
// A short window would empty a store at once, so what is left at its end has a value. That is two offers, the
// energy up to the target and the energy above it, which makes the value concave.
#include "model/components/components.hpp"

namespace redline::model {
namespace {

/// A store leaves its target once the price is this share away from the one that the plan expected. Less
/// follows real time's prices more closely; more keeps to the plan, which has seen the whole day.
constexpr double kValueBand = 0.1;

class Stores final : public Component {
 public:
  Stores(const Market& market, Offers& offers) : stores_(market.network.stores), hours_(market.minutes / 60) {
    for (const Store& store : stores_) {
      Member member{.kept = std::pow(1 - store.standing_loss, hours_)};
      member.charge = offers.add({{"charge", &store.id}, store.bus, -1});
      member.discharge = offers.add({{"discharge", &store.id}, store.bus, 1, store.cost});
      member.inflow = offers.add({{"inflow", &store.id}, store.bus});
      member.energy = offers.add({{"energy", &store.id, 0}, store.bus});
      const int end = offers.add({{"energy", &store.id, 1}, store.bus}) + 1;
      member.row = offers.add_coupling({{"energy_balance", &store.id},
                                        "the energy of store ",
                                        {{member.energy, end, 1},
                                         {member.energy, end, -member.kept, true},
                                         Coupling::one(member.charge, -store.charge_efficiency),
                                         Coupling::one(member.discharge, 1 / store.discharge_efficiency),
                                         Coupling::one(member.inflow, -1)}});
      members_.push_back(member);
      offers.add_to_scale(store.charge_limit);
      offers.add_to_scale(store.discharge_limit);
    }
  }

  void find_sources(const Conditions& now, IslandLedger& islands) const override {
    for (std::size_t k = 0; k < stores_.size(); ++k) {
      if (now.store_on[k] != 0 && stores_[k].discharge_limit > 0) islands.add_source(stores_[k].bus);
    }
  }

  void bound(PeriodDraft& draft) override {
    Period& period = draft.period;
    for (std::size_t k = 0; k < stores_.size(); ++k) {
      const Store& store = stores_[k];
      Member& member = members_[k];
      const bool on = draft.now.store_on[k] != 0, connected = on && draft.islands.is_live(store.bus);
      period.upper[member.charge] = connected ? store.charge_limit : 0;
      period.upper[member.discharge] = connected ? store.discharge_limit : 0;
      period.upper[member.inflow] = on ? draft.now.inflow[k] : 0;

      const double known = draft.ahead == 0 ? member.kept * draft.state.energy[k] / hours_ : 0;
      period.coupling_low[member.row] = period.coupling_high[member.row] = known;
      // The standing loss may take it below its minimum, since nothing may be there to charge it.
      if (draft.ahead == 1) member.least = member.least_at_present;
      member.least =
          std::min(store.min_energy / hours_, draft.ahead == 0 ? known : member.kept * member.least);
      if (draft.ahead == 0) member.least_at_present = member.least;
      bound_energy(static_cast<int>(k), draft);
      // Only the first period knows what there is to give.
      const double spare = draft.ahead == 0 ? known + period.upper[member.inflow] - member.least : 0;
      draft.islands.add_supply(store.bus,
                               std::min(period.upper[member.discharge], store.discharge_efficiency * spare));
    }
  }

  // At a negative price it would do both at once, to burn power in its losses. It keeps the net direction.
  bool rule_out(const Vector& x, Period& period) const override {
    bool found = false;
    for (const Member& member : members_) {
      if (std::min(x[member.charge], x[member.discharge]) <= kFeasibility) continue;
      period.upper[x[member.charge] >= x[member.discharge] ? member.discharge : member.charge] = 0;
      found = true;
    }
    return found;
  }

  void report(const Period& period, const PeriodSolution& solution, Dispatch& dispatch) const override {
    const Vector& x = solution.x;
    for (auto* part : {&dispatch.charge, &dispatch.discharge, &dispatch.energy}) part->resize(stores_.size());
    for (std::size_t k = 0; k < stores_.size(); ++k) {
      const Member& member = members_[k];
      dispatch.charge[k] = std::max(x[member.charge] - x[member.discharge], 0.0);
      dispatch.discharge[k] = std::max(x[member.discharge] - x[member.charge], 0.0);
      dispatch.energy[k] = energy(k, x);
      for (const int j : {member.energy, member.energy + 1}) dispatch.operating_cost -= period.cost[j] * x[j];
    }
  }

  void carry(const Period& /*period*/, const Vector& x, SimulationState& state) const override {
    for (std::size_t k = 0; k < stores_.size(); ++k) state.energy[k] = energy(k, x);
  }

 private:
  struct Member {
    double kept = 1;  // the share of its energy, over a period
    int charge = 0, discharge = 0, inflow = 0, energy = 0, row = 0;
    double least = 0;  // the bound on its energy in the last period that was bounded
    double least_at_present = 0;
  };

  void bound_energy(int k, PeriodDraft& draft) const {
    Period& period = draft.period;
    const Member& member = members_[k];
    const double most = stores_[k].max_energy / hours_, target = draft.now.energy_target[k] / hours_;
    const bool has_target = draft.is_last && !std::isnan(target);
    const double split = has_target ? std::clamp(target, member.least, most) : most;
    period.lower[member.energy] = member.least;
    period.upper[member.energy] = split;
    period.upper[member.energy + 1] = most - split;
    if (!draft.is_last) return;
    const double value = draft.now.energy_value[k], band = has_target ? kValueBand * std::abs(value) : 0;
    period.cost[member.energy] = -value - band;
    period.cost[member.energy + 1] = -value + band;
    draft.changed_costs = true;
  }

  [[nodiscard]] double energy(std::size_t k, const Vector& x) const {
    return std::min(hours_ * (x[members_[k].energy] + x[members_[k].energy + 1]), stores_[k].max_energy);
  }

  const std::vector<Store>& stores_;
  double hours_;
  std::vector<Member> members_;
};

}  // namespace

std::unique_ptr<Component> make_stores(const Market& market, Offers& offers) {
  return std::make_unique<Stores>(market, offers);
}

}  // namespace redline::model

// A component that Redline does not have, in one file and on both engines: docs/architecture.md walks through
// it.
#include "dispatch/dispatcher.hpp"
#include "support/windows.hpp"

namespace redline::testing {
namespace {

/// A battery at the last bus: 20 MW either way, 10 MWh, and 80% of what goes in is kept. It starts empty.
class Battery final : public Component {
 public:
  Battery(const Market& market, Offers& offers) : bus_(static_cast<int>(market.network.buses.size()) - 1) {
    const double hours = market.minutes / 60;
    charge_ = offers.add({{"charge", &id_}, bus_, -1});
    discharge_ = offers.add({{"discharge", &id_}, bus_, 1});
    energy_ = offers.add({{"energy", &id_}});
    // energy - earlier energy - 0.8 hours charge + hours discharge = 0
    row_ = offers.add_coupling({{"energy_balance", &id_},
                                "the energy of battery ",
                                {{energy_, energy_ + 1, 1},
                                 {energy_, energy_ + 1, -1, true},
                                 {charge_, charge_ + 1, -0.8 * hours},
                                 {discharge_, discharge_ + 1, hours}}});
  }

  void bound(PeriodDraft& draft) override {
    Period& period = draft.period;
    period.upper[charge_] = period.upper[discharge_] = draft.islands.is_live(bus_) ? 20 : 0;
    period.upper[energy_] = 10;
    period.coupling_low[row_] = period.coupling_high[row_] = draft.ahead == 0 ? stored(draft.state) : 0;
  }

  void report(const Period& /*period*/, const PeriodSolution& solution, Dispatch& dispatch) const override {
    const Vector& x = solution.x;
    dispatch.link_flow.push_back(x[discharge_] - x[charge_]);
  }

  void carry(const Period& /*period*/, const Vector& x, SimulationState& state) const override {
    state.output.back() = x[energy_];
  }

 private:
  // A real one would have fields of its own in the state and the result.
  static double stored(const SimulationState& state) { return state.output.back().value_or(0); }

  std::string id_ = "B";
  int bus_, charge_, discharge_, energy_, row_;
};

std::unique_ptr<Component> make_battery(const Market& market, Offers& offers) {
  return std::make_unique<Battery>(market, offers);
}

// Bus 3 pays 10 $/MWh at half load and 50 at full load. A period's charge of 20 MW gives back 16.
TEST(NewComponent, ABatteryBuysCheapAndSellsDearOnBothEngines) {
  const Network network = triangle();
  const Conditions low = conditions_of(network, 0.5), high = conditions_of(network, 1);
  for (const EngineKind engine : {EngineKind::fast, EngineKind::plain}) {
    for (const Model model : {Model::strict, Model::cmp_mip}) {
      const DispatchSettings settings{.model = model, .gamma_lte = 1e4, .gamma_ste = 1e4, .engine = engine};
      const std::array components{make_units, make_links, make_battery, make_shedding};
      Dispatcher dispatcher({network, settings, 15}, {}, components);
      SimulationState state{decltype(SimulationState::output)(network.units.size() + 1)};
      const BudgetRules rules(model == Model::strict ? 0 : 2);
      Dispatch result;

      dispatcher.dispatch(std::array{&low, &high}, rules, state, result);
      EXPECT_NEAR(result.link_flow.back(), -20, 1e-6);
      EXPECT_NEAR(result.operating_cost, 95 * 10, 1e-5);
      dispatcher.carry(state);
      dispatcher.next_window(1);
      dispatcher.dispatch(std::array{&high}, rules, state, result);
      EXPECT_NEAR(result.link_flow.back(), 16, 1e-6);
      EXPECT_NEAR(result.operating_cost, 2700 - 16 * 50, 1e-5);
      EXPECT_NEAR(result.price[2], 50, 1e-6);
    }
  }
}

}  // namespace
}  // namespace redline::testing

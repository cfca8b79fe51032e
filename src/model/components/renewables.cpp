// Renewable units: each gives up to what is available. Curtailment is charged on all of that, and refunded
// on what is used.
#include "model/components/components.hpp"
#include "model/components/supply_curve.hpp"

namespace redline::model {
namespace {

class Renewables final : public Component {
 public:
  Renewables(const Market& market, Offers& offers) : curtail_cost_(market.settings.curtail_cost) {
    for (int u = 0; u < std::ssize(market.network.units); ++u) {
      if (market.network.units[u].renewable) curves_.emplace_back(market.network, u, curtail_cost_, offers);
    }
  }

  void find_sources(const Conditions& now, IslandLedger& islands) const override {
    for (const SupplyCurve& curve : curves_) {
      if (islands.all_live()) return;
      if (now.unit_on[curve.index()] != 0 && available(now, curve.index()) > 0)
        islands.add_source(curve.unit().bus);
    }
  }

  // In a dead island nothing is available, so that needs no case of its own.
  void bound(PeriodDraft& draft) override {
    for (const SupplyCurve& curve : curves_) {
      if (draft.now.unit_on[curve.index()] == 0) {
        curve.close(draft.period);
        continue;
      }
      const double most = linalg::clamped(available(draft.now, curve.index()), 0, draft.reach);
      curve.open(linalg::clamped(draft.now.minimum[curve.index()], 0, most), most, draft);
      draft.period.fixed_cost += curtail_cost_ * most;
    }
  }

  void report(const Period& period, const PeriodSolution& solution, Dispatch& dispatch) const override {
    const Vector& x = solution.x;
    double curtailed = 0;
    for (const SupplyCurve& curve : curves_) {
      const double output = dispatch.generation[curve.index()] = curve.output(x);
      curtailed += curve.output(period.upper) - output;
    }
    dispatch.total_curtailed = curtailed;
  }

  void carry(const Period& period, const Vector& x, SimulationState& state) const override {
    for (const SupplyCurve& curve : curves_) curve.carry(period, x, state);
  }

 private:
  static double available(const Conditions& now, int unit) {
    return linalg::smaller(now.available[unit], now.maximum[unit]);
  }

  double curtail_cost_;
  std::vector<SupplyCurve> curves_;
};

}  // namespace

std::unique_ptr<Component> make_renewables(const Market& market, Offers& offers) {
  return std::make_unique<Renewables>(market, offers);
}

}  // namespace redline::model

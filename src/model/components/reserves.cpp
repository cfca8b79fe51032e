// Reserves: capacity that units and stores hold back. With r the amounts that one holder keeps in one
// direction,
//
//   requirement   the sum over its holders of r + shortage = requirement
//   room          output + the sum of r <= maximum            (down: output - the sum of r >= minimum)
//   response      the sum of r that is due within t <= ramp t,  for each response time t
//   energy        a store's energy - the sum of r duration / efficiency >= its least   (down: likewise)
//
// The amounts inject nothing. They compete with energy through these rows alone, so a reserve's price, the
// dual of its requirement, includes what its holders forgo.
#include <map>

#include "model/components/components.hpp"

namespace redline::model {
namespace {

class Reserves final : public Component {
 public:
  Reserves(const Market& market, Offers& offers)
      : network_(market.network), hours_(market.minutes / 60), products_(network_.reserves.size()) {
    for (std::size_t r = 0; r < products_.size(); ++r) {
      if (!network_.reserves[r].day_ahead_only) declare_product(r, market.settings.shed_cost, offers);
    }
    if (holders_.empty()) return;
    const Offers::Ranges ranges = offers.ranges();
    for (auto& [key, holder] : holders_) declare_rows(holder, ranges, offers);
  }

  void bound(PeriodDraft& draft) override {
    double most_needed = 0;
    for (std::size_t r = 0; r < products_.size(); ++r) {
      const Product& product = products_[r];
      if (product.row < 0) continue;
      const double requirement = draft.now.requirement[r];
      draft.period.coupling_low[product.row] = requirement;
      // Zones overlap, so one may get more than it needs.
      if (network_.reserves[r].service.empty()) draft.period.coupling_high[product.row] = requirement;
      // Well past the requirement, or a bound that moved with it would take a share of its price.
      most_needed = std::max(most_needed, draft.period.upper[product.shortage] = 2 * requirement + 1);
    }
    for (const auto& [key, holder] : holders_) bound_holder(holder, most_needed, draft);
  }

  void report(const Period& period, const PeriodSolution& solution, Dispatch& dispatch) const override {
    dispatch.reserve_price.assign(products_.size(), 0);
    dispatch.reserve_shortage.assign(products_.size(), 0);
    dispatch.reserve_held.resize(products_.size());
    dispatch.reserve_cost = dispatch.reserve_penalty = 0;
    for (std::size_t r = 0; r < products_.size(); ++r) {
      const Product& product = products_[r];
      dispatch.reserve_held[r].assign(network_.reserves[r].offers.size(), 0);
      if (product.row < 0) continue;
      for (std::size_t k = 0; k < product.amounts.size(); ++k)
        dispatch.reserve_held[r][k] = solution.x[product.amounts[k]];
      const double shortage_price = period.cost[product.shortage];
      // The shortage's reduced cost is its price less the requirement's dual.
      dispatch.reserve_price[r] =
          std::clamp(shortage_price - solution.reduced_cost[product.shortage], 0.0, shortage_price);
      dispatch.reserve_shortage[r] = solution.x[product.shortage];
      dispatch.reserve_penalty += shortage_price * solution.x[product.shortage];
    }
    for (const auto& [key, holder] : holders_) {
      for (const Amount& amount : holder.amounts)
        dispatch.reserve_cost += period.cost[amount.offer] * solution.x[amount.offer];
    }
    dispatch.operating_cost -= dispatch.reserve_penalty;
  }

 private:
  struct Product {
    int row = -1, shortage = -1;
    std::vector<int> amounts;  // the offer of each holder that it lists
  };
  /// What one holder gives to one service.
  struct Amount {
    const Reserve* reserve;
    int offer;
    double limit;
    int response_row = -1;  // for this amount and all quicker ones
  };
  /// A unit or a store, in one direction.
  struct Holder {
    int index = 0;
    bool is_store = false;
    double sign = 1;              // 1 for up, -1 for down
    std::vector<Amount> amounts;  // by rising response time
    Coupling::Term output;        // a unit's; for a store, its energy
    int room_row = -1, energy_row = -1;
  };

  [[nodiscard]] const std::string& id_of(const Holder& holder) const {
    return holder.is_store ? network_.stores[holder.index].id : network_.units[holder.index].id;
  }
  /// MW within that many minutes.
  [[nodiscard]] double reach_of(const Holder& holder, double minutes) const {
    const double ramp = holder.is_store ? kInfinity : network_.units[holder.index].ramp;
    return ramp == kInfinity ? kInfinity : ramp * minutes;
  }

  void declare_product(std::size_t r, double shed_cost, Offers& offers) {
    const Reserve& reserve = network_.reserves[r];
    const bool up = reserve.direction == Reserve::Direction::up;
    Product& product = products_[r];
    Coupling row{{"reserve", &reserve.id}, "the requirement of reserve "};
    for (const Reserve::Offer& offer : reserve.offers) {
      Holder& holder = holders_[{offer.is_store, offer.holder, up}];
      if (holder.amounts.empty()) holder = {offer.holder, offer.is_store, up ? 1.0 : -1.0};
      auto amount = std::ranges::find_if(holder.amounts, [&](const Amount& known) {
        return !reserve.service.empty() && known.reserve->service == reserve.service;
      });
      if (amount == holder.amounts.end()) {
        const int j =
            offers.add({.label = {"held", &id_of(holder), static_cast<int>(r)}, .cost = offer.price});
        amount = holder.amounts.insert(
            amount, {&reserve, j, std::min(offer.limit, reach_of(holder, reserve.response))});
      }
      product.amounts.push_back(amount->offer);
      row.add(amount->offer, 1);
    }
    product.shortage =
        offers.add({.label = {"shortage", &reserve.id},
                    .cost = reserve.shortage_price.value_or(Reserve::kShortageShare * shed_cost)});
    row.add(product.shortage, 1);
    product.row = offers.add_coupling(std::move(row));
  }

  void declare_rows(Holder& holder, const Offers::Ranges& ranges, Offers& offers) const {
    const std::string& id = id_of(holder);
    const bool up = holder.sign > 0;
    const auto term = [&](const char* kind, double coefficient) {
      const auto [first, end] = ranges.at({kind, &id});
      return Coupling::Term{first, end, coefficient};
    };
    std::ranges::stable_sort(holder.amounts, {},
                             [](const Amount& amount) { return amount.reserve->response; });
    holder.output = term(holder.is_store ? "energy" : "unit", holder.sign);
    Coupling room{{up ? "headroom" : "footroom", &id}, up ? "the headroom of " : "the footroom of "};
    room.terms = holder.is_store ? std::vector{term("discharge", holder.sign), term("charge", -holder.sign)}
                                 : std::vector{holder.output};
    Coupling response{{up ? "response_up" : "response_down", &id}, "the response of unit "};
    for (Amount& amount : holder.amounts) {
      room.add(amount.offer, 1);
      response.add(amount.offer, 1);
      ++response.label.part;
      if (&amount != holder.amounts.data() && reach_of(holder, amount.reserve->response) < kInfinity)
        amount.response_row = offers.add_coupling(response);
    }
    holder.room_row = offers.add_coupling(std::move(room));
    if (!holder.is_store) return;

    const Store& store = network_.stores[holder.index];
    Coupling energy{{up ? "energy_up" : "energy_down", &id},
                    "the reserve energy of store ",
                    {term("energy", -holder.sign)}};
    for (const Amount& amount : holder.amounts)
      energy.add(amount.offer, amount.reserve->duration / hours_ *
                                   (up ? 1 / store.discharge_efficiency : store.charge_efficiency));
    holder.energy_row = offers.add_coupling(std::move(energy));
  }

  /// How far the holder's output can go in its direction, as sign x MW; NaN if it is not running.
  [[nodiscard]] double end_of_range(const Holder& holder, const PeriodDraft& draft) const {
    constexpr double kNotRunning = std::numeric_limits<double>::quiet_NaN();
    const Conditions& now = draft.now;
    const int k = holder.index;
    if (holder.is_store) {
      const Store& store = network_.stores[k];
      if (now.store_on[k] == 0 || !draft.islands.is_live(store.bus)) return kNotRunning;
      return holder.sign > 0 ? store.discharge_limit : store.charge_limit;
    }
    const Unit& unit = network_.units[k];
    if (now.unit_on[k] == 0 || !draft.islands.is_live(unit.bus)) return kNotRunning;
    const double most = std::min(now.maximum[k], unit.renewable ? now.available[k] : kInfinity);
    return holder.sign > 0 ? most : -std::min(now.minimum[k], most);
  }

  // A row that the bounds already keep is left out of force, so that no engine has to look at it.
  void bound_holder(const Holder& holder, double most_needed, PeriodDraft& draft) const {
    Period& period = draft.period;
    const double end = end_of_range(holder, draft);
    double low = 0, high = 0;  // of sign x the output, or of sign x a store's energy
    for (int j = holder.output.first; j < holder.output.end; ++j) {
      low += holder.sign > 0 ? period.lower[j] : -period.upper[j];
      high += holder.sign > 0 ? period.upper[j] : -period.lower[j];
    }
    const double room = std::isnan(end)   ? 0
                        : holder.is_store ? most_needed
                                          : std::clamp(end - low, 0.0, most_needed);
    double total = 0;
    for (const Amount& amount : holder.amounts) {
      total += period.upper[amount.offer] = std::min(amount.limit, room > kFeasibility ? room : 0);
      const double reach = reach_of(holder, amount.reserve->response);
      if (amount.response_row >= 0 && total > reach) period.coupling_high[amount.response_row] = reach;
    }
    if (total == 0) return;
    if (holder.is_store || high + total > end) period.coupling_high[holder.room_row] = end;
    if (holder.is_store) period.coupling_high[holder.energy_row] = -low;
  }

  const Network& network_;
  double hours_;
  std::vector<Product> products_;                          // by reserve
  std::map<std::tuple<bool, int, bool>, Holder> holders_;  // by kind, index and direction
};

}  // namespace

std::unique_ptr<Component> make_reserves(const Market& market, Offers& offers) {
  return std::make_unique<Reserves>(market, offers);
}

}  // namespace redline::model

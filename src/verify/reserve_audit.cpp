#include "verify/reserve_audit.hpp"

#include <algorithm>

namespace redline::io::audit {
namespace {

constexpr Reserve::Direction kUp = Reserve::Direction::up, kDown = Reserve::Direction::down;

}  // namespace

ReserveAudit::ReserveAudit(const Network& network, const Options& options, const WrittenRun& written)
    : network_(network),
      hours_(hours_in(options.step)),
      written_(written),
      by_unit_(network.units.size()),
      by_store_(network.stores.size()) {
  std::size_t cell = 0;
  for (int r = 0; r < std::ssize(network.reserves); ++r) {
    const Reserve& reserve = network.reserves[r];
    if (reserve.day_ahead_only) continue;
    products_.push_back(
        {r, cell, reserve.shortage_price.value_or(Reserve::kShortageShare * options.dispatch.shed_cost)});
    cell += 2;
    for (const Reserve::Offer& offer : reserve.offers) {
      Holdings& holdings = (offer.is_store ? by_store_ : by_unit_)[offer.holder];
      const auto shared = std::ranges::find_if(holdings, [&](const Holding& holding) {
        return !reserve.service.empty() && holding.reserve->service == reserve.service;
      });
      (shared != holdings.end() ? *shared : holdings.emplace_back(Holding{&reserve, &offer, {}}))
          .cells.push_back(cell++);
    }
  }
}

void ReserveAudit::check_period(const PeriodInputs& inputs, const std::vector<bool>& live,
                                const std::vector<StoreReading>& stores) const {
  for (int u = 0; u < std::ssize(by_unit_); ++u) {
    const bool is_running = inputs.conditions.unit_on[u] != 0 && live[network_.units[u].bus];
    check_offers({"unit", network_.units[u].id}, by_unit_[u], is_running);
    if (is_running) check_unit(u, inputs);
  }
  for (int k = 0; k < std::ssize(by_store_); ++k) {
    check_offers({"store", network_.stores[k].id}, by_store_[k], stores[k].connected);
    check_store(k, stores[k]);
  }
  check_requirements(inputs.conditions);
  check_cost();
}

double ReserveAudit::held(const Holdings& holdings, Reserve::Direction direction, double minutes) const {
  double sum = 0;
  for (const Holding& holding : holdings) {
    if (holding.reserve->direction == direction && holding.reserve->response <= minutes) sum += held(holding);
  }
  return sum;
}

void ReserveAudit::check_offers(Subject holder, const Holdings& holdings, bool is_running) const {
  for (const Holding& holding : holdings) {
    const double amount = held(holding);
    if (amount != 0) {
      holder.require_within(fmt::format("what it holds of {}", holding.reserve->id), amount, 0,
                            is_running ? holding.offer->limit : 0,
                            is_running ? "its offer" : "the bounds, while it is not running,");
    }
    for (const std::size_t cell : holding.cells)
      holder.require_equal("what it holds in another zone of the same service",
                           written_[Table::reserves][cell], amount);
  }
}

void ReserveAudit::check_unit(int u, const PeriodInputs& inputs) const {
  const Unit& unit = network_.units[u];
  const Subject subject{"unit", unit.id};
  const Holdings& holdings = by_unit_[u];
  const double output = written_[Table::generation][u];
  subject.require_within("its upward reserve", held(holdings, kUp), 0, std::max(inputs.most[u] - output, 0.0),
                         "its headroom");
  subject.require_within("its downward reserve", held(holdings, kDown), 0,
                         std::max(output - inputs.least[u], 0.0), "its footroom");
  for (const Holding& holding : holdings) {
    const double minutes = holding.reserve->response;
    if (minutes == kInfinity) continue;
    subject.require_within("the reserve that is due within one response time",
                           held(holdings, holding.reserve->direction, minutes), 0, unit.ramp * minutes,
                           "its ramp's reach");
  }
}

void ReserveAudit::check_store(int k, const StoreReading& reading) const {
  const Store& store = network_.stores[k];
  const Subject subject{"store", store.id};
  const double output = reading.discharge - reading.charge;
  subject.require_within("its upward reserve", held(by_store_[k], kUp), 0,
                         std::max(store.discharge_limit - output, 0.0), "its headroom");
  subject.require_within("its downward reserve", held(by_store_[k], kDown), 0,
                         std::max(store.charge_limit + output, 0.0), "its footroom");
  double drawn = 0, filled = 0, tolerance = kPowerTolerance * hours_ + kRounding;
  for (const Holding& holding : by_store_[k]) {
    const double hours = holding.reserve->duration;
    if (holding.reserve->direction == kUp)
      drawn += held(holding) * hours / store.discharge_efficiency;
    else
      filled += held(holding) * hours * store.charge_efficiency;
    tolerance += kRounding * hours / store.discharge_efficiency;
  }
  for (const double left : {reading.energy - drawn, reading.energy + filled})
    subject.require_energy_within("its energy, were its reserve called,", left, reading.least_energy,
                                  store.max_energy, "its range", tolerance);
}

void ReserveAudit::check_requirements(const Conditions& now) const {
  const std::span<const double> row = written_[Table::reserves], prices = written_[Table::reserve_prices];
  double total = 0, penalty = 0, roundings = 1;
  for (std::size_t p = 0; p < products_.size(); ++p) {
    const auto& [r, cell, shortage_price] = products_[p];
    const Reserve& reserve = network_.reserves[r];
    const Subject subject{"reserve", reserve.id};
    const double required = now.requirement[r], shortage = row[cell + 1];
    subject.require_equal("its requirement", row[cell], required);
    subject.require_within("its shortage", shortage, 0, kInfinity, "the bounds");
    // Zones overlap, so one may get more than it needs. It is then not short, unless that costs nothing.
    const bool may_exceed = !reserve.service.empty() && (shortage <= kPowerTolerance || shortage_price == 0);
    subject.require_within("what is held, with the shortage,",
                           sum_of(row.subspan(cell + 2, reserve.offers.size())) + shortage, required,
                           may_exceed ? kInfinity : required, "its requirement");
    if (!prices.empty()) check_price(products_[p], prices[p]);
    total += shortage;
    penalty += shortage_price * shortage;
    roundings += 1 + shortage_price;
  }
  kPeriodsFile.require_equal("reserve_shortage", written_.cell("reserve_shortage"), total,
                             kRounding * static_cast<double>(1 + products_.size()));
  kPeriodsFile.require_equal("reserve_penalty", written_.cell("reserve_penalty"), penalty,
                             kRounding * roundings);
}

// A reserve that is short is worth its shortage price, and nobody holds one for less than they ask.
void ReserveAudit::check_price(const Product& product, double price) const {
  constexpr double kPriceTolerance = 1e-3;
  const Reserve& reserve = network_.reserves[product.reserve];
  const Subject subject{"reserve", reserve.id};
  const std::span<const double> cells = std::span(written_[Table::reserves]).subspan(product.first_cell);
  if (price < 0 || price > product.shortage_price + kRounding)
    subject.breach("its price of {} is not from 0 to its shortage price of {}", price,
                   product.shortage_price);
  if (cells[1] > kPowerTolerance && price < product.shortage_price - kPriceTolerance)
    subject.breach("it is short, but its price of {} is under its shortage price of {}", price,
                   product.shortage_price);
  if (!reserve.service.empty()) return;  // a holder then earns the sum over its zones
  for (std::size_t k = 0; k < reserve.offers.size(); ++k) {
    if (cells[2 + k] > kPowerTolerance && price < reserve.offers[k].price - kPriceTolerance)
      subject.breach("its price of {} is under that of an offer that is taken, {}", price,
                     reserve.offers[k].price);
  }
}

void ReserveAudit::check_cost() const {
  double cost = 0, roundings = 1;
  for (const std::vector<Holdings>* holders : {&by_unit_, &by_store_}) {
    for (const Holdings& holdings : *holders) {
      for (const Holding& holding : holdings) {
        cost += holding.offer->price * held(holding);
        roundings += holding.offer->price;
      }
    }
  }
  kPeriodsFile.require_equal("reserve_cost", written_.cell("reserve_cost"), cost, kRounding * roundings);
}

}  // namespace redline::io::audit

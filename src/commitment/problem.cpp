#include "commitment/problem.hpp"

#include <algorithm>
#include <cmath>

namespace redline::commitment {

double Curve::full_cost() const {
  double sum = cost;
  for (const Segment& segment : segments) sum += segment.width * segment.price;
  return sum;
}

void Supply::clear() {
  std::ranges::fill(power, 0);
  std::ranges::fill(reserve, 0);
  cost = 0;
}

void Supply::add(const Flow& flow, double amount) {
  power[flow.bus] += flow.gain * amount;
  power[flow.far_bus] += flow.far_gain * amount;
  cost += flow.price * amount;
}

void Supply::add(const ReserveOffer& offer, double amount) {
  for (const int row : offer.rows) reserve[row] += amount;
  cost += offer.price * amount;
}

void Supply::blend(const Supply& other, double share) {
  for (std::size_t bus = 0; bus < power.size(); ++bus) power[bus] += share * (other.power[bus] - power[bus]);
  for (std::size_t r = 0; r < reserve.size(); ++r) reserve[r] += share * (other.reserve[r] - reserve[r]);
  cost += share * (other.cost - cost);
}

double Supply::in_row(const Hour& hour, int row) const {
  if (!hour.rows[row].factors) return reserve[row];
  const std::vector<double>& factors = *hour.rows[row].factors;
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (std::size_t bus = 0; bus < power.size(); ++bus) sum += factors[bus] * power[bus];
  return sum;
}

void price_buses(const Hour& hour, std::span<const double> prices, std::span<double> by_bus) {
  std::ranges::fill(by_bus, 0);
  for (std::size_t row = 0; row < prices.size(); ++row) {
    const double price = prices[row];
    if (!hour.rows[row].factors || price == 0) continue;
    const std::vector<double>& factors = *hour.rows[row].factors;
    for (std::size_t bus = 0; bus < by_bus.size(); ++bus) by_bus[bus] += price * factors[bus];
  }
}

double price_hour(const Hour& hour, std::span<const double> prices, std::span<const double> by_bus,
                  Supply* supply) {
  double sum = hour.fixed_cost;
  for (std::size_t row = 0; row < prices.size(); ++row) sum += prices[row] * hour.rows[row].need;
  for (const Flow& flow : hour.flows) {
    const double net = flow.net_price(by_bus);
    if (net >= 0) continue;
    sum += net * flow.width;
    if (supply) supply->add(flow, flow.width);
  }
  return sum;
}

// The median, by capacity, of the average costs at full output.
double typical_price(std::span<const Generator> generators) {
  std::vector<Curve::Segment> fleet;
  double capacity = 0;
  for (const Generator& generator : generators) {
    const Curve& curve = generator.curve(0);
    const double cost = curve.full_cost();
    if (curve.maximum <= 0 || cost <= 0) continue;
    fleet.push_back({curve.maximum, cost / curve.maximum});
    capacity += curve.maximum;
  }
  std::ranges::sort(fleet, {}, &Curve::Segment::price);
  double below = 0;
  for (const Curve::Segment& unit : fleet) {
    below += unit.width;
    if (below >= capacity / 2) return std::max(unit.price, 1e-6);
  }
  return 1;
}

}  // namespace redline::commitment

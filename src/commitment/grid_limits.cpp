#include "commitment/grid_limits.hpp"

#include <cmath>
#include <numbers>
#include <numeric>

namespace redline::commitment {
namespace {

constexpr double kBroken = 1e-4;  // MW
constexpr double kSmallestFactor = 1e-8;
constexpr double kMwPerRadian = 1000;  // puts an angle's row on the scale of a flow's
/// Added in an hour at a time, until it has many. Mending the worst often mends the rest.
constexpr std::size_t kFewLimits = 8;

}  // namespace

GridLimits::GridLimits(const Network& network, const DispatchSettings& settings,
                       std::span<const Conditions> hours, std::vector<std::vector<double>> fixed_power,
                       double penalty)
    : network_(network),
      hours_(hours),
      fixed_power_(std::move(fixed_power)),
      penalty_(penalty),
      angle_limit_(settings.angle_limit.value_or(kInfinity) * std::numbers::pi / 180),
      added_(hours.size()) {
  for (std::size_t t = 0; t < hours.size(); ++t) {
    if (t > 0 && hours[t].line_on == hours[t - 1].line_on) {
      topologies_.push_back(topologies_.back());
      continue;
    }
    auto topology =
        std::make_shared<Topology>(Topology{PowerFlow(network, hours[t].line_on, settings.use_voltages)});
    const Islands& islands = topology->flow.islands();
    for (int island = 0; island < islands.size(); ++island) {
      std::vector<double> members(network.buses.size());
      for (int bus = 0; bus < std::ssize(members); ++bus) members[bus] = islands.of(bus) == island ? 1 : 0;
      topology->islands.push_back(std::make_shared<const std::vector<double>>(std::move(members)));
    }
    topologies_.push_back(std::move(topology));
  }
}

void GridLimits::add_balances(int hour, std::vector<SystemRow>& rows) const {
  for (const Factors& members : topologies_[hour]->islands) {
    const double fixed =
        std::inner_product(members->begin(), members->end(), fixed_power_[hour].begin(), 0.0);
    rows.push_back({-fixed, penalty_, true, members});
  }
}

void GridLimits::add_broken(int hour, std::span<const double> power, std::vector<SystemRow>& rows) {
  Topology& topology = *topologies_[hour];
  angle_.assign(power);
  for (int bus = 0; bus < angle_.size(); ++bus) angle_[bus] += fixed_power_[hour][bus];
  topology.flow.solve(angle_, flow_);
  find_breaches(hour);
  std::ranges::stable_sort(breaches_, std::greater{}, &Breach::excess);
  breaches_.resize(std::min(breaches_.size(), std::max(kFewLimits, added_[hour].size() / 4)));
  for (const Breach& breach : breaches_) {
    added_[hour].insert(breach.side);
    const Factors factors = factors_of(topology, breach.side);
    const double now = std::inner_product(power.begin(), power.end(), factors->begin(), 0.0);
    rows.push_back({now + breach.excess, penalty_, false, factors});
  }
}

void GridLimits::find_breaches(int hour) {
  const PowerFlow& grid = topologies_[hour]->flow;
  breaches_.clear();
  const auto check = [&](Kind kind, int element, double value, double least, double most) {
    for (const Breach breach :
         {Breach{{kind, element, 1}, least - value}, Breach{{kind, element, -1}, value - most}}) {
      if (breach.excess > kBroken && !added_[hour].contains(breach.side)) breaches_.push_back(breach);
    }
  };
  for (int line = 0; line < grid.lines(); ++line) {
    if (!hours_[hour].line_on[line]) continue;
    const double rating = hours_[hour].ratings[line].normal;
    check(Kind::line, line, flow_[line], std::max(-rating, grid.least_flow()[line]),
          std::min(rating, grid.most_flow()[line]));
  }
  for (int k = 0; k < std::ssize(network_.interfaces); ++k) {
    const Interface& interface = network_.interfaces[k];
    double sum = 0;
    for (const Interface::Member& member : interface.members) sum += member.weight * flow_[member.line];
    check(Kind::interface, k, sum, interface.minimum, interface.maximum);
  }
  const double widest = kMwPerRadian * angle_limit_;
  for (int bus = 0; bus < grid.buses() && widest < kInfinity; ++bus)
    check(Kind::angle, bus, kMwPerRadian * angle_[bus], -widest, widest);
}

GridLimits::Factors GridLimits::factors_of(Topology& topology, Side side) const {
  Factors& known = topology.factors[side];
  if (known) return known;
  std::vector<Weight> flows, angles;
  if (side.kind == Kind::line) flows.push_back({side.element, 1});
  if (side.kind == Kind::angle) angles.push_back({side.element, kMwPerRadian});
  if (side.kind == Kind::interface) {
    for (const Interface::Member& member : network_.interfaces[side.element].members)
      flows.push_back({member.line, member.weight});
  }
  Vector by_bus;
  topology.flow.sensitivity(flows, angles, by_bus);
  std::vector<double> factors(by_bus.begin(), by_bus.end());
  for (double& factor : factors) factor = std::abs(factor) < kSmallestFactor ? 0 : side.sign * factor;
  return known = std::make_shared<const std::vector<double>>(std::move(factors));
}

}  // namespace redline::commitment

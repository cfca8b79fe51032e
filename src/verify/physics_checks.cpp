// Bounds, ramps, and Kirchhoff's two laws.
#include <algorithm>
#include <numbers>
#include <utility>

#include "verify/auditor.hpp"
#include "verify/breach.hpp"
#include "verify/supply.hpp"

namespace redline::io::audit {
namespace {

constexpr double kDegreesPerRadian = 180 / std::numbers::pi;
constexpr double kDegreeTolerance = 1e-4;

double flow_across(const Interface& interface, const std::vector<double>& flow) {
  double sum = 0;
  for (const Interface::Member& member : interface.members) sum += member.weight * flow[member.line];
  return sum;
}

}  // namespace

void Auditor::check_units() {
  const Conditions& now = inputs_.conditions;
  const double minutes = 60 * hours_in(options_.step);
  forced_ = drawn_ = most_output_ = std::vector<double>(network_.buses.size());
  live_ = live_buses(network_, inputs_, *loops_);
  for (std::size_t u = 0; u < network_.units.size(); ++u) {
    const Unit& unit = network_.units[u];
    const Subject subject{"unit", unit.id};
    const double output = written_[Table::generation][u];
    const std::optional<double> before = std::exchange(state_.output[u], std::nullopt);
    if (now.unit_on[u] == 0) {
      subject.require_within(
          commitment_ ? "its output while off or out of service" : "its output while out of service", output,
          0, 0, "the bounds");
      continue;
    }
    state_.output[u] = output;
    if (!live_[unit.bus]) {
      subject.require_within("its output in a dead island", output, 0, 0, "the bounds");
      continue;
    }
    double low = inputs_.least[u];
    double high = inputs_.most[u];
    subject.require_within("its output", output, low, high,
                           inputs_.renewable[u] ? "its availability" : "its capacity");
    if (before && !inputs_.renewable[u]) {
      // Where the ramp window misses the capacity range, capacity wins.
      low = std::clamp(*before - unit.ramp * minutes, inputs_.least[u], inputs_.most[u]);
      high = std::clamp(*before + unit.ramp * minutes, inputs_.least[u], inputs_.most[u]);
      subject.require_within("its output", output, low, high, "its ramp window");
    }
    forced_[unit.bus] += std::max(low, 0.0);
    drawn_[unit.bus] += std::max(-high, 0.0);
    // Only the plan, which is not written, tells whether it is being brought down for a stop.
    if (commitment_ && is_committable(unit)) high = std::min(high, std::max(low, unit.commitment.stop_limit));
    most_output_[unit.bus] += high;
  }
}

void Auditor::check_stores() {
  stores_.check_period(inputs_.conditions, live_);
  for (std::size_t k = 0; k < network_.stores.size(); ++k)
    most_output_[network_.stores[k].bus] += stores_.readings()[k].most_discharge;
}

void Auditor::check_links() {
  const Conditions& now = inputs_.conditions;
  link_on_.clear();
  for (const Link& link : network_.links)
    link_on_.push_back(now.link_on[link_on_.size()] != 0 && live_[link.from] && live_[link.to]);
  starved_ = starved_buses(network_, now, *loops_, link_on_, most_output_);
  for (std::size_t k = 0; k < network_.links.size(); ++k) {
    const Link& link = network_.links[k];
    const Subject subject{"link", link.id};
    const double sent = written_[Table::flows][network_.lines.size() + k];
    if (!link_on_[k]) {
      subject.require_within("its flow", sent, 0, 0, "its bounds");
      continue;
    }
    subject.require_within("its flow", sent, starved_[link.from] ? std::min(link.minimum, 0.0) : link.minimum,
                           starved_[link.to] ? std::max(link.maximum, 0.0) : link.maximum, "its bounds");
    drawn_[link.to] += std::max(link.fixed_loss, 0.0);
    if (loops_->reference(link.from) == loops_->reference(link.to)) continue;
    forced_[link.to] += (1 - link.loss_factor) * std::max(std::min(link.minimum, sent), 0.0);
    forced_[link.from] += std::max(-std::max(link.maximum, sent), 0.0);
  }
}

void Auditor::check_shed_and_spill() const {
  for (int b = 0; b < std::ssize(network_.buses); ++b) {
    const Bus& bus = network_.buses[b];
    const Subject subject{"bus", bus.id};
    if (!options_.dispatch.may_shed) {
      subject.require_within("the load shed", written_[Table::shed][b], 0, 0, "--shed-cost none's bounds");
      subject.require_within("the spill", written_[Table::spill][b], 0, 0, "--shed-cost none's bounds");
    }
    const double load = inputs_.conditions.demand[b] + (live_[b] ? 0 : bus.shunt);
    const double relief = live_[b] && starved_[b] ? std::max(bus.shunt, 0.0) + drawn_[b] : 0;
    subject.require_within("the load shed", written_[Table::shed][b], 0, std::max(load, 0.0) + relief,
                           "its demand");
    subject.require_within("the spill", written_[Table::spill][b], 0, forced_[b] + std::max(-load, 0.0),
                           "its forced output");
  }
}

void Auditor::check_balance() const {
  const std::vector<double>& flow = written_[Table::flows];
  std::vector<double> surplus;
  surplus.reserve(network_.buses.size());
  for (int b = 0; b < std::ssize(network_.buses); ++b)
    surplus.push_back(written_[Table::shed][b] - written_[Table::spill][b] - inputs_.conditions.demand[b] -
                      network_.buses[b].shunt * (relaxation_ && live_[b] ? relaxation_->square_at(b) : 1));
  for (std::size_t u = 0; u < network_.units.size(); ++u)
    surplus[network_.units[u].bus] += written_[Table::generation][u];
  for (std::size_t k = 0; k < network_.stores.size(); ++k)
    surplus[network_.stores[k].bus] += stores_.readings()[k].discharge - stores_.readings()[k].charge;
  for (std::size_t l = 0; l < network_.lines.size(); ++l) {
    const Line& line = network_.lines[l];
    if (inputs_.conditions.line_on[l] == 0)
      Subject{"line", line.id}.require_within("its flow while out of service", flow[l], 0, 0, "the bounds");
    surplus[line.from] -= flow[l];
    surplus[line.to] += flow[l] - (relaxation_ ? written_[Table::losses][l] : 0);
  }
  for (std::size_t k = 0; k < network_.links.size(); ++k) {
    const Link& link = network_.links[k];
    if (!link_on_[k]) continue;
    const double sent = flow[network_.lines.size() + k];
    surplus[link.from] -= sent;
    surplus[link.to] += sent - link.fixed_loss - link.loss_factor * sent;
  }
  for (std::size_t b = 0; b < surplus.size(); ++b) {
    if (!(std::abs(surplus[b]) <= kPowerTolerance))
      Subject{"bus", network_.buses[b].id}.breach("it is out of balance by {:.6g} MW", surplus[b]);
  }
}

void Auditor::check_flows() {
  const std::vector<double>& flow = written_[Table::flows];
  angles_ = loops_->angles(flow);
  for (int l = 0; l < std::ssize(network_.lines); ++l) {
    const Line& line = network_.lines[l];
    if (inputs_.conditions.line_on[l] == 0 || line.reactance == 0) continue;
    const Subject subject{"line", line.id};
    const auto flow_at = [&](double angle) { return (angle - line.shift) / loops_->reactance(l); };
    subject.require_equal("by the angles round its loop, its flow", flow[l],
                          flow_at(angles_[line.from] - angles_[line.to]), kPowerTolerance);
    const auto [low, high] = std::minmax({flow_at(line.min_angle), flow_at(line.max_angle)});
    subject.require_within("its flow", flow[l], low, high, "its angle-difference limits");
  }
  const double limit = options_.dispatch.angle_limit.value_or(kInfinity);
  for (std::size_t b = 0; b < angles_.size(); ++b) {
    const double degrees = angles_[b] * kDegreesPerRadian;
    if (std::abs(degrees) > limit + kDegreeTolerance)
      Subject{"bus", network_.buses[b].id}.breach("its angle is {:.6f} degrees, beyond the limit of {}",
                                                  degrees, limit);
  }
}

void Auditor::check_interfaces() const {
  for (std::size_t k = 0; k < network_.interfaces.size(); ++k) {
    const Interface& interface = network_.interfaces[k];
    const Subject subject{"interface", interface.id};
    const double flow = flow_across(interface, written_[Table::flows]);
    subject.require_within("its flow", flow, interface.minimum, interface.maximum, "its limits");
    if (!written_[Table::interfaces].empty())
      subject.require_equal("its flow", written_[Table::interfaces][k], flow, kPowerTolerance);
  }
}

void Auditor::check_constraints() {
  const std::vector<double>& flow = written_[Table::flows];
  for (const auto& [kind, element, contingency, value, limit, violation] : written_.constraints()) {
    if (kind == "security") continue;  // SecurityAudit has these
    if (kind == "angle") {
      Subject{"bus", network_.buses[element].id}.require_equal(
          "in constraints.csv its angle", value, angles_[element] * kDegreesPerRadian, kDegreeTolerance);
      continue;
    }
    if (kind == "interface") {
      const Interface& interface = network_.interfaces[element];
      Subject{"interface", interface.id}.require_equal("in constraints.csv its flow", value,
                                                       flow_across(interface, flow), kPowerTolerance);
      continue;
    }
    Subject{"line", network_.lines[element].id}.require_equal(
        "in constraints.csv its flow", value, carried_by(element), kPowerTolerance + kRounding);
  }
}

}  // namespace redline::io::audit

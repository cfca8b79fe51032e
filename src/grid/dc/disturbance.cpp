#include "grid/dc/disturbance.hpp"

#include <algorithm>
#include <map>

#include "grid/contingency_list.hpp"

namespace redline {
namespace {

class DisturbanceMaker {
 public:
  DisturbanceMaker(const Contingency& contingency, const Network& network, const Conditions& now,
                   const Islands& islands, const Pickers& pickers)
      : contingency_(contingency), network_(network), now_(now), islands_(islands), pickers_(pickers) {}

  std::optional<Disturbance> make() {
    lose_lines();
    lose_injections();
    for (const int bus : disturbed_) {
      if (!pickups_.contains(parts().of(bus)) && !find_pickup(bus)) return std::nullopt;
    }
    for (Source& source : made_.sources) pick_up(source);
    std::ranges::sort(made_.unwatched);
    return std::move(made_);
  }

 private:
  using Of = Source::Of;

  [[nodiscard]] const Islands& parts() const { return split_ ? *split_ : islands_; }
  [[nodiscard]] int buses() const { return static_cast<int>(network_.buses.size()); }
  [[nodiscard]] bool loses(int unit) const {
    return std::ranges::count(contingency_.units, unit, &Contingency::UnitLoss::unit) > 0;
  }

  void strand_flow(int l, double share) {
    made_.sources.push_back({Of::flow, l, {{network_.lines[l].from, share}, {network_.lines[l].to, -share}}});
  }

  void lose_lines() {
    for (const auto& [l, factor, ratings] : contingency_.line_changes) {
      if (now_.line_on[l] != 0 && factor != 1 && network_.lines[l].reactance != 0)
        strand_flow(l, 1 - 1 / factor);
    }
    std::vector<int>& lost = made_.unwatched;
    std::ranges::copy_if(contingency_.lines, std::back_inserter(lost),
                         [&](int l) { return now_.line_on[l] != 0; });
    if (lost.empty()) return;
    std::vector<std::uint8_t> left = now_.line_on;
    for (const int l : lost) left[l] = 0;
    const Islands& parts = split_.emplace(network_, left);
    BusGroups held_together(network_);
    for (const int l : lost) {
      const Line& line = network_.lines[l];
      strand_flow(l, 1);
      const int from = parts.references()[parts.of(line.from)], to = parts.references()[parts.of(line.to)];
      if (from != to) disturbed_.insert(disturbed_.end(), {from, to});
      if (line.reactance == 0) {
        made_.lost_ties.push_back(l);
      } else if (held_together.leader(from) == held_together.leader(to)) {
        made_.cut.push_back(l);
      } else {
        held_together.join(from, to);
      }
    }
  }

  void lose_injections() {
    const auto add = [&](Of of, int element, std::vector<Weight> injections) {
      for (const Weight& injection : injections) disturbed_.push_back(injection.element);
      made_.sources.push_back({of, element, std::move(injections)});
    };
    for (const auto& [u, share] : contingency_.units) {
      if (now_.unit_on[u] != 0) add(Of::unit, u, {{network_.units[u].bus, -share}});
    }
    for (const int k : contingency_.stores) {
      if (now_.store_on[k] != 0) add(Of::store, k, {{network_.stores[k].bus, -1}});
    }
    for (const int k : contingency_.links) {
      const Link& link = network_.links[k];
      if (now_.link_on[k] != 0) add(Of::link, k, {{link.from, 1}, {link.to, link.loss_factor - 1}});
    }
    std::vector<Weight> added;
    for (const auto& load : contingency_.loads) {
      add(Of::load, load.bus, {{load.bus, 1 - load.factor}});
      if (load.added != 0) added.push_back({load.bus, -load.added});
    }
    if (!added.empty()) add(Of::one, 0, added);
  }

  /// For the part with that bus: where a MW that it lacks comes from. False if from nowhere.
  bool find_pickup(int bus) {
    const int part = parts().of(bus), island = islands_.of(bus);
    std::vector<Weight> taking, rest{{buses() + island, 1}};
    double total = 0;
    for (const auto& [unit, at, weight] : pickers_.by_island[island]) {
      const bool takes = parts().of(at) == part && !loses(unit);
      takes ? taking.push_back({at, weight}) : rest.push_back({at, -weight});
      total += takes ? weight : 0;
    }
    if (taking.empty()) {
      pickups_[part] = {{bus, 1}};  // nothing in it is watched, so any bus will do
      return go_dark(part);
    }
    std::vector<Weight>& pickup = pickups_[part] = taking.size() <= rest.size() ? taking : rest;
    for (Weight& share : pickup) share.value /= total;
    if (split_ && part != largest_part_of(island)) add_remnant(part, false);
    return true;
  }

  bool go_dark(int part) {
    for (int k = 0; k < std::ssize(network_.links); ++k) {
      const Link& link = network_.links[k];
      const bool ends_here = parts().of(link.from) == part || parts().of(link.to) == part;
      if (ends_here && now_.link_on[k] != 0 && std::ranges::count(contingency_.links, k) == 0) return false;
    }
    for (int l = 0; l < std::ssize(network_.lines); ++l) {
      if (parts().of(network_.lines[l].from) == part) made_.unwatched.push_back(l);
    }
    add_remnant(part, true);
    return true;
  }

  [[nodiscard]] int largest_part_of(int island) const {
    std::vector<int> size(parts().size());
    for (int bus = 0; bus < buses(); ++bus) size[parts().of(bus)] += islands_.of(bus) == island ? 1 : 0;
    const int most = std::ranges::max(size);
    int bus = 0;
    while (size[parts().of(bus)] != most) ++bus;
    return parts().of(bus);
  }

  void add_remnant(int part, bool is_dark) {
    Disturbance::Remnant& remnant = made_.remnants.emplace_back();
    remnant.is_dark = is_dark;
    for (int bus = 0; bus < buses(); ++bus) {
      if (parts().of(bus) == part) remnant.buses.push_back(bus);
    }
    for (int u = 0; u < std::ssize(network_.units); ++u) {
      if (parts().of(network_.units[u].bus) == part && now_.unit_on[u] != 0 && !loses(u))
        remnant.units.push_back(u);
    }
  }

  void pick_up(Source& source) const {
    std::map<int, double> surplus;  // by part
    for (const auto& [bus, power] : source.injections) surplus[parts().of(bus)] += power;
    for (const auto& [part, power] : surplus) {
      if (power == 0) continue;
      for (const auto& [point, share] : pickups_.at(part))
        source.injections.push_back({point, -power * share});
    }
  }

  const Contingency& contingency_;
  const Network& network_;
  const Conditions& now_;
  const Islands& islands_;
  const Pickers& pickers_;
  std::optional<Islands> split_;                // if any line is lost
  std::vector<int> disturbed_;                  // buses of the parts that may not balance
  std::map<int, std::vector<Weight>> pickups_;  // by part
  Disturbance made_;
};

}  // namespace

Pickers::Pickers(const Network& network, const Islands& islands, std::span<const std::uint8_t> unit_on)
    : by_island(islands.size()) {
  for (int u = 0; u < std::ssize(network.units); ++u) {
    const Unit& unit = network.units[u];
    const double weight = participation_of(unit);
    if (unit_on[u] != 0 && weight > 0) by_island[islands.of(unit.bus)].push_back({u, unit.bus, weight});
  }
}

std::optional<Disturbance> Disturbance::of(const Contingency& contingency, const Network& network,
                                           const Conditions& now, const Islands& islands,
                                           const Pickers& pickers) {
  return DisturbanceMaker(contingency, network, now, islands, pickers).make();
}

bool Disturbance::balances(const Contingency& contingency, const Network& network,
                           const Conditions& now) const {
  constexpr double kShortfall = 1e-6;  // MW
  const auto demand_at = [&](int bus) {
    const auto change = std::ranges::find(contingency.loads, bus, &Contingency::LoadChange::bus);
    return change == contingency.loads.end() ? now.demand[bus]
                                             : change->factor * now.demand[bus] + change->added;
  };
  return std::ranges::all_of(remnants, [&](const Remnant& remnant) {
    if (remnant.is_dark)
      return std::ranges::none_of(remnant.buses, [&](int bus) { return demand_at(bus) > 0; });
    double spare = 0;
    for (const int bus : remnant.buses) spare -= demand_at(bus) + network.buses[bus].shunt;
    for (const int u : remnant.units)
      spare += network.units[u].renewable ? std::min(now.available[u], now.maximum[u]) : now.maximum[u];
    return spare >= -kShortfall;
  });
}

}  // namespace redline

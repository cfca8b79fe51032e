#include "dispatch/model/islands.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "dispatch/model/window.hpp"

namespace redline::dispatch {
namespace {

int island_at(const Stage& stage, int bus) { return stage.topology->flow.island_of(bus); }

double unavoidable_loss(const Link& link) {
  return link.fixed_loss + link.loss_factor * std::max(link.minimum, 0.0);
}

void stop_unit(const Market& market, Stage& stage, int unit) {
  const Offers& offers = market.offers;
  for (int j = offers.first_segment[unit]; j < offers.first_segment[unit + 1]; ++j)
    stage.lower[j] = stage.upper[j] = std::clamp(0.0, offers.from[j], offers.to[j]) - offers.origin[j];
  stage.ramp_holds[unit] = 0;
  // It ramps on from zero, unless that is outside its capacity.
  const bool ramps_on = !std::isnan(stage.unit_low[unit]) && stage.conditions->maximum[unit] >= 0;
  stage.unit_low[unit] = stage.unit_high[unit] = ramps_on ? 0 : std::numeric_limits<double>::quiet_NaN();
}

// What a link is forced to bring from another island may be spilled, like a unit's minimum.
void allow_spill_of_imports(const Market& market, Stage& stage) {
  const Offers& offers = market.offers;
  for (int j = offers.first_link; j < offers.end_of_links; ++j) {
    const Link& link = market.network.links[j - offers.first_link];
    if (island_at(stage, link.from) == island_at(stage, link.to)) continue;
    stage.upper[offers.first_spill + link.to] += (1 - link.loss_factor) * std::max(stage.lower[j], 0.0);
    stage.upper[offers.first_spill + link.from] += std::max(-stage.upper[j], 0.0);
  }
}

}  // namespace

Islands::Islands(const Network& network) {
  for (const Bus& bus : network.buses) most_fixed_draw_ += std::max(bus.shunt, 0.0);
  for (const Link& link : network.links) most_fixed_draw_ += std::max(unavoidable_loss(link), 0.0);
  live_.reserve(1);
  margin_.reserve(1);
  own_margin_.reserve(1);
}

void Islands::amend_bounds(const Market& market, Stage& stage, double most_output) {
  if (stage.topology->flow.islands() == 1 && most_output > most_fixed_draw_) return;
  find_live(market, stage);
  if (std::ranges::count(live_, 0) > 0) stop_dead(market, stage);
  find_margins(market, stage);
  if (std::ranges::min(margin_) < -kFeasibility) relieve_starved(market, stage);
  allow_spill_of_imports(market, stage);
}

bool Islands::is_live(const Stage& stage, int bus) const { return live_[island_at(stage, bus)] != 0; }

bool Islands::is_starved(const Stage& stage, int bus) const {
  return is_live(stage, bus) && margin_[island_at(stage, bus)] < -kFeasibility;
}

bool Islands::carries(const Stage& stage, const Link& link, int index) const {
  return stage.conditions->link_on[index] != 0 && is_live(stage, link.from) && is_live(stage, link.to);
}

void Islands::find_live(const Market& market, const Stage& stage) {
  const Network& network = market.network;
  const Conditions& now = *stage.conditions;
  live_.assign(stage.topology->flow.islands(), 0);
  for (int u = 0; u < std::ssize(network.units); ++u) {
    const Unit& unit = network.units[u];
    if (now.unit_on[u] != 0 && greatest_output(unit, now, u) > 0) live_[island_at(stage, unit.bus)] = 1;
  }
  for (int b = 0; b < std::ssize(network.buses); ++b) {
    if (now.demand[b] < 0) live_[island_at(stage, b)] = 1;
  }
  for (bool spreading = true; spreading;) {
    spreading = false;
    for (int k = 0; k < std::ssize(network.links); ++k) {
      const Link& link = network.links[k];
      const bool forward = is_live(stage, link.from);
      if (now.link_on[k] == 0 || forward == is_live(stage, link.to)) continue;
      if (forward ? link.maximum <= 0 : link.minimum >= 0) continue;
      live_[island_at(stage, forward ? link.to : link.from)] = 1;
      spreading = true;
    }
  }
}

void Islands::stop_dead(const Market& market, Stage& stage) const {
  const Network& network = market.network;
  const Offers& offers = market.offers;
  for (int u = 0; u < std::ssize(network.units); ++u) {
    if (stage.conditions->unit_on[u] != 0 && !is_live(stage, network.units[u].bus))
      stop_unit(market, stage, u);
  }
  for (int k = 0; k < std::ssize(network.links); ++k) {
    const Link& link = network.links[k];
    if (stage.conditions->link_on[k] == 0 || carries(stage, link, k)) continue;
    stage.lower[offers.first_link + k] = stage.upper[offers.first_link + k] = 0;
    stage.fixed_injection[link.to] += link.fixed_loss;
  }
  for (int b = 0; b < std::ssize(network.buses); ++b) {
    if (is_live(stage, b)) continue;
    const int shed = offers.first_shed + b, spill = offers.first_spill + b;
    stage.lower[shed] = stage.upper[shed] = std::max(-stage.fixed_injection[b], 0.0);
    stage.lower[spill] = stage.upper[spill] = std::max(stage.fixed_injection[b], 0.0);
  }
}

void Islands::find_margins(const Market& market, const Stage& stage) {
  const Network& network = market.network;
  const Offers& offers = market.offers;
  margin_.assign(live_.size(), 0);
  for (int b = 0; b < std::ssize(network.buses); ++b)
    margin_[island_at(stage, b)] += std::max(-stage.conditions->demand[b], 0.0) - market.shunt[b];
  for (int j = 0; j < offers.first_link; ++j) margin_[island_at(stage, offers.bus[j])] += stage.upper[j];
  for (int k = 0; k < std::ssize(network.links); ++k) {
    const Link& link = network.links[k];
    if (!carries(stage, link, k)) continue;
    const int to = island_at(stage, link.to);
    margin_[to] -= island_at(stage, link.from) == to ? unavoidable_loss(link) : link.fixed_loss;
  }
  own_margin_ = margin_;
  for (int k = 0; k < std::ssize(network.links); ++k) {
    const Link& link = network.links[k];
    const int from = island_at(stage, link.from), to = island_at(stage, link.to), j = offers.first_link + k;
    if (from == to || !carries(stage, link, k)) continue;
    margin_[from] += std::min(-stage.lower[j], std::max(own_margin_[to], 0.0));
    margin_[to] += (1 - link.loss_factor) * std::min(stage.upper[j], std::max(own_margin_[from], 0.0));
  }
}

void Islands::relieve_starved(const Market& market, Stage& stage) const {
  const Network& network = market.network;
  const Offers& offers = market.offers;
  const auto let_shed = [&](int bus, double drawn) {
    if (is_starved(stage, bus)) stage.upper[offers.first_shed + bus] += std::max(drawn, 0.0);
  };
  for (int b = 0; b < std::ssize(network.buses); ++b) let_shed(b, market.shunt[b]);
  for (int u = 0; u < std::ssize(network.units); ++u)
    let_shed(network.units[u].bus, -offers.output(u, stage.upper));
  for (int k = 0; k < std::ssize(network.links); ++k) {
    const Link& link = network.links[k];
    if (!carries(stage, link, k)) continue;
    let_shed(link.to, link.fixed_loss);
    // To shed a forced export would send power that does not exist, so the link may stop instead.
    const int j = offers.first_link + k;
    if (is_starved(stage, link.from)) stage.lower[j] = std::min(stage.lower[j], 0.0);
    if (is_starved(stage, link.to)) stage.upper[j] = std::max(stage.upper[j], 0.0);
  }
}

}  // namespace redline::dispatch

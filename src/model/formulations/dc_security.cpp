#include "model/formulations/dc_security.hpp"

#include "base/contract.hpp"

namespace redline::model {

CaseSet::CaseSet(const Network& network, bool use_voltages, const ContingencyList& list, DcNetwork& dc,
                 const Conditions& now, std::int64_t number)
    : serial(number),
      network_serial(dc.serial),
      unit_on(now.unit_on),
      link_on(now.link_on),
      store_on(now.store_on),
      factors(network, use_voltages, dc.flow, dc.shift_factors, now) {
  const auto is_on = [](const std::vector<std::uint8_t>& status) {
    return [&](int k) { return status[k] != 0; };
  };
  int next = static_cast<int>(network.lines.size());
  for (const Contingency& each : list.others) {
    const int own = next++, line = lone_line(each);
    if (line >= 0 && dc.outages && dc.outages->covers(line)) continue;
    const bool does_anything =
        std::ranges::any_of(each.lines, is_on(now.line_on)) ||
        std::ranges::any_of(each.links, is_on(now.link_on)) ||
        std::ranges::any_of(each.stores, is_on(now.store_on)) ||
        std::ranges::any_of(each.units, is_on(now.unit_on), &Contingency::UnitLoss::unit) ||
        std::ranges::any_of(each.line_changes, is_on(now.line_on), &Contingency::LineChange::line) ||
        !each.loads.empty();
    if (does_anything) (factors.add(each) >= 0 ? numbers : undefined).push_back(own);
  }
  screen.emplace(network, factors);
}

double FlowAfter::value(const Vector& flow, const Vector& x) const {
  double sum = constant;
  for (const auto& [line, weight] : flows) sum += weight * flow[line];
  for (const Coupling::Term& term : offers) {
    for (int j = term.first; j < term.end; ++j) sum += term.coefficient * x[j];
  }
  return sum;
}

void DcSecurity::load(const Network& network, CaseSet& cases, const Conditions& now) {
  network_ = &network;
  cases_ = &cases;
  now_ = &now;
  kept_.clear();
  balances_.clear();
  skipped_ = cases.undefined;
  for (int c = 0; c < cases.factors.size(); ++c) {
    balances_.push_back(
        cases.factors.disturbance(c).balances(cases.factors.contingency(c), network, now) ? 1 : 0);
    if (balances_.back() == 0) skipped_.push_back(cases.numbers[c]);
  }
}

int DcSecurity::case_of(int number) const {
  const auto place = std::ranges::lower_bound(cases_->numbers, number);
  return place != cases_->numbers.end() && *place == number
             ? static_cast<int>(place - cases_->numbers.begin())
             : -1;
}

bool DcSecurity::guards(int line, int number) const {
  const int c = case_of(number);
  return c >= 0 && balances_[c] != 0 && cases_->factors.watches(line, c);
}

void DcSecurity::add_source(const Offers& offers, const Source& source, double factor, FlowAfter& sum) const {
  const auto add_offers = [&](std::string_view kind, const std::string& id, double sign) {
    const auto [first, end] = offers.range_of(kind, id);
    sum.offers.push_back({first, end, sign * factor});
  };
  switch (source.of) {
    case Source::Of::flow:
      return sum.flows.push_back({source.element, factor});
    case Source::Of::unit:
      return add_offers("unit", network_->units[source.element].id, 1);
    case Source::Of::store:
      add_offers("discharge", network_->stores[source.element].id, 1);
      return add_offers("charge", network_->stores[source.element].id, -1);
    case Source::Of::link:
      return add_offers("link", network_->links[source.element].id, 1);
    case Source::Of::load:
      sum.constant += factor * now_->demand[source.element];
      return sum.offers.push_back(Coupling::one(offers.at_bus("shed", source.element), -factor));
    case Source::Of::one:
      sum.constant += factor;
  }
}

FlowAfter DcSecurity::make_flow_after(const Offers& offers, int line, int number) {
  REDLINE_EXPECT(guards(line, number));
  const int c = case_of(number);
  FlowAfter sum{.flows = {{line, cases_->factors.own(line, c)}}};
  const double* factor = cases_->factors.factors(line, c).data();
  for (const Source& source : cases_->factors.disturbance(c).sources)
    add_source(offers, source, *factor++, sum);
  return sum;
}

const FlowAfter& DcSecurity::flow_after(const Offers& offers, int line, int number) {
  const auto [place, is_new] = kept_.try_emplace({line, number});
  if (is_new) place->second = make_flow_after(offers, line, number);
  return place->second;
}

std::span<const int> DcSecurity::lines_at_risk(const Offers& offers, const Vector& flows, const Vector& x,
                                               const Vector& limits) {
  quantities_.clear();
  for (int c = 0; c < cases_->factors.size(); ++c) {
    for (const Source& source : cases_->factors.disturbance(c).sources) {
      one_source_.flows.clear();
      one_source_.offers.clear();
      one_source_.constant = 0;
      if (balances_[c] != 0) add_source(offers, source, 1, one_source_);
      quantities_.push_back(one_source_.value(flows, x));
    }
  }
  return cases_->screen.value().lines_at_risk(flows, quantities_, limits);
}

std::span<const CaseScreen::Overload> DcSecurity::overloads_of(int line, const Vector& flows, double limit) {
  overloads_.clear();
  for (const auto& [c, factor, after] : cases_->screen.value().overloads_of(line, flows, limit)) {
    if (balances_[c] != 0) overloads_.push_back({cases_->numbers[c], factor, after});
  }
  return overloads_;
}

}  // namespace redline::model

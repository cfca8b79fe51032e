#include "verify/auditor.hpp"

#include <algorithm>

#include "verify/breach.hpp"

namespace redline::io::audit {
namespace {

constexpr std::array<const char*, 3> kZoneNames = {"normal", "LTE", "STE"};

}  // namespace

Auditor::Auditor(const Study& study, Options options, SimulationState initial, const WrittenRun& written,
                 bool single_lines_only)
    : study_(study),
      network_(study.network),
      options_(std::move(options)),
      sample_(study, options_),
      written_(written),
      state_(std::move(initial)),
      clocks_(study, options_, state_.clocks),
      stores_(network_, options_.step, state_.energy, written),
      security_(network_, ContingencySet(study, options_.security, single_lines_only), options_, written) {
  totals_.parts = Parts(study, options_);
  if (totals_.parts.has(Part::commitment)) commitment_.emplace(study, options_.step, state_.history, written);
  if (totals_.parts.has(Part::reserves)) reserves_.emplace(network_, options_, written);
  if (totals_.parts.has(Part::ac)) relaxation_.emplace(network_, options_.dispatch, written);
  state_.output.resize(network_.units.size());
  for (const Line& line : network_.lines) uses_.push_back({line.id});
}

void Auditor::check_period(Time time) {
  inputs_ = inputs_at(study_, options_, sample_, time);
  if (!loops_ || loops_->line_on() != inputs_.conditions.line_on)
    loops_ =
        std::make_unique<LoopModel>(network_, inputs_.conditions.line_on, options_.dispatch.use_voltages);
  check_copied_inputs();
  if (commitment_) commitment_->check_period(state_.output, inputs_);
  check_units();
  check_stores();
  if (reserves_) reserves_->check_period(inputs_, live_, stores_.readings());
  check_links();
  check_shed_and_spill();
  check_balance();
  relaxation_ ? relaxation_->check_period(inputs_, live_, link_on_) : check_flows();
  check_interfaces();
  check_zones_and_clocks();
  security_.check_period(inputs_, *loops_, stores_.readings());
  check_costs();
  check_prices();
  check_constraints();
  add_to_totals();
  add_optional_parts_to_totals();
}

void Auditor::check_copied_inputs() const {
  const Conditions& now = inputs_.conditions;
  for (std::size_t b = 0; b < written_[Table::demand].size(); ++b)
    Subject{"bus", network_.buses[b].id}.require_equal("its demand", written_[Table::demand][b],
                                                       now.demand[b]);
  for (std::size_t l = 0; l < written_.ratings().size(); ++l) {
    const Subject subject{"line", network_.lines[l].id};
    const RatingChange& written = written_.ratings()[l];
    subject.require_equal("in_service", written.in_service ? 1 : 0, now.line_on[l]);
    for (int zone = 0; zone < 3; ++zone)
      subject.require_equal("a rating", written.ratings.top_of(zone), now.ratings[l].top_of(zone));
  }
}

int Auditor::open_zone(int line) const {
  const Model model = options_.dispatch.model;
  if (model == Model::strict ||
      (options_.emergency_use == EmergencyUse::after_outage && !inputs_.something_out))
    return 0;
  return model == Model::relaxed ? 2 : clocks_.open_zone(line);
}

void Auditor::check_zones_and_clocks() {
  std::array<double, 3> lines_by_zone{};
  for (int l = 0; l < std::ssize(network_.lines); ++l) {
    const Subject subject{"line", network_.lines[l].id};
    const Ratings& ratings = inputs_.conditions.ratings[l];
    const double magnitude = std::abs(carried_by(l));
    const LineClock& clock = clocks_[l];
    const int open = open_zone(l);
    if (magnitude > ratings.top_of(open) + kPowerTolerance + kRounding) {
      subject.breach(
          "its flow of {:.10g} MW is beyond its {} rating of {:.10g} MW, the most that the model and its "
          "clocks allow "
          "(periods so far beyond normal: {}, beyond LTE: {})",
          magnitude, kZoneNames[open], ratings.top_of(open), clock.beyond_normal, clock.beyond_lte);
    }
    if (!written_[Table::allowed_zones].empty())
      subject.require_equal("the zone that its clocks allow", written_[Table::allowed_zones][l], open);
    // A flow within rounding of a zone's edge may be written in either zone.
    const int lower = zone_holding(magnitude - kRounding, ratings);
    const int zone =
        written_[Table::zones][l] == lower ? lower : zone_holding(magnitude + kRounding, ratings);
    subject.require_equal("its zone", written_[Table::zones][l], zone);
    lines_by_zone[zone] += inputs_.conditions.line_on[l];

    clocks_.advance(l, zone);

    if (zone == 1) uses_[l].lte_hours += hours_in(options_.step);
    if (zone == 2) uses_[l].ste_hours += hours_in(options_.step);
    uses_[l].peak_loading = std::max(uses_[l].peak_loading, magnitude / ratings.normal);
  }
  constexpr std::array<const char*, 3> kColumns = {"lines_normal", "lines_lte", "lines_ste"};
  for (int zone = 0; zone < 3; ++zone)
    kPeriodsFile.require_equal(kColumns[zone], written_.cell(kColumns[zone]), lines_by_zone[zone]);
}

/// Each tolerance is what the rounding of the cells can add up to.
void Auditor::check_costs() const {
  const DispatchSettings& prices = options_.dispatch;
  const auto require = [this](const char* column, double expected, double roundings) {
    kPeriodsFile.require_equal(column, written_.cell(column), expected, (1 + roundings) * kRounding);
  };
  double cost = 0;
  double steepness = 0;
  double curtailed = 0;
  for (std::size_t u = 0; u < network_.units.size(); ++u) {
    if (inputs_.conditions.unit_on[u] == 0) continue;
    const CostCurve& curve = network_.units[u].cost;
    const double output = written_[Table::generation][u];
    const double factor = inputs_.conditions.cost_factor[u];
    cost += factor * curve(output);
    steepness +=
        factor * (std::abs(curve(output + 1) - curve(output)) + std::abs(curve(output) - curve(output - 1)));
    if (!inputs_.renewable[u]) continue;
    curtailed += inputs_.most[u] - output;
    steepness += prices.curtail_cost;
  }
  for (std::size_t k = 0; k < network_.stores.size(); ++k) {
    cost += network_.stores[k].cost * stores_.readings()[k].discharge;
    steepness += network_.stores[k].cost;
  }
  if (reserves_) {
    cost += written_.cell("reserve_cost");
    steepness += 1;
  }
  if (relaxation_) {
    cost += prices.reactive_cost * written_.cell("reactive_shortfall");
    steepness += prices.reactive_cost;
  }
  const double shed = sum_of(written_[Table::shed]);
  const double spill = sum_of(written_[Table::spill]);
  const auto buses = static_cast<double>(network_.buses.size());
  require("demand", sum_of(inputs_.conditions.demand), 0);
  require("shed", shed, buses);
  require("spill", spill, buses);
  require("curtailed", curtailed, static_cast<double>(network_.units.size()));
  require("operating_cost",
          cost + prices.curtail_cost * curtailed + prices.shed_cost * shed + prices.spill_cost * spill,
          steepness + buses * (prices.shed_cost + prices.spill_cost));

  const bool counted = prices.model == Model::cmp_dc || prices.model == Model::cmp_mip;
  const double beyond_lte = written_.cell("lines_ste");
  require("penalty",
          counted
              ? prices.gamma_lte * (written_.cell("lines_lte") + beyond_lte) + prices.gamma_ste * beyond_lte
              : 0,
          0);
  require("security_penalty", prices.security_cost * written_.cell("security_violation"),
          prices.security_cost);
}

void Auditor::check_prices() const {
  const std::vector<double>& price = written_[Table::prices];
  for (int b = 0; b < std::ssize(price); ++b) {
    const Subject subject{"bus", network_.buses[b].id};
    if (options_.dispatch.may_shed && price[b] > options_.dispatch.shed_cost + kRounding)
      subject.breach("its price of {} is above the shedding price", price[b]);
    const double energy = price[loops_->reference(b)];
    if (!written_[Table::energy_prices].empty())
      subject.require_equal("its energy price", written_[Table::energy_prices][b], energy);
    if (!written_[Table::congestion_prices].empty())
      subject.require_equal("its congestion price", written_[Table::congestion_prices][b], price[b] - energy,
                            2 * kRounding);
  }
}

void Auditor::add_to_totals() {
  const double hours = hours_in(options_.step);
  const double share = 1.0 / options_.periods.value_or(1);
  totals_.periods += 1;
  totals_.total_cost += hours * written_.cell("operating_cost");
  totals_.total_penalty += hours * written_.cell("penalty");
  totals_.total_security_penalty += hours * written_.cell("security_penalty");
  totals_.demand_mwh += hours * written_.cell("demand");
  totals_.shed_mwh += hours * written_.cell("shed");
  totals_.curtailed_mwh += hours * written_.cell("curtailed");
  totals_.spill_mwh += hours * written_.cell("spill");
  totals_.security_violation_mwh += hours * written_.cell("security_violation");
  totals_.scarcity_hours += hours * written_.cell("scarcity");
  totals_.mean_lines_normal += share * written_.cell("lines_normal");
  totals_.mean_lines_lte += share * written_.cell("lines_lte");
  totals_.mean_lines_ste += share * written_.cell("lines_ste");
  totals_.subproblems += written_.cell("subproblems");
  totals_.iterations += written_.cell("iterations");
  totals_.nodes += written_.cell("nodes");
  totals_.unproved_periods += 1 - written_.cell("proved");
}

void Auditor::add_optional_parts_to_totals() {
  const double hours = hours_in(options_.step);
  if (commitment_) {
    totals_.total_start_cost += written_.cell("start_cost");
    totals_.starts += written_.cell("starts");
    totals_.quick_starts += written_.cell("quick_starts");
  }
  if (reserves_) {
    totals_.total_reserve_cost += hours * written_.cell("reserve_cost");
    totals_.total_reserve_penalty += hours * written_.cell("reserve_penalty");
    totals_.reserve_shortage_mwh += hours * written_.cell("reserve_shortage");
  }
  if (relaxation_) {
    totals_.losses_mwh += hours * written_.cell("losses");
    totals_.excess_losses_mwh += hours * written_.cell("excess_losses");
    totals_.reactive_shortfall_mvarh += hours * written_.cell("reactive_shortfall");
  }
  if (totals_.parts.has(Part::uncertainty)) {
    totals_.shed_hours += written_.cell("shed") > kPowerTolerance ? hours : 0;
    totals_.lte_line_hours += hours * written_.cell("lines_lte");
    totals_.ste_line_hours += hours * written_.cell("lines_ste");
  }
  totals_.final_stored_mwh = 0;
  for (const StoreReading& store : stores_.readings()) {
    totals_.charged_mwh += hours * store.charge;
    totals_.discharged_mwh += hours * store.discharge;
    totals_.final_stored_mwh += store.energy;
  }
}

void Auditor::check_summary(const RunSummary& summary) const {
  const double tolerance = kRounding * (1 + totals_.periods * hours_in(options_.step));
  for (const TotalField& field : kTotalFields) {
    const std::size_t cells = field.part == Part::storage ? network_.stores.size() : 1;
    Subject{"summary.json"}.require_equal(field.name, summary.totals.*field.value, totals_.*field.value,
                                          tolerance * static_cast<double>(cells));
  }
  check_line_uses("summary.json", summary.emergency_lines);
}

/// A line that `uses` leaves out must have stayed in the normal zone.
void Auditor::check_line_uses(std::string_view file, const std::vector<LineUse>& uses) const {
  constexpr double kLoadingTolerance = 1e-4;
  std::map<std::string_view, const LineUse*> listed;
  for (const LineUse& use : uses) listed[use.line] = &use;
  for (const LineUse& own : uses_) {
    const LineUse written =
        listed.contains(own.line) ? *listed[own.line] : LineUse{own.line, 0, 0, own.peak_loading};
    const std::string place = fmt::format("{}, line", file);
    const Subject subject{place, own.line};
    subject.require_equal("lte_hours", written.lte_hours, own.lte_hours);
    subject.require_equal("ste_hours", written.ste_hours, own.ste_hours);
    subject.require_equal("peak_loading", written.peak_loading, own.peak_loading, kLoadingTolerance);
  }
}

}  // namespace redline::io::audit

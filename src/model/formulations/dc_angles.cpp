#include "model/formulations/dc_angles.hpp"

#include "model/names.hpp"
#include "redline/error.hpp"

namespace redline::model {
namespace {

constexpr std::size_t kSpareNetworks = 2;  // kept beside those in use, for a line that comes back

/// Writes one stage.
class AngleWriter {
 public:
  AngleWriter(const Window& window, int stage, DcNetwork& dc, DcSecurity* security,
              std::span<const double> limits, ProblemBuilder& builder)
      : window_(window),
        network_(window.network()),
        stage_(stage),
        dc_(dc),
        security_(security),
        grid_(dc.flow),
        limits_(limits),
        builder_(builder) {}

  WrittenNetwork write() {
    for (int bus = 0; bus < grid_.buses(); ++bus) add_bus(bus);
    for (int line = 0; line < grid_.lines(); ++line)
      written_.flow_columns.push_back(dc_.line_on[line] != 0 ? add_line(line) : -1);
    for (int line = 0; line < grid_.lines() && dc_.outages; ++line) add_security(line, *dc_.outages);
    for (int line = 0; line < grid_.lines() && security_ != nullptr; ++line) add_other_security(line);
    return std::move(written_);
  }

 private:
  [[nodiscard]] std::string name(const char* kind, const std::string& id) const {
    return staged_name(kind, id, stage_);
  }

  void add_bus(int bus) {
    const std::string& id = network_.buses[bus].id;
    const double load = -window_[stage_].fixed_injection[bus];
    const double limit = grid_.islands().is_reference(bus) ? 0 : window_.angle_limit();
    written_.balance_rows.push_back(builder_.add_row(name("balance", id), load, load));
    angles_.push_back(builder_.add_column(name("milliradians", id), -limit, limit));
    tie_potentials_.push_back(-1);
    if (limit > 0 && limit < kInfinity)
      written_.limits.push_back({{stage_, LimitKind::angle, bus}, angles_.back()});
  }

  int add_line(int l) {
    const Line& line = network_.lines[l];
    const int flow = builder_.add_column(name("flow", line.id), std::max(-limits_[l], grid_.least_flow()[l]),
                                         std::min(limits_[l], grid_.most_flow()[l]));
    builder_.add_entry(written_.balance_rows[line.from], flow, -1);
    builder_.add_entry(written_.balance_rows[line.to], flow, 1);

    const double susceptance = grid_.susceptance(l), shift = susceptance * line.shift;
    const int row = builder_.add_row(name("ohm", line.id), shift, shift);
    const double coefficient = susceptance == 0 ? 1 : susceptance / kAngleScale;
    builder_.add_entry(row, angles_[line.from], coefficient);
    builder_.add_entry(row, angles_[line.to], -coefficient);
    builder_.add_entry(susceptance == 0 ? add_tie(line) : row, flow, -1);
    return flow;
  }

  // Ties share their flow as equal reactances would. Returns the row that the flow is to be set equal to.
  int add_tie(const Line& line) {
    const int row = builder_.add_row(name("tie", line.id), 0, 0);
    for (const auto& [bus, sign] : {std::pair(line.from, 1), std::pair(line.to, -1)}) {
      int& potential = tie_potentials_[bus];
      if (potential < 0)
        potential = builder_.add_column(name("tie_potential", network_.buses[bus].id), -kInfinity, kInfinity);
      builder_.add_entry(row, potential, sign);
    }
    return row;
  }

  void add_security(int line, OutageFactors& outages) {
    if (dc_.line_on[line] == 0 || window_.security_limit({stage_, line}) == kInfinity) return;
    for (const int lost : outages.contingencies()) {
      if (lost != line) add_pair(line, lost, {{{line, 1}, {lost, outages.factor(line, lost)}}});
    }
  }

  void add_other_security(int line) {
    for (const int number : security_->cases().numbers) {
      if (security_->guards(line, number))
        add_pair(line, number, security_->make_flow_after(window_.offers(), line, number));
    }
  }

  /// The most that it can be within the ordinary limits.
  [[nodiscard]] double reach_of(const FlowAfter& after) const {
    const Period& period = window_[stage_];
    double reach = std::abs(after.constant);
    for (const auto& [line, weight] : after.flows)
      reach += weight == 0 ? 0 : std::abs(weight) * limits_[line];
    for (const Coupling::Term& term : after.offers) {
      for (int j = term.first; j < term.end; ++j)
        reach += std::abs(term.coefficient) * std::max(-period.lower[j], period.upper[j]);
    }
    return reach;
  }

  // Pairs that the ordinary limits already keep secure are left out.
  void add_pair(int line, int number, const FlowAfter& after) {
    WrittenLimit pair{{stage_, LimitKind::security, line, number}};
    const double limit = window_.security_limit_of(pair.limit), price = window_.settings().security_cost;
    if (reach_of(after) <= limit) return;
    const std::string id = limit_name(window_, pair.limit);
    pair.row = builder_.add_row(id, -limit, limit);
    pair.over = builder_.add_column(id + "#over", 0, kInfinity, price);
    pair.under = builder_.add_column(id + "#under", 0, kInfinity, price);
    for (const auto& [l, weight] : after.flows)
      builder_.add_entry(pair.row, written_.flow_columns[l], weight);
    for (const Coupling::Term& term : after.offers) {
      for (int j = term.first; j < term.end; ++j)
        written_.offer_entries.push_back({j, pair.row, term.coefficient});
    }
    if (after.constant != 0)
      builder_.add_entry(pair.row, builder_.add_column(id + "#load", 1, 1), after.constant);
    builder_.add_entry(pair.row, pair.over, -1);
    builder_.add_entry(pair.row, pair.under, 1);
    written_.limits.push_back(pair);
  }

  const Window& window_;
  const Network& network_;
  int stage_;
  DcNetwork& dc_;
  DcSecurity* security_;
  const PowerFlow& grid_;
  std::span<const double> limits_;
  ProblemBuilder& builder_;
  WrittenNetwork written_;
  std::vector<int> angles_, tie_potentials_;  // columns, by bus
};

}  // namespace

// Never from the last topology, or rounding would make a period depend on the outages before it.
void DcAngles::expect_line_outages() {
  std::vector<std::uint8_t> line_on;
  for (const Line& line : network_.lines) line_on.push_back(line.in_service ? 1 : 0);
  try {
    intact_.emplace(network_, line_on, use_voltages_);
  } catch (const InputError&) {
    intact_.reset();  // it is an error only if a period has that topology
  }
}

void DcAngles::load(std::span<const Conditions* const> periods) {
  by_stage_.clear();
  std::size_t in_use = 0;
  for (const Conditions* period : periods) {
    DcNetwork* network = &network_for(*period);
    in_use += by_stage_.empty() || network != by_stage_.back() ? 1 : 0;
    by_stage_.push_back(network);
  }
  if (!contingencies().others.empty()) load_security(periods);
  if (known_.size() > in_use + kSpareNetworks) known_.resize(in_use + kSpareNetworks);
}

// A set looks into its network, so none outlasts the windows that use it.
void DcAngles::load_security(std::span<const Conditions* const> periods) {
  security_.resize(periods.size());
  for (int s = 0; s < std::ssize(periods); ++s) {
    auto found = std::ranges::find_if(case_sets_,
                                      [&](const auto& set) { return set->suits(network(s), *periods[s]); });
    if (found == case_sets_.end()) {
      found = case_sets_.insert(found, std::make_unique<CaseSet>(network_, use_voltages_, contingencies(),
                                                                 network(s), *periods[s], made_++));
    }
    security_[s].load(network_, **found, *periods[s]);
  }
  std::erase_if(case_sets_, [&](const auto& set) {
    return std::ranges::none_of(security_,
                                [&](const DcSecurity& stage) { return &stage.cases() == set.get(); });
  });
}

DcNetwork& DcAngles::network_for(const Conditions& conditions) {
  auto found =
      std::ranges::find_if(known_, [&](const auto& known) { return known->line_on == conditions.line_on; });
  if (found == known_.end()) {
    found = known_.insert(
        found, std::make_unique<DcNetwork>(network_, conditions.line_on, use_voltages_, contingencies().lines,
                                           made_++, intact_ ? &*intact_ : nullptr));
  }
  std::rotate(known_.begin(), found, found + 1);
  return *known_.front();
}

Topology DcAngles::topology(int stage) const {
  const DcNetwork& dc = network(stage);
  std::span<const int> skipped;
  if (dc.outages) skipped = dc.outages->skipped();
  if (security(stage) != nullptr) skipped = security(stage)->skipped();  // it stands in for those
  return {&dc.flow.islands(), dc.lines_in_service, dc.flow.least_flow(), dc.flow.most_flow(), skipped};
}

WrittenNetwork DcAngles::write(const Window& window, int stage, std::span<const double> flow_limits,
                               ProblemBuilder& builder) const {
  return AngleWriter(window, stage, network(stage), security(stage), flow_limits, builder).write();
}

}  // namespace redline::model

#include "model/formulations/dc_angles.hpp"

#include "model/names.hpp"
#include "redline/error.hpp"

namespace redline::model {
namespace {

constexpr std::size_t kSpareNetworks = 2;  // kept beside those in use, for a line that comes back

/// Writes one stage.
class AngleWriter {
 public:
  AngleWriter(const Window& window, int stage, DcNetwork& dc, std::span<const double> limits,
              ProblemBuilder& builder)
      : window_(window),
        network_(window.network()),
        stage_(stage),
        dc_(dc),
        grid_(dc.flow),
        limits_(limits),
        builder_(builder) {}

  WrittenNetwork write() {
    for (int bus = 0; bus < grid_.buses(); ++bus) add_bus(bus);
    for (int line = 0; line < grid_.lines(); ++line)
      written_.flow_columns.push_back(dc_.line_on[line] != 0 ? add_line(line) : -1);
    for (int line = 0; line < grid_.lines() && dc_.outages; ++line) add_security(line, *dc_.outages);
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

  // Pairs that the ordinary limits already keep secure are left out.
  void add_security(int line, OutageFactors& outages) {
    const std::vector<int>& flows = written_.flow_columns;
    const double limit = window_.security_limit({stage_, line}), price = window_.settings().security_cost;
    if (flows[line] < 0 || limit == kInfinity) return;
    for (const int lost : outages.contingencies()) {
      const double factor = outages.factor(line, lost);
      if (lost == line || limits_[line] + std::abs(factor) * limits_[lost] <= limit) continue;
      WrittenLimit pair{{stage_, LimitKind::security, line, lost}};
      const std::string id = limit_name(window_, pair.limit);
      pair.row = builder_.add_row(id, -limit, limit);
      pair.over = builder_.add_column(id + "#over", 0, kInfinity, price);
      pair.under = builder_.add_column(id + "#under", 0, kInfinity, price);
      builder_.add_entry(pair.row, flows[line], 1);
      builder_.add_entry(pair.row, flows[lost], factor);
      builder_.add_entry(pair.row, pair.over, -1);
      builder_.add_entry(pair.row, pair.under, 1);
      written_.limits.push_back(pair);
    }
  }

  const Window& window_;
  const Network& network_;
  int stage_;
  DcNetwork& dc_;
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
  if (known_.size() > in_use + kSpareNetworks) known_.resize(in_use + kSpareNetworks);
}

DcNetwork& DcAngles::network_for(const Conditions& conditions) {
  auto found =
      std::ranges::find_if(known_, [&](const auto& known) { return known->line_on == conditions.line_on; });
  if (found == known_.end()) {
    found = known_.insert(
        found, std::make_unique<DcNetwork>(network_, conditions.line_on, use_voltages_, contingencies_,
                                           made_++, intact_ ? &*intact_ : nullptr));
  }
  std::rotate(known_.begin(), found, found + 1);
  return *known_.front();
}

Topology DcAngles::topology(int stage) const {
  const DcNetwork& dc = network(stage);
  return {&dc.flow.islands(), dc.lines_in_service, dc.flow.least_flow(), dc.flow.most_flow(),
          dc.outages ? dc.outages->skipped() : std::span<const int>()};
}

WrittenNetwork DcAngles::write(const Window& window, int stage, std::span<const double> flow_limits,
                               ProblemBuilder& builder) const {
  return AngleWriter(window, stage, network(stage), flow_limits, builder).write();
}

}  // namespace redline::model

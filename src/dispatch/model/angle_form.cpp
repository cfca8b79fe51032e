#include "dispatch/model/angle_form.hpp"

#include "dispatch/model/clock_rows.hpp"
#include "dispatch/model/names.hpp"

namespace redline::dispatch {
namespace {

class AngleForm {
 public:
  explicit AngleForm(const Window& window)
      : window_(window), network_(window.market().network), zones_(network_.lines.size()) {}

  void add_stage(int stage) {
    stage_ = stage;
    add_buses();
    add_offers();
    flows_.assign(network_.lines.size(), -1);
    for (int line = 0; line < std::ssize(network_.lines); ++line) add_line(line);
    if (window_[stage].topology->outages) add_security();
    if (stage > 0) add_ramps();
  }
  void add_clocks(std::span<const ClockReading> clocks) {
    for (int line = 0; line < std::ssize(clocks); ++line) {
      add_clock_rows(network_.lines[line].id, clocks[line], zones_[line], builder_);
    }
  }
  solver::Problem finish() { return builder_.finish(); }

 private:
  [[nodiscard]] std::string name(const char* kind, const std::string& id) const {
    return staged_name(kind, id, stage_);
  }
  [[nodiscard]] const PowerFlow& grid() const { return window_[stage_].topology->flow; }
  [[nodiscard]] double flow_limit(int line) const {
    return window_.ratings({stage_, line}).top_of(top_zone(line));
  }
  [[nodiscard]] bool is_mip() const { return window_.settings().model == Model::cmp_mip; }
  [[nodiscard]] int top_zone(int line) const {
    return is_mip() ? window_[stage_].open_zone[line] : window_.top_zone({stage_, line});
  }
  void add_buses();
  void add_offers();
  void add_line(int line);
  void add_tie(int line, int row);
  void add_penalty(int line);
  void add_binaries(int line);
  void add_security();
  void add_ramps();

  const Window& window_;
  const Network& network_;
  ProblemBuilder builder_;
  int stage_ = 0;
  std::vector<int> balances_, angles_, tie_potentials_, flows_, offers_, offers_before_;
  std::vector<std::vector<ZoneColumns>> zones_;  // by line and stage
};

void AngleForm::add_buses() {
  balances_.clear();
  angles_.clear();
  tie_potentials_.assign(grid().buses(), -1);
  for (int bus = 0; bus < grid().buses(); ++bus) {
    const double load = -window_[stage_].fixed_injection[bus];
    const double limit = grid().references()[grid().island_of(bus)] == bus ? 0 : window_.angle_limit();
    balances_.push_back(builder_.add_row(name("balance", network_.buses[bus].id), load, load));
    angles_.push_back(builder_.add_column(name("milliradians", network_.buses[bus].id), -limit, limit));
  }
}

void AngleForm::add_offers() {
  const Offers& offers = window_.market().offers;
  const Stage& stage = window_[stage_];
  builder_.add_constant(stage.fixed_cost);
  offers_before_ = std::exchange(offers_, std::vector<int>(offers.size(), -1));
  for (int j = 0; j < offers.size(); ++j) {
    if (stage.lower[j] == 0 && stage.upper[j] == 0) continue;
    offers_[j] = builder_.add_column(offer_name(window_.market(), stage_, j), stage.lower[j], stage.upper[j],
                                     stage.offer_cost[j], stage.offer_curvature[j]);
    builder_.add_entry(balances_[offers.bus[j]], offers_[j], offers.gain[j]);
    if (!offers.is_link(j)) continue;
    const Link& link = network_.links[j - offers.first_link];
    builder_.add_entry(balances_[link.to], offers_[j], 1 - link.loss_factor);
  }
}

void AngleForm::add_line(int l) {
  const Line& line = network_.lines[l];
  zones_[l].emplace_back();
  if (window_[stage_].topology->line_on[l] == 0) return;
  const double weight = window_.proximal_weight(),
               centre = weight > 0 ? window_[stage_].proximal_centre[l] : 0;
  flows_[l] = builder_.add_column(name("flow", line.id), std::max(-flow_limit(l), grid().least_flow(l)),
                                  std::min(flow_limit(l), grid().most_flow(l)), -weight * centre, weight);
  builder_.add_constant(weight / 2 * centre * centre);
  builder_.add_entry(balances_[line.from], flows_[l], -1);
  builder_.add_entry(balances_[line.to], flows_[l], 1);

  const double susceptance = grid().susceptance(l), shift = susceptance * line.shift;
  const int row = builder_.add_row(name("ohm", line.id), shift, shift);
  const double coefficient = susceptance == 0 ? 1 : susceptance / kAngleScale;
  builder_.add_entry(row, angles_[line.from], coefficient);
  builder_.add_entry(row, angles_[line.to], -coefficient);
  if (susceptance == 0) {
    add_tie(l, builder_.add_row(name("tie", line.id), 0, 0));
  } else {
    builder_.add_entry(row, flows_[l], -1);
  }
  if (is_mip()) {
    add_binaries(l);
  } else {
    add_penalty(l);
  }
}

// Ties share their flow as equal reactances would.
void AngleForm::add_tie(int line, int row) {
  builder_.add_entry(row, flows_[line], -1);
  for (const auto& [bus, sign] : {std::pair(grid().from(line), 1), std::pair(grid().to(line), -1)}) {
    int& potential = tie_potentials_[bus];
    if (potential < 0)
      potential = builder_.add_column(name("tie_potential", network_.buses[bus].id), -kInfinity, kInfinity);
    builder_.add_entry(row, potential, sign);
  }
}

void AngleForm::add_penalty(int line) {
  const LineTerms terms = window_[stage_].terms[line];
  builder_.add_constant(zone_penalty(std::max<int>(terms.paid, std::abs(terms.pull)), window_.settings()));
  RowCost cost;
  window_.cost_of({.stage = stage_, .element = line}, 0, cost);
  if (std::none_of(cost.begin(), cost.end(),
                   [](const Piece& piece) { return !piece.elastic && piece.slope != 0; }))
    return;
  const std::string id = name("pieces", network_.lines[line].id);
  const int row = builder_.add_row(id, cost.constant, cost.constant);
  builder_.add_entry(row, flows_[line], 1);
  for (const Piece& piece : cost) {
    if (piece.elastic) continue;
    const int column = builder_.add_column(id + "#" + std::to_string(&piece - cost.begin()),
                                           piece.from - piece.origin, piece.to - piece.origin, piece.slope);
    builder_.add_entry(row, column, -1);
  }
}

// |f| <= normal + (LTE - normal) a + (STE - LTE) b,  a >= b
void AngleForm::add_binaries(int line) {
  const Ratings& ratings = window_.ratings({stage_, line});
  if (!(flow_limit(line) > ratings.normal)) return;
  const std::string& id = network_.lines[line].id;
  auto& [a, b] = zones_[line].back();
  a = builder_.add_binary(name("beyond_normal", id), window_.settings().gamma_lte);
  if (flow_limit(line) > ratings.lte) {
    b = builder_.add_binary(name("beyond_lte", id), window_.settings().gamma_ste);
    const int order = builder_.add_row(name("zone_order", id), 0, kInfinity);
    builder_.add_entry(order, a, 1);
    builder_.add_entry(order, b, -1);
  }
  const double reach = window_.market().reach;
  for (const double sign : {1, -1}) {
    const int row = builder_.add_row(name(sign > 0 ? "forward" : "backward", id), -kInfinity, ratings.normal);
    builder_.add_entry(row, flows_[line], sign);
    builder_.add_entry(row, a, -std::min(ratings.lte - ratings.normal, reach));
    builder_.add_entry(row, b, -std::min(ratings.ste - ratings.lte, reach));
  }
}

// Pairs that the ordinary limits already keep secure are left out.
void AngleForm::add_security() {
  OutageFactors& outages = window_[stage_].topology->outages.value();
  for (int line = 0; line < grid().lines(); ++line) {
    const double limit = window_.security_limit({stage_, line});
    if (flows_[line] < 0 || limit == kInfinity) continue;
    outages.for_each_threat(line, -1, 1, [&](OutageFactors::Effect effect) {
      if (flow_limit(line) + std::abs(effect.factor) * flow_limit(effect.lost) <= limit) return;
      const std::string id = row_name(network_, {stage_, RowKind::security, line, effect.lost});
      const int row = builder_.add_row(id, -limit, limit);
      builder_.add_entry(row, flows_[line], 1);
      builder_.add_entry(row, flows_[effect.lost], effect.factor);
      builder_.add_entry(
          row, builder_.add_column(id + "#over", 0, kInfinity, window_.settings().security_cost), -1);
      builder_.add_entry(
          row, builder_.add_column(id + "#under", 0, kInfinity, window_.settings().security_cost), 1);
    });
  }
}

void AngleForm::add_ramps() {
  const Market& market = window_.market();
  for (int unit = 0; unit < market.ramp.size(); ++unit) {
    if (window_[stage_].ramp_holds[unit] == 0) continue;
    const int row =
        builder_.add_row(name("ramp", network_.units[unit].id), -market.ramp[unit], market.ramp[unit]);
    for (int j = market.offers.first_segment[unit]; j < market.offers.first_segment[unit + 1]; ++j) {
      builder_.add_entry(row, offers_[j], 1);
      builder_.add_entry(row, offers_before_[j], -1);
    }
  }
}

}  // namespace

solver::Problem angle_form(const Window& window, std::span<const ClockReading> clocks) {
  AngleForm form(window);
  for (int stage = 0; stage < window.size(); ++stage) form.add_stage(stage);
  form.add_clocks(clocks);
  return form.finish();
}

}  // namespace redline::dispatch

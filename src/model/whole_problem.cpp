#include "model/whole_problem.hpp"

#include "model/clock_rows.hpp"
#include "model/names.hpp"

namespace redline::model {
namespace {

class WholeProblemWriter {
 public:
  explicit WholeProblemWriter(const LineTerms& terms, NetworkWriter write_network = {})
      : terms_(terms), window_(terms.window()), write_network_(std::move(write_network)) {
    REDLINE_EXPECT(terms.is_up_to_date());
  }

  WholeProblem convex() {
    for (int s = 0; s < window_.size(); ++s) {
      add_stage(s, [&](LineAt at) { return terms_.top_zone(at); });
      for (int line = 0; line < window_.lines(); ++line)
        whole_.stages[s].piece_rows.push_back(add_cost({s, line}));
    }
    builder_.weigh_costs_by(1);
    builder_.add_constant(whole_.zones_paid);
    whole_.problem = builder_.finish();
    return std::move(whole_);
  }

  solver::Problem mip(std::span<const ClockReading> clocks) {
    std::vector<std::vector<ZoneColumns>> zones(window_.lines());
    for (int s = 0; s < window_.size(); ++s) {
      add_stage(s, [&](LineAt at) { return terms_.open_zone(at); });
      for (int line = 0; line < window_.lines(); ++line) zones[line].push_back(add_binaries({s, line}));
    }
    for (int line = 0; line < std::ssize(clocks); ++line)
      add_clock_rows(id_of(line), clocks[line], window_.tree(), zones[line], builder_);
    return builder_.finish();
  }

 private:
  [[nodiscard]] const std::string& id_of(int line) const { return window_.network().lines[line].id; }
  [[nodiscard]] int flow_column(LineAt at) const {
    return whole_.stages[at.stage].network.flow_columns[at.line];
  }

  template <class TopZone>
  void add_stage(int stage, TopZone top_zone) {
    builder_.weigh_costs_by(window_.probability(stage));
    std::vector<double> limits(window_.lines());
    for (int line = 0; line < window_.lines(); ++line)
      limits[line] = window_.ratings({stage, line}).top_of(top_zone({stage, line}));
    whole_.stages.push_back({write_network_ ? write_network_(stage, limits, builder_)
                                            : window_.formulation().write(window_, stage, limits, builder_)});
    add_offers(stage);
    add_couplings(stage);
    add_interfaces(stage);
  }

  void add_interfaces(int stage) {
    for (int k = 0; k < std::ssize(window_.network().interfaces); ++k) {
      const Interface& interface = window_.network().interfaces[k];
      const Limit limit{stage, LimitKind::interface, k};
      const int row = builder_.add_row(limit_name(window_, limit), interface.minimum, interface.maximum);
      WrittenNetwork& network = whole_.stages[stage].network;
      network.limits.push_back({.limit = limit, .row = row});
      const std::vector<int>& flows =
          window_.settings().is_ac() ? network.ac.active_columns : network.flow_columns;
      for (const auto& [line, weight] : interface.members) builder_.add_entry(row, flows[line], weight);
    }
  }

  void add_offers(int stage) {
    const Offers& offers = window_.offers();
    const Period& period = window_[stage];
    const WrittenNetwork& network = whole_.stages[stage].network;
    const std::vector<int>& balances = network.balance_rows;
    std::vector<int>& columns = whole_.stages[stage].offer_columns;
    builder_.add_constant(period.fixed_cost);
    columns.assign(offers.size(), -1);
    for (int j = 0; j < offers.size(); ++j) {
      if (period.lower[j] == 0 && period.upper[j] == 0) continue;
      columns[j] = builder_.add_column(offer_name(offers, stage, j), period.lower[j], period.upper[j],
                                       period.cost[j], period.curvature[j]);
      builder_.add_entry(balances[offers.bus[j]], columns[j], offers.gain[j] * network.per_mw);
      builder_.add_entry(balances[offers.far_bus[j]], columns[j], offers.far_gain[j] * network.per_mw);
    }
    for (const auto& [offer, row, value] : network.offer_entries)
      builder_.add_entry(row, columns[offer], value);
  }

  void add_couplings(int stage) {
    const Period& period = window_[stage];
    for (int k = 0; k < period.coupling_low.size(); ++k) {
      if (!period.holds(k)) continue;
      const Limit limit{stage, LimitKind::coupling, k};
      const int row =
          builder_.add_row(limit_name(window_, limit), period.coupling_low[k], period.coupling_high[k]);
      whole_.stages[stage].couplings.push_back({.limit = limit, .row = row});
      for (const auto& [first, end, coefficient, earlier] : window_.offers().couplings[k].terms) {
        if (earlier && stage == 0) continue;
        const std::vector<int>& columns = whole_.stages[earlier ? period.parent : stage].offer_columns;
        for (int j = first; j < end; ++j) builder_.add_entry(row, columns[j], coefficient);
      }
    }
  }

  // The flow's own bounds are its hard limits, so the elastic pieces are left out.
  int add_cost(LineAt at) {
    if (flow_column(at) < 0) return -1;
    const ZoneChoice choice = terms_.choice(at);
    whole_.zones_paid += window_.probability(at.stage) *
                         zone_penalty(std::max(choice.paid, std::abs(choice.pull)), window_.settings());
    if (window_.settings().is_ac() && terms_.proximal_weight() == 0) {
      if (counts_zones(window_.settings())) add_tiers(at);
      return -1;
    }
    RowCost cost;
    terms_.cost_of(at, kBothSides, 0, cost);
    builder_.add_square(flow_column(at), cost.curvature, cost.centre);
    if (std::none_of(cost.begin(), cost.end(),
                     [](const Piece& piece) { return !piece.elastic && piece.slope != 0; }))
      return -1;
    const std::string id = staged_name("pieces", id_of(at.line), at.stage);
    const int row = builder_.add_row(id, cost.constant, cost.constant);
    builder_.add_entry(row, flow_column(at), 1);
    for (const Piece& piece : cost) {
      if (piece.elastic) continue;
      const int column = builder_.add_column(id + "#" + std::to_string(&piece - cost.begin()),
                                             piece.from - piece.origin, piece.to - piece.origin, piece.slope);
      builder_.add_entry(row, column, -1);
    }
    return row;
  }

  // A loading is the sum of one column for each zone. It floats up to a zone that it is pulled into, so the
  // pull makes that zone and those below it free. A closed zone keeps a sliver, so that every choice of zones
  // has the same pattern, and the solver keeps its ordering.
  void add_tiers(LineAt at) {
    constexpr double kSliver = 1e-6;  // MVA
    const WrittenNetwork& network = whole_.stages[at.stage].network;
    const Ratings& ratings = window_.ratings(at);
    const ZoneSlopes slopes = terms_.slopes(at);
    const std::array slope_of = {0.0, slopes.lte, slopes.ste};
    const int pull = std::abs(terms_.choice(at).pull);
    builder_.set_upper(flow_column(at), ratings.normal);
    for (const int zone : {1, 2}) {
      if (!(ratings.top_of(zone) > ratings.top_of(zone - 1))) continue;
      const bool open = zone <= terms_.top_zone(at);
      const int column =
          builder_.add_column(staged_name(zone == 1 ? "lte" : "ste", id_of(at.line), at.stage), 0,
                              open ? ratings.top_of(zone) - ratings.top_of(zone - 1) : kSliver,
                              open && zone > pull ? slope_of[zone] - slope_of[pull] : 0);
      for (const int row : network.ac.loading_rows[at.line]) builder_.add_entry(row, column, network.per_mw);
    }
  }

  // |f| <= normal + (LTE - normal) a + (STE - LTE) b,  a >= b
  ZoneColumns add_binaries(LineAt at) {
    const Ratings& ratings = window_.ratings(at);
    const double limit = ratings.top_of(terms_.open_zone(at));
    if (flow_column(at) < 0 || !(limit > ratings.normal)) return {};
    const auto name = [&](const char* kind) { return staged_name(kind, id_of(at.line), at.stage); };
    const int a = builder_.add_binary(name("beyond_normal"), window_.settings().gamma_lte);
    int b = -1;
    if (limit > ratings.lte) {
      b = builder_.add_binary(name("beyond_lte"), window_.settings().gamma_ste);
      const int order = builder_.add_row(name("zone_order"), 0, kInfinity);
      builder_.add_entry(order, a, 1);
      builder_.add_entry(order, b, -1);
    }
    for (const double sign : {1, -1}) {
      const int row = builder_.add_row(name(sign > 0 ? "forward" : "backward"), -kInfinity, ratings.normal);
      builder_.add_entry(row, flow_column(at), sign);
      builder_.add_entry(row, a, -std::min(ratings.lte - ratings.normal, window_.reach()));
      builder_.add_entry(row, b, -std::min(ratings.ste - ratings.lte, window_.reach()));
    }
    return {a, b};
  }

  const LineTerms& terms_;
  const Window& window_;
  NetworkWriter write_network_;
  ProblemBuilder builder_;
  WholeProblem whole_;
};

}  // namespace

WholeProblem write_convex_problem(const LineTerms& terms) { return WholeProblemWriter(terms).convex(); }

WholeProblem write_convex_problem(const LineTerms& terms, const NetworkWriter& write_network) {
  return WholeProblemWriter(terms, write_network).convex();
}

solver::Problem write_mip(const LineTerms& terms, std::span<const ClockReading> clocks) {
  return WholeProblemWriter(terms).mip(clocks);
}

}  // namespace redline::model

#include "commitment/dispatch_program.hpp"

#include <algorithm>
#include <cmath>

namespace redline::commitment {
namespace {

// Both are shares of the typical price.
constexpr double kCostPerturbation = 2e-7;
constexpr double kNegligiblePrice = 1e-4;

constexpr std::size_t kFirstLastResorts = 16;

}  // namespace

DispatchProgram::DispatchProgram(Problem& problem, std::span<const UnitModel> units, double typical_price)
    : problem_(problem),
      units_(units),
      negligible_price_(kNegligiblePrice * typical_price),
      program_(kCostPerturbation * typical_price),
      periods_(problem.horizon()),
      blocks_(units.size(), std::vector<Block>(problem.horizon())),
      lmp_(problem.buses),
      supply_(problem) {
  for (const Storage& storage : problem.stores) stores_.emplace_back(storage, program_);
  for (int t = 0; t < problem.horizon(); ++t) {
    Period& period = periods_[t];
    const std::vector<Flow>& flows = problem.hours[t].flows;
    period.flows.assign(flows.size(), kNone);
    for (int k = 0; k < std::ssize(flows); ++k) {
      if (!flows[k].is_last_resort) add_flow(t, k);
    }
    for (const StoreProgram& store : stores_) {
      period.injections.push_back({store.columns(t).charge, store.storage().store.bus, -1});
      period.injections.push_back({store.columns(t).discharge, store.storage().store.bus, 1});
    }
    add_system_rows(t);
  }
}

// Those of the problem's that the programme lacks. The reserves are there before any unit is.
void DispatchProgram::add_system_rows(int hour) {
  Period& period = periods_[hour];
  const std::vector<SystemRow>& rows = problem_.hours[hour].rows;
  for (int r = static_cast<int>(period.rows.size()); r < std::ssize(rows); ++r) {
    const SystemRow& row = rows[r];
    entries_.clear();
    if (row.factors) {
      for (const Injection& injection : period.injections) {
        if (entries_.empty() || entries_.back().index != injection.column)
          entries_.push_back({injection.column, 0});
        entries_.back().value += (*row.factors)[injection.bus] * injection.gain;
      }
      std::erase_if(entries_, [](const Entry& entry) { return entry.value == 0; });
    }
    for (const StoreProgram& store : stores_) {
      for (int k = 0; k < std::ssize(store.storage().offers); ++k) {
        if (std::ranges::count(store.storage().offers[k].rows, r) > 0)
          entries_.push_back({store.columns(hour).first_offer + k, 1});
      }
    }
    for (const double sign : {1, -1}) {
      if (sign < 0 && !row.is_balance) continue;
      entries_.push_back({program_.add_column(row.penalty, 0, kInfinity), sign});
      period.breaches.push_back({entries_.back().index, row.penalty});
    }
    period.rows.push_back(program_.add_row(0, kInfinity, entries_));
  }
}

void DispatchProgram::add_flow(int hour, int index) {
  Period& period = periods_[hour];
  const Flow& flow = problem_.hours[hour].flows[index];
  entries_.clear();
  for (std::size_t r = problem_.reserves; r < period.rows.size(); ++r) {
    const std::vector<double>& factors = *problem_.hours[hour].rows[r].factors;
    const double factor = flow.gain * factors[flow.bus] + flow.far_gain * factors[flow.far_bus];
    if (factor != 0) entries_.push_back({period.rows[r], factor});
  }
  const int column = period.flows[index] = program_.add_column(flow.price, 0, flow.width, entries_);
  period.injections.push_back({column, flow.bus, flow.gain});
  if (flow.far_gain != 0) period.injections.push_back({column, flow.far_bus, flow.far_gain});
}

// Those with the most negative reduced costs. Doubling their number keeps the rounds few.
bool DispatchProgram::add_last_resorts(int hour, std::span<const double> prices) {
  Period& period = periods_[hour];
  const std::vector<Flow>& flows = problem_.hours[hour].flows;
  price_buses(problem_.hours[hour], prices, lmp_);
  std::vector<std::pair<double, int>> paying;
  for (int k = 0; k < std::ssize(flows); ++k) {
    const double net = flows[k].net_price(lmp_);
    if (period.flows[k] == kNone && net < -negligible_price_) paying.emplace_back(net, k);
  }
  std::ranges::sort(paying);
  paying.resize(std::min(paying.size(), std::max(kFirstLastResorts, period.last_resorts)));
  for (const auto& [net, k] : paying) add_flow(hour, k);
  period.last_resorts += paying.size();
  return !paying.empty();
}

int DispatchProgram::add_offer(int hour, const ReserveOffer& offer) {
  entries_.clear();
  for (const int row : offer.rows) entries_.push_back({periods_[hour].rows[row], 1});
  return program_.add_column(offer.price, 0, 0, entries_);
}

void DispatchProgram::append_output(const Block& block, double sign) {
  for (int column = block.first_segment; column < block.first_offer; ++column)
    entries_.push_back({column, sign});
}

void DispatchProgram::append_reserve(int unit, const Block& block, bool up) {
  const std::vector<ReserveOffer>& offers = units_[unit].generator().offers;
  for (int k = 0; k < std::ssize(offers); ++k) {
    if (offers[k].up == up) entries_.push_back({block.first_offer + k, 1});
  }
}

void DispatchProgram::add_block(int unit, int hour) {
  const Generator& generator = units_[unit].generator();
  const Curve& curve = generator.curve(hour);
  Period& period = periods_[hour];
  Block& block = blocks_[unit][hour];
  entries_.clear();
  for (std::size_t r = problem_.reserves; r < period.rows.size(); ++r) {
    const double factor = (*problem_.hours[hour].rows[r].factors)[generator.bus];
    if (factor != 0) entries_.push_back({period.rows[r], factor});
  }
  block.first_segment = program_.next_column();
  for (const Curve::Segment& segment : curve.segments)
    period.injections.push_back({program_.add_column(segment.price, 0, 0, entries_), generator.bus, 1});
  block.first_offer = program_.next_column();
  if (curve.segments.empty()) return;
  for (const ReserveOffer& offer : generator.offers) add_offer(hour, offer);
  add_reserve_rows(unit, hour, true);
  add_reserve_rows(unit, hour, false);
}

void DispatchProgram::add_reserve_rows(int unit, int hour, bool up) {
  const std::vector<ReserveOffer>& offers = units_[unit].generator().offers;
  const Curve& curve = units_[unit].generator().curve(hour);
  Block& block = blocks_[unit][hour];
  entries_.clear();
  for (int k = 0; k < std::ssize(offers); ++k) {
    if (offers[k].up != up) continue;
    entries_.push_back({block.first_offer + k, 1});
    if (entries_.size() > 1 && offers[k].reach < curve.maximum - curve.minimum)
      program_.add_row(-kInfinity, offers[k].reach, entries_);
  }
  if (entries_.empty()) return;
  append_output(block, up ? 1 : -1);
  (up ? block.headroom_row : block.floor_row) = program_.add_row(-kInfinity, 0, entries_);
}

void DispatchProgram::add_ramp_rows(int unit, int hour) {
  const UnitModel& model = units_[unit];
  const Curve &before = model.generator().curve(hour - 1), &now = model.generator().curve(hour);
  const Block& last = blocks_[unit][hour - 1];
  Block& block = blocks_[unit][hour];
  if (block.rise_row == kNone && model.rise(hour) < now.maximum - before.minimum) {
    entries_.clear();
    append_output(block, 1);
    append_output(last, -1);
    if (model.generator().pglib_rules && !now.segments.empty()) append_reserve(unit, block, true);
    block.rise_row = program_.add_row(-kInfinity, 0, entries_);
  }
  if (block.fall_row == kNone && model.fall(hour) < before.maximum - now.minimum) {
    entries_.clear();
    append_output(last, 1);
    append_output(block, -1);
    block.fall_row = program_.add_row(-kInfinity, 0, entries_);
  }
}

// Since the costs are convex, a range of output is a range for each segment.
void DispatchProgram::set_mode(int unit, int hour, Mode mode) {
  Block& block = blocks_[unit][hour];
  if (block.first_segment == kNone) add_block(unit, hour);
  block.mode = mode;
  const Generator& generator = units_[unit].generator();
  const Curve& curve = generator.curve(hour);
  if (curve.segments.empty()) return;
  const Range& range = units_[unit].range(hour, mode);
  double begin = curve.minimum;
  int column = block.first_segment;
  for (const Curve::Segment& segment : curve.segments) {
    program_.set_bounds(column++, std::clamp(range.low - begin, 0.0, segment.width),
                        std::clamp(range.high - begin, 0.0, segment.width));
    begin += segment.width;
  }
  const double room = std::max(range.top - curve.minimum, 0.0);
  for (const ReserveOffer& offer : generator.offers)
    program_.set_bounds(column++, 0, std::min({offer.limit, offer.reach, room}));
  if (block.headroom_row != kNone) program_.set_row_bounds(block.headroom_row, -kInfinity, room);
}

// Ramps hold between two hours on. The modes see to starts and stops.
void DispatchProgram::set_ramp_limits(int unit, int hour) {
  const UnitModel& model = units_[unit];
  const Curve &before = model.generator().curve(hour - 1), &now = model.generator().curve(hour);
  const Block& block = blocks_[unit][hour];
  const bool runs_on = block.mode != kOff && blocks_[unit][hour - 1].mode != kOff;
  if (runs_on) add_ramp_rows(unit, hour);
  const double shift = now.minimum - before.minimum,
               loose = 1 + before.maximum + now.maximum + std::abs(shift);
  if (block.rise_row != kNone)
    program_.set_row_bounds(block.rise_row, -kInfinity, runs_on ? model.rise(hour) - shift : loose);
  if (block.fall_row != kNone)
    program_.set_row_bounds(block.fall_row, -kInfinity, runs_on ? model.fall(hour) + shift : loose);
}

// What is left of each row's need when the units that are on give their minimums.
void DispatchProgram::set_needs(int hour) {
  add_system_rows(hour);
  supply_.clear();
  for (std::size_t unit = 0; unit < units_.size(); ++unit) {
    const Generator& generator = units_[unit].generator();
    if (blocks_[unit][hour].mode != kOff) supply_.power[generator.bus] += generator.curve(hour).minimum;
  }
  const Hour& data = problem_.hours[hour];
  for (int r = 0; r < std::ssize(data.rows); ++r) {
    const double need = data.rows[r].need - supply_.in_row(data, r);
    program_.set_row_bounds(periods_[hour].rows[r], need, data.rows[r].is_balance ? need : kInfinity);
  }
}

Dispatch DispatchProgram::solve(const Schedule& schedule, const std::function<void()>& poll) {
  const int hours = problem_.horizon(), units = static_cast<int>(units_.size());
  for (int t = 0; t < hours; ++t) {
    for (int unit = 0; unit < units; ++unit) {
      if (blocks_[unit][t].mode == schedule[unit][t]) continue;
      set_mode(unit, t, schedule[unit][t]);
      if (t > 0) set_ramp_limits(unit, t);
      if (t + 1 < hours) set_ramp_limits(unit, t + 1);
    }
  }
  Dispatch dispatch;
  for (bool grown = true; grown;) {
    for (int t = 0; t < hours; ++t) set_needs(t);
    program_.solve(poll);
    dispatch = {0, std::vector<Dispatch::Hour>(hours), Prices(hours), std::vector(hours, Supply(problem_))};
    grown = false;
    for (int t = 0; t < hours; ++t) {
      read_hour(t, dispatch);
      std::vector<SystemRow>& rows = problem_.hours[t].rows;
      grown = add_last_resorts(t, dispatch.prices[t]) || grown;
      if (problem_.add_broken_limits) problem_.add_broken_limits(t, supply_.power, rows);
      grown = grown || rows.size() > periods_[t].rows.size();
    }
  }
  for (int unit = 0; unit < units; ++unit)
    dispatch.switching_cost += units_[unit].switching_cost(schedule[unit]);
  dispatch.cost += dispatch.switching_cost;
  return dispatch;
}

// Leaves the hour's power in supply_.
void DispatchProgram::read_hour(int hour, Dispatch& dispatch) {
  const Period& period = periods_[hour];
  const Hour& data = problem_.hours[hour];
  Dispatch::Hour& result = dispatch.hours[hour];
  for (const StoreProgram& store : stores_) {
    store.deliver(hour, program_, dispatch.from_stores[hour]);
    result.energy.push_back(program_.value(store.columns(hour).energy));
    result.energy_value.push_back(-program_.dual(store.columns(hour).energy_row));
  }
  supply_ = dispatch.from_stores[hour];
  for (int k = 0; k < std::ssize(data.flows); ++k) {
    if (period.flows[k] != kNone) supply_.add(data.flows[k], program_.value(period.flows[k]));
  }

  result.output.resize(units_.size());
  for (int unit = 0; unit < std::ssize(units_); ++unit) {
    const Block& block = blocks_[unit][hour];
    if (block.mode == kOff) continue;
    const Generator& generator = units_[unit].generator();
    const Curve& curve = generator.curve(hour);
    double output = curve.minimum, cost = curve.cost;
    int column = block.first_segment;
    for (const Curve::Segment& segment : curve.segments) {
      output += program_.value(column);
      cost += segment.price * program_.value(column++);
    }
    if (!curve.segments.empty()) {
      for (const ReserveOffer& offer : generator.offers) cost += offer.price * program_.value(column++);
    }
    result.output[unit] = output;
    supply_.power[generator.bus] += output;
    supply_.cost += cost;
    read_ramps(unit, hour, dispatch);
  }

  result.cost = data.fixed_cost + supply_.cost;
  for (const auto& [column, penalty] : period.breaches) {
    const double lacking = std::max(program_.value(column), 0.0);
    result.lacking += lacking;
    result.cost += penalty * lacking;
  }
  dispatch.cost += result.cost;
  for (std::size_t r = 0; r < period.rows.size(); ++r) {
    const double price = program_.dual(period.rows[r]);
    dispatch.prices[hour].push_back(std::abs(price) < negligible_price_ ? 0 : price);
  }
}

void DispatchProgram::read_ramps(int unit, int hour, Dispatch& dispatch) const {
  const Block& block = blocks_[unit][hour];
  for (const auto& [row, held_down] :
       {std::pair(block.rise_row, hour), std::pair(block.fall_row, hour - 1)}) {
    if (row == kNone || -program_.dual(row) < negligible_price_) continue;
    dispatch.hours[hour].tied_to_last = true;
    dispatch.hours[held_down].ramp_price -= program_.dual(row);
  }
}

}  // namespace redline::commitment

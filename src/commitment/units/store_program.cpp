#include "commitment/units/store_program.hpp"

#include <algorithm>

namespace redline::commitment {

StoreProgram::StoreProgram(const Storage& storage, DualSimplex& program) : storage_(&storage) {
  const Store& store = storage.store;
  double if_idle = store.initial_energy;
  for (int t = 0; t < std::ssize(storage.inflow); ++t) {
    if_idle *= 1 - store.standing_loss;
    add_hour(t, std::min(store.min_energy, if_idle), program);
  }
  unfilled_ = program.add_column(storage.refill_price, 0, store.initial_energy);
  const Entry at_end[] = {{hours_.back().energy, 1}, {unfilled_, 1}};
  program.add_row(store.initial_energy, kInfinity, at_end);
}

void StoreProgram::add_hour(int hour, double least_energy, DualSimplex& program) {
  const Store& store = storage_->store;
  const bool in_service = storage_->in_service[hour];
  Columns now;
  now.charge = program.add_column(0, 0, in_service ? store.charge_limit : 0);
  now.discharge = program.add_column(store.cost, 0, in_service ? store.discharge_limit : 0);
  now.energy = program.add_column(0, least_energy, store.max_energy);
  now.first_offer = now.energy + 1;
  for (const ReserveOffer& offer : storage_->offers) {
    const double most = std::min(offer.limit, store.charge_limit + store.discharge_limit);
    program.add_column(offer.price, 0, in_service ? most : 0);
  }

  std::vector<Entry> balance = {{now.energy, 1},
                                {now.charge, -store.charge_efficiency},
                                {now.discharge, 1 / store.discharge_efficiency}};
  const double kept = 1 - store.standing_loss, carried = hour == 0 ? kept * store.initial_energy : 0;
  if (hour > 0 && kept > 0) balance.push_back({hours_.back().energy, -kept});
  now.energy_row = program.add_row(carried, carried + (in_service ? storage_->inflow[hour] : 0), balance);
  if (store.charge_limit > 0 && store.discharge_limit > 0) {
    const Entry shares[] = {{now.charge, store.discharge_limit / store.charge_limit}, {now.discharge, 1}};
    if (shares[0].value > 0 && shares[0].value < kInfinity) program.add_row(0, store.discharge_limit, shares);
  }
  hours_.push_back(now);
  add_reserve_rows(true, least_energy, program);
  add_reserve_rows(false, least_energy, program);
}

void StoreProgram::add_reserve_rows(bool up, double least_energy, DualSimplex& program) const {
  const Store& store = storage_->store;
  const Columns& now = hours_.back();
  const double sign = up ? 1 : -1,
               energy_per_mwh = up ? 1 / store.discharge_efficiency : store.charge_efficiency;
  std::vector<Entry> power, energy;
  for (int k = 0; k < std::ssize(storage_->offers); ++k) {
    const ReserveOffer& offer = storage_->offers[k];
    if (offer.up != up) continue;
    power.push_back({now.first_offer + k, 1});
    if (offer.duration > 0) energy.push_back({now.first_offer + k, offer.duration * energy_per_mwh});
  }
  if (power.empty()) return;
  power.insert(power.end(), {{now.discharge, sign}, {now.charge, -sign}});
  program.add_row(-kInfinity, up ? store.discharge_limit : store.charge_limit, power);
  energy.push_back({now.energy, -sign});
  program.add_row(-kInfinity, up ? -least_energy : store.max_energy, energy);
}

void StoreProgram::face(int hour, double lmp, std::span<const double> prices, DualSimplex& program) const {
  const Columns& now = hours_[hour];
  program.set_cost(now.charge, lmp);
  program.set_cost(now.discharge, storage_->store.cost - lmp);
  for (int k = 0; k < std::ssize(storage_->offers); ++k)
    program.set_cost(now.first_offer + k, -margin(storage_->offers[k], prices));
}

void StoreProgram::deliver(int hour, const DualSimplex& program, Supply& supply) const {
  const Columns& now = hours_[hour];
  supply.power[storage_->store.bus] += program.value(now.discharge) - program.value(now.charge);
  supply.cost += storage_->store.cost * program.value(now.discharge);
  for (int k = 0; k < std::ssize(storage_->offers); ++k)
    supply.add(storage_->offers[k], program.value(now.first_offer + k));
  if (hour + 1 == std::ssize(hours_)) supply.cost += storage_->refill_price * program.value(unfilled_);
}

}  // namespace redline::commitment

#include "verify/store_audit.hpp"

#include <algorithm>

#include "verify/breach.hpp"

namespace redline::io::audit {
namespace {

void check_store_power(const Store& store, const StoreReading& now) {
  const Subject subject{"store", store.id};
  const char* bounds = now.connected ? "its limits" : "the bounds, while it is out or cut off,";
  subject.require_within("its charge", now.charge, 0, now.connected ? store.charge_limit : 0, bounds);
  subject.require_within("its discharge", now.discharge, 0, now.connected ? store.discharge_limit : 0,
                         bounds);
  if (std::min(now.charge, now.discharge) > kPowerTolerance)
    subject.breach("it charges {} MW and discharges {} MW at once", now.charge, now.discharge);
}

}  // namespace

StoreAudit::StoreAudit(const Network& network, Duration step, const std::vector<double>& energy,
                       const WrittenRun& written)
    : stores_(network.stores), hours_(hours_in(step)), written_(written) {
  for (std::size_t k = 0; k < stores_.size(); ++k)
    readings_.push_back({.energy = energy.empty() ? stores_[k].initial_energy : energy[k]});
}

void StoreAudit::check_period(const Conditions& now, const std::vector<bool>& live) {
  const std::vector<double>& row = written_[Table::storage];
  const std::size_t count = stores_.size();
  const double tolerance = kPowerTolerance * hours_ + kRounding;
  for (std::size_t k = 0; k < count; ++k) {
    const Store& store = stores_[k];
    StoreReading& reading = readings_[k];
    const double kept = reading.energy * std::pow(1 - store.standing_loss, hours_);
    const double offered = now.store_on[k] != 0 ? now.inflow[k] * hours_ : 0;
    reading = {row[k], row[count + k], row[2 * count + k], now.store_on[k] != 0 && live[store.bus],
               std::min(store.min_energy, kept)};
    if (reading.connected)
      reading.most_discharge =
          std::min(store.discharge_limit,
                   store.discharge_efficiency * (kept + offered - reading.least_energy) / hours_);
    check_store_power(store, reading);

    const Subject subject{"store", store.id};
    subject.require_energy_within("its energy", reading.energy, reading.least_energy, store.max_energy,
                                  "its range", tolerance);
    // Any part of the inflow may be let go.
    const double without_inflow = kept + hours_ * (store.charge_efficiency * reading.charge -
                                                   reading.discharge / store.discharge_efficiency);
    subject.require_energy_within("its energy", reading.energy, without_inflow, without_inflow + offered,
                                  "its energy balance", tolerance);
  }
}

}  // namespace redline::io::audit

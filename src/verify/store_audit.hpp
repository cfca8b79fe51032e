#pragma once

#include "verify/period_inputs.hpp"
#include "verify/written_run.hpp"

namespace redline::io::audit {

/// A store in one period: what is written of it, and what follows from the period before.
struct StoreReading {
  double energy = 0;  ///< MWh at the period's end
  double charge = 0;
  double discharge = 0;
  bool connected = false;     ///< in service, in a live island
  double least_energy = 0;    ///< its minimum, or less where the standing loss takes it there
  double most_discharge = 0;  ///< what its limit and its energy allow
};

/// Stores' power limits, energy range and energy balance.
class StoreAudit {
 public:
  /// `energy` is by store, or empty for their initial energies.
  StoreAudit(const Network& network, Duration step, const std::vector<double>& energy,
             const WrittenRun& written);

  /// `live` is by bus.
  void check_period(const Conditions& now, const std::vector<bool>& live);
  /// By store, of the period that was checked last.
  [[nodiscard]] const std::vector<StoreReading>& readings() const { return readings_; }

 private:
  const std::vector<Store>& stores_;
  double hours_;
  const WrittenRun& written_;
  std::vector<StoreReading> readings_;
};

}  // namespace redline::io::audit

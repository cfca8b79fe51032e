// Who makes up for what a contingency loses, by the rules of docs/contingencies.md.
#pragma once

#include <optional>
#include <vector>

#include "verify/loop_model.hpp"
#include "verify/period_inputs.hpp"
#include "verify/store_audit.hpp"
#include "verify/written_run.hpp"

namespace redline::io::audit {

/// Of one period.
class Pickup {
 public:
  struct Outcome {
    std::vector<double> injection;  ///< by bus: the change that leaves every part in balance
    std::vector<bool> dark;         ///< by bus
    bool is_sure = true;  ///< it also balances if the units of a part are being brought down for a stop
  };

  Pickup(const Network& network, const PeriodInputs& inputs, const LoopModel& loops,
         const WrittenRun& written, const std::vector<StoreReading>& stores, Commit commit);

  /// Nothing if it cannot balance. `part` is a BrokenGrid's, and `contingency` has only what is in service.
  [[nodiscard]] std::optional<Outcome> after(const Contingency& contingency,
                                             const std::vector<int>& part) const;

 private:
  struct Part {
    bool disturbed = false;
    bool needs_power = false;  ///< it has a demand, or the end of a link
    int buses = 0;
    double surplus = 0;  ///< MW
    double load = 0;
    double capacity = 0;
    double sure_capacity = 0;
    double weight = 0;  ///< of its pickers
  };

  /// The change by bus before anything is picked up. It marks the parts that it touches.
  std::vector<double> losses_of(const Contingency& contingency, const std::vector<int>& part_of,
                                std::vector<Part>& parts) const;
  void take_stock(const Contingency& contingency, const std::vector<bool>& is_lost,
                  const std::vector<int>& part_of, std::vector<Part>& parts) const;
  [[nodiscard]] bool can_balance(const std::vector<Part>& parts, double Part::*capacity) const;

  const Network& network_;
  const PeriodInputs& inputs_;
  const WrittenRun& written_;
  const std::vector<StoreReading>& stores_;
  std::vector<int> island_;        ///< by bus: the lowest bus of its island
  std::vector<double> weight_;     ///< by unit; 0 if it is off
  std::vector<double> sure_most_;  ///< by unit
};

}  // namespace redline::io::audit

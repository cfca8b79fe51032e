// Works out the flows after each contingency. Security limits may be broken at a price, so what is checked is
// that all of the excess is reported, and that constraints.csv tells the truth of the pairs that it names.
#pragma once

#include <optional>
#include <vector>

#include "verify/broken_grid.hpp"
#include "verify/contingency_set.hpp"
#include "verify/pickup.hpp"

namespace redline::io::audit {

class SecurityAudit {
 public:
  SecurityAudit(const Network& network, ContingencySet set, const Options& options,
                const WrittenRun& written);

  void check_period(const PeriodInputs& inputs, LoopModel& loops, const std::vector<StoreReading>& stores);

 private:
  /// The lines after one contingency.
  struct Aftermath {
    std::vector<double> flow;
    std::vector<double> limit;  ///< infinite where a line is not watched
    const BrokenGrid* grid = nullptr;
    bool is_sure = true;  ///< that the run had to guard against it
    double cells = 0;     ///< how many rounded ones each flow rests on, besides those of the grid's factors

    /// What the tables' rounding can do to a flow.
    [[nodiscard]] double blur(int line) const;
  };

  /// Injections by bus, and the flows that they add.
  struct Response {
    std::vector<double> injection, flow;
  };

  /// Valid until the next call.
  const BrokenGrid& grid_after(std::size_t index, const Contingency& contingency, LoopModel& loops);
  /// Sets `after_`. False if the contingency is skipped in this period.
  bool apply(std::size_t index, const Conditions& now, const Pickup& pickup, LoopModel& loops);
  void add_flows_of(const std::vector<double>& injection, Response& last, LoopModel& loops);
  void check_row(const WrittenConstraint& row) const;

  const Network& network_;
  ContingencySet set_;
  int tier_;
  Commit commit_;
  const WrittenRun& written_;

  // For one set of lines in service.
  std::vector<std::uint8_t> line_on_;
  std::vector<std::optional<BrokenGrid>> grids_;  ///< by contingency, as far as memory allows
  std::optional<BrokenGrid> unkept_;
  std::vector<Response> responses_;  ///< likewise
  std::size_t kept_values_ = 0;

  std::vector<double> limit_;  ///< of the period
  Aftermath after_;
};

}  // namespace redline::io::audit

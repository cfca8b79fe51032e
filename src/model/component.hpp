// One kind of thing that moves power: units, renewables, links, stores, reserves, shedding. Each is one file
// in components/.
//
// Its constructor declares its offers and its coupling rows. For every period of a window, in order, all
// components are then taken through find_sources(), bound() and adapt_to_islands().
#pragma once

#include <memory>

#include "model/island_ledger.hpp"
#include "model/period.hpp"
#include "redline/dispatch/result.hpp"
#include "redline/dispatch/settings.hpp"
#include "redline/simulation/state.hpp"

namespace redline::model {

/// What stays the same for a whole run. The network and the settings must outlive every user of it.
struct Market {
  const Network& network;
  const DispatchSettings& settings;
  double minutes;           ///< in a period
  int futures = 1;          ///< of a look-ahead
  bool lines_fail = false;  ///< at random, so that there will be many topologies
};

/// What an advisory period may spill depends on the outputs before it, which are not known yet. It is what
/// its units must produce after the lowest of those, or after the highest.
enum class AdvisorySpill { tight, generous };

/// A period that is being filled in. It starts with no fixed injection or cost, the declared costs, and no
/// coupling row in force. The bounds are stale: a component sets all of its own.
struct PeriodDraft {
  Period& period;
  const Conditions& now;
  IslandLedger& islands;
  int ahead;                     ///< of the present. At 1 a future begins, whatever period was bounded last.
  bool is_last;                  ///< of its future
  const SimulationState& state;  ///< at the start of the window
  double reach;                  ///< MW: stands in for an infinite limit
  AdvisorySpill spill;
  bool changed_costs = false;  ///< set by whoever writes to period.cost or period.curvature
};

class Component {
 public:
  virtual ~Component() = default;

  /// Says where it could give power, or carry it from one island to another.
  virtual void find_sources(const Conditions& /*now*/, IslandLedger& /*islands*/) const {}
  /// Sets the bounds of its offers and rows, and enters its supply in the ledger. It is known by now which
  /// islands are dead.
  virtual void bound(PeriodDraft& draft) = 0;
  /// It is known by now which islands are starved.
  virtual void adapt_to_islands(PeriodDraft& /*draft*/) const {}

  /// For a rule that is not convex: narrows the bounds so that an x which breaks it is no longer allowed.
  /// False if x keeps it.
  virtual bool rule_out(const Vector& /*x*/, Period& /*period*/) const { return false; }

  /// Fills in its part of the result, from which the tables are written.
  virtual void report(const Period& period, const PeriodSolution& solution, Dispatch& dispatch) const = 0;
  /// Hands on what the next window must know of the period that was dispatched.
  virtual void carry(const Period& /*period*/, const Vector& /*x*/, SimulationState& /*state*/) const {}
};

using ComponentMaker = std::unique_ptr<Component> (*)(const Market& market, Offers& offers);

}  // namespace redline::model

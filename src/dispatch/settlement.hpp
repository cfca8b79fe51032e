// Reads the first period of a solved window as a Dispatch: quantities, zones, prices and what binds.
#pragma once

#include "dispatch/convex/working_set.hpp"
#include "dispatch/model/window.hpp"
#include "redline/dispatch/result.hpp"

namespace redline::dispatch {

class Settlement {
 public:
  explicit Settlement(const Window& window) : window_(window) {}

  /// Throws NoSolutionError if the dispatch is unbounded.
  void read(const WorkingSet& set, Dispatch& dispatch);

 private:
  void read_offers(Dispatch& dispatch) const;
  void read_lines(Dispatch& dispatch) const;
  void read_prices(Dispatch& dispatch) const;
  void read_binding(const WorkingSet& set, Dispatch& dispatch) const;
  void find_price_gaps(const WorkingSet& set);
  void refuse_if_unbounded() const;

  const Window& window_;
  Vector price_gap_;  // by island
};

}  // namespace redline::dispatch

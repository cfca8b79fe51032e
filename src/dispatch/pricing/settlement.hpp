// Reads the first period of a solved window as a Dispatch: quantities, zones, prices and what binds.
#pragma once

#include "dispatch/pricing/prices.hpp"

namespace redline::dispatch {

class Settlement {
 public:
  explicit Settlement(const model::Window& window) : window_(window), prices_(window) {}

  /// Throws NoSolutionError if the dispatch is unbounded.
  void read(const model::WindowSolution& solution, Dispatch& dispatch);

 private:
  void refuse_if_unbounded(const model::PeriodSolution& solution) const;
  void read_lines(const linalg::Vector& flows, Dispatch& dispatch) const;
  void read_binding(std::span<const model::Limit> limits, Dispatch& dispatch) const;

  const model::Window& window_;
  Prices prices_;
};

}  // namespace redline::dispatch

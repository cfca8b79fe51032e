#pragma once

#include <memory>
#include <span>

#include "options/settings.hpp"
#include "redline/simulation/simulator.hpp"

namespace redline::bench {

struct Workload {
  /// From the arguments of `redline run`; with none, the example's day. Throws InputError.
  explicit Workload(std::span<char* const> arguments);

  [[nodiscard]] Simulator simulator() const { return {study, options}; }

  io::StudySettings settings;
  std::shared_ptr<const Study> study;
  Options options;
};

}  // namespace redline::bench

#pragma once

#include <functional>

#include "base/stopwatch.hpp"
#include "redline/linalg/sparse_matrix.hpp"

namespace redline::commitment {

/// What can end a search early: a time limit, or a poll that throws.
struct Budget {
  double seconds = kInfinity;
  std::function<void()> poll;
  Stopwatch clock;

  [[nodiscard]] bool is_spent() const {
    if (poll) poll();
    return seconds < kInfinity && clock.seconds() >= seconds;
  }
};

}  // namespace redline::commitment

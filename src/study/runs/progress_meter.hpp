// What to say of long work, and when. It has no clock and prints nothing.
#pragma once

#include <optional>
#include <string>

#include "study/runs/run.hpp"

namespace redline::io {

class ProgressMeter {
 public:
  /// In seconds. The gap between two lines starts at `first`, and doubles up to `longest`.
  struct Pace {
    double first = 0;
    double longest = 0;
  };
  /// A terminal draws one line over and over. A log keeps them all, so it gets few.
  static constexpr Pace kTerminal{0.2, 0.2};
  static constexpr Pace kLog{30, 600};

  /// `unit` is what is counted, in the plural.
  ProgressMeter(const char* unit, Pace pace) : unit_(unit), pace_(pace), gap_(pace.first) {}

  /// Such as "4032 of 35136 periods, at 2020-02-11 23:45, 1m5s left", if a line is due `seconds` into the
  /// work.
  std::optional<std::string> line(const WorkDone& now, double seconds);

 private:
  const char* unit_;
  Pace pace_;
  double gap_;
  std::int64_t first_done_ = -1;  ///< resumed work does not start at 0
  double first_seconds_ = 0;
  double last_line_ = 0;
};

}  // namespace redline::io

// Watches a structure whose size is known only once it has been built, such as the fill of a factor.
#pragma once

#include <cstddef>
#include <string_view>

#include "base/memory.hpp"

namespace redline::linalg {

class GrowthGuard {
 public:
  /// `bytes_each` covers all that will be kept for an entry. `what` must outlive this.
  GrowthGuard(double bytes_each, std::string_view what) : bytes_each_(bytes_each), what_(what) {}

  /// Throws TooLargeError once the entries would not fit. Asks the system only when they have grown by a
  /// quarter.
  void reach(std::size_t entries) {
    if (entries <= granted_) return;
    granted_ = entries + entries / 4;
    require_room_for_doubles(static_cast<double>(granted_) * bytes_each_ / sizeof(double), what_);
  }

 private:
  double bytes_each_;
  std::string_view what_;
  std::size_t granted_ = 0;
};

}  // namespace redline::linalg

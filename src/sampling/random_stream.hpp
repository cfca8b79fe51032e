// Counter-based random numbers. A draw is the hash (XXH3) of its number under its stream's key, so there is
// no state to carry: any draw can be had at any time, and no draw depends on which others were made.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "redline/simulation/study.hpp"

namespace redline::sampling {

/// Either branch a stream or draw from it. Its branches are independent of each other.
class RandomStream {
 public:
  /// The root of all that is drawn for Options::sample.
  static RandomStream of_sample(const Study& study, const Options& options);

  [[nodiscard]] RandomStream branch(std::int64_t number) const { return RandomStream(bits(number)); }
  [[nodiscard]] RandomStream branch(std::string_view name) const;

  /// In [0, 1).
  [[nodiscard]] double uniform(std::int64_t number) const;
  /// The standard normal draw of that number from each stream.
  static void draw_normals(std::span<const RandomStream> streams, std::int64_t number,
                           std::span<double> normals);

 private:
  explicit RandomStream(std::uint64_t key) : key_(key) {}
  [[nodiscard]] std::uint64_t bits(std::int64_t number) const;

  std::uint64_t key_;
};

}  // namespace redline::sampling

#include "sampling/random_stream.hpp"

#include <xxhash.h>

#include <bit>
#include <cmath>
#include <numbers>

#include "base/contract.hpp"
#include "linalg/vector.hpp"
#include "sampling/portable_math.hpp"

namespace redline::sampling {
namespace {

static_assert(XXH_VERSION_NUMBER >= 800, "XXH3's values are fixed from version 0.8");
static_assert(std::endian::native == std::endian::little, "numbers are hashed by their bytes");

/// The middle of one of 2^32 equal parts of (0, 1), by the lower half of `bits`. A conversion from an integer
/// would not vectorise.
inline double uniform_of_half(std::uint64_t bits) {
  constexpr auto kOne = std::bit_cast<std::uint64_t>(1.0);
  return std::bit_cast<double>(kOne | (bits & 0xffff'ffff) << (portable::kMantissaBits - 32)) - (1 - 0x1p-33);
}

/// Box and Muller's transform, of the two halves of each entry's bits. Its tails end at 6.7 deviations.
REDLINE_KERNEL void turn_bits_into_normals(std::span<double> entries) {
  for (double& entry : entries) {
    const auto bits = std::bit_cast<std::uint64_t>(entry);
    const double radius = std::sqrt(-2 * portable::log(uniform_of_half(bits >> 32)));
    entry = radius * portable::sin(std::numbers::pi * (uniform_of_half(bits) - 0.5));
  }
}

}  // namespace

RandomStream RandomStream::of_sample(const Study& study, const Options& options) {
  return RandomStream(0).branch(options.seed.value_or(study.uncertainty.seed)).branch(options.sample);
}

RandomStream RandomStream::branch(std::string_view name) const {
  return RandomStream(XXH3_64bits_withSeed(name.data(), name.size(), key_));
}

[[gnu::flatten]] std::uint64_t RandomStream::bits(std::int64_t number) const {
  return XXH3_64bits_withSeed(&number, sizeof number, key_);
}

double RandomStream::uniform(std::int64_t number) const {
  return static_cast<double>(bits(number) >> 11) * 0x1p-53;
}

void RandomStream::draw_normals(std::span<const RandomStream> streams, std::int64_t number,
                                std::span<double> normals) {
  REDLINE_EXPECT(normals.size() == streams.size());
  for (std::size_t k = 0; k < streams.size(); ++k)
    normals[k] = std::bit_cast<double>(streams[k].bits(number));
  turn_bits_into_normals(normals);
}

}  // namespace redline::sampling

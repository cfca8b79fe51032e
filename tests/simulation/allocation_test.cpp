// Replaces the global allocator with one that counts, to hold the solver to its promise.
#include <cstdlib>

#include "support/studies.hpp"

namespace {

std::int64_t allocations = 0;

void* counted_block(std::size_t size, std::size_t alignment) {
  ++allocations;
  void* block = std::aligned_alloc(alignment, (size / alignment + 1) * alignment);
  if (block == nullptr) throw std::bad_alloc();
  return block;
}

}  // namespace

void* operator new(std::size_t size) { return counted_block(size, alignof(std::max_align_t)); }
void* operator new(std::size_t size, std::align_val_t alignment) {
  return counted_block(size, static_cast<std::size_t>(alignment));
}
void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
  return counted_block(size, alignof(std::max_align_t));
}
void operator delete(void* block) noexcept { std::free(block); }
void operator delete(void* block, std::size_t /*size*/) noexcept { std::free(block); }
void operator delete(void* block, std::align_val_t /*alignment*/) noexcept { std::free(block); }
void operator delete(void* block, std::size_t /*size*/, std::align_val_t /*alignment*/) noexcept {
  std::free(block);
}

namespace redline::testing {
namespace {

// Buffers and shift factors grow to what a day needs. After that, the same kind of day allocates nothing.
TEST(SteadyState, AllocatesNothing) {
  constexpr int kDay = 24, kDaysToSettle = 4;
  Dice dice(5);
  Values load;
  for (int t = 0; t < kDay * (kDaysToSettle + 1); ++t)
    load.push_back(1 + 0.4 * std::sin(6.283185307179586 * (t % kDay) / kDay));
  const auto study = study_of(random_grid(dice, {30, true}), load);
  for (const Model model : {Model::strict, Model::cmp_dc}) {
    for (const int lookahead : {0, 2}) {
      const std::int64_t at_first = allocations;
      Simulator simulator(study, {.dispatch = {.model = model}, .lookahead = lookahead, .lte_limit = 2h});
      while (simulator.next_period() < kDay * kDaysToSettle) simulator.step();
      const std::int64_t settled = allocations;
      int iterations = 0;
      while (!simulator.done()) iterations += simulator.step().dispatch.counts.iterations;
      const std::int64_t at_last = allocations;
      EXPECT_EQ(at_last, settled) << "look-ahead " << lookahead;
      EXPECT_GT(settled, at_first);
      EXPECT_GT(iterations, kDay);
    }
  }
}

}  // namespace
}  // namespace redline::testing

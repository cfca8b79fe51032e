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

int iterations_of_a_day(Simulator& simulator, const SimulationState& start) {
  simulator.restore(start);
  int iterations = 0;
  while (!simulator.done()) iterations += simulator.step().dispatch.counts.iterations;
  return iterations;
}

// Buffers grow to the largest working set so far, and shift factors are kept. Some buffers trade places, so
// it takes a day twice over for all to have grown.
TEST(SteadyState, AllocatesNothing) {
  Dice dice(5);
  const auto study = random_study(dice, {30, true}, 24);
  for (const Model model : {Model::strict, Model::cmp_dc}) {
    for (const int lookahead : {0, 2}) {
      Simulator simulator(study, {.dispatch = {.model = model}, .lookahead = lookahead, .lte_limit = 2h});
      const SimulationState start = simulator.state();
      const std::int64_t at_first = allocations;
      for (int day = 0; day < 2; ++day) iterations_of_a_day(simulator, start);
      const std::int64_t settled = allocations;
      const int iterations = iterations_of_a_day(simulator, start);
      const std::int64_t at_last = allocations;
      EXPECT_EQ(at_last, settled) << "look-ahead " << lookahead;
      EXPECT_GT(settled, at_first);
      EXPECT_GT(iterations, 24);
    }
  }
}

}  // namespace
}  // namespace redline::testing

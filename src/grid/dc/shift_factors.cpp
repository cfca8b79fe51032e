#include "grid/dc/shift_factors.hpp"

namespace redline {

ShiftFactors::ShiftFactors(const PowerFlow& flow, std::size_t bytes)
    : flow_(flow),
      capacity_(std::max<std::size_t>(bytes / (flow.buses() * sizeof(double)), 2)),
      slot_of_(flow.lines() + flow.buses(), -1) {}

int ShiftFactors::compute(int key) {
  const int slot = free_slot();
  const bool is_line = key < flow_.lines();
  const Weight one[] = {{is_line ? key : key - flow_.lines(), 1}};
  const std::span<const Weight> term = one, none;
  flow_.sensitivity(is_line ? term : none, is_line ? none : term, slots_[slot].factors);
  slots_[slot].key = key;
  return slot_of_[key] = slot;
}

// The clock rule: evict the first slot that has not been used for a whole turn of the hand.
int ShiftFactors::free_slot() {
  if (slots_.size() < capacity_) {
    slots_.emplace_back();
    return static_cast<int>(slots_.size()) - 1;
  }
  for (;;) {
    hand_ = (hand_ + 1) % static_cast<int>(slots_.size());
    Slot& slot = slots_[hand_];
    if (!slot.used && hand_ != last_slot_) {
      slot_of_[slot.key] = -1;
      return hand_;
    }
    slot.used = false;
  }
}

}  // namespace redline

// Shift factors (PTDFs): how one flow or angle answers to the injection at every bus. Each is computed when
// first needed and kept, up to a memory limit.
#pragma once

#include "grid/dc/power_flow.hpp"

namespace redline {

class ShiftFactors {
 public:
  static constexpr std::size_t kDefaultBytes = std::size_t{128} << 20;

  explicit ShiftFactors(const PowerFlow& flow, std::size_t bytes = kDefaultBytes);

  /// Valid until the next call but one.
  const double* of_line(int line) { return find(line); }
  const double* of_angle(int bus) { return find(flow_.lines() + bus); }

 private:
  struct Slot {
    Vector factors;
    int key = 0;
    bool used = true;  // since the eviction hand last passed
  };
  const double* find(int key) {
    last_slot_ = slot_of_[key] < 0 ? compute(key) : slot_of_[key];
    slots_[last_slot_].used = true;
    return slots_[last_slot_].factors.data();
  }
  int compute(int key);
  int free_slot();

  const PowerFlow& flow_;
  std::size_t capacity_;
  std::vector<Slot> slots_;
  std::vector<int> slot_of_;
  int hand_ = 0;
  int last_slot_ = -1;
};

}  // namespace redline

// A window shares all but one of its periods with the last, and the search takes much the same steps in both.
// So each step starts best from where the same step ended a window ago.
#pragma once

#include <utility>

#include "dispatch/engines/engine.hpp"

namespace redline::dispatch {

class PastStarts {
 public:
  explicit PastStarts(Engine& engine) : engine_(engine) {}

  /// The start for this window's next step. It is `otherwise` if the last window took fewer steps.
  WarmStart& next(const WarmStart& otherwise) {
    if (taken_ == starts_.size()) starts_.push_back(engine_.new_start());
    if (taken_ >= kept_) starts_[taken_]->assign(otherwise);
    return *starts_[taken_++];
  }

  void shift(int stages) {
    kept_ = std::exchange(taken_, 0);
    for (std::size_t k = 0; k < kept_; ++k) starts_[k]->shift(stages);
  }
  void forget() { kept_ = taken_ = 0; }

 private:
  Engine& engine_;
  std::vector<std::unique_ptr<WarmStart>> starts_;
  std::size_t kept_ = 0, taken_ = 0;  // steps, in the last window and in this one
};

}  // namespace redline::dispatch

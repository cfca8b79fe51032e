// How the stages of a window follow each other. Stage 0 is the present, and each future is a run of later
// periods. With two futures of length three:
//
//        +-- 1 -- 2 -- 3
//     0 -+
//        +-- 4 -- 5 -- 6
//
// The futures are equally likely. Ordinary look-ahead has just one.
#pragma once

#include "base/contract.hpp"

namespace redline::model {

class ScenarioTree {
 public:
  ScenarioTree() = default;
  /// A window of the present alone has no future, however many are asked for.
  ScenarioTree(int stages, int futures)
      : futures_(stages > 1 ? futures : 1), length_((stages - 1) / futures) {
    REDLINE_EXPECT(stages == this->stages());
  }

  [[nodiscard]] int stages() const { return 1 + futures_ * length_; }
  [[nodiscard]] int futures() const { return futures_; }
  [[nodiscard]] int length() const { return length_; }

  /// The stage that is so many periods ahead of the present in that future.
  [[nodiscard]] int stage(int future, int ahead) const { return ahead == 0 ? 0 : future * length_ + ahead; }
  [[nodiscard]] int future_of(int stage) const { return stage <= length_ ? 0 : (stage - 1) / length_; }
  [[nodiscard]] int ahead(int stage) const { return stage - future_of(stage) * length_; }
  /// The period before; -1 for the present.
  [[nodiscard]] int parent(int stage) const { return ahead(stage) == 1 ? 0 : stage - 1; }
  [[nodiscard]] bool is_last(int stage) const { return ahead(stage) == length_; }
  /// What the stage's costs count for in the window's objective. Its own prices stay in $/MWh.
  [[nodiscard]] double probability(int stage) const { return stage == 0 ? 1 : 1.0 / futures_; }

 private:
  int futures_ = 1, length_ = 0;
};

}  // namespace redline::model

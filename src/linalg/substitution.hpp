// A sparse triangular solve with a unit diagonal, as a list of steps
//
//   b[target] -= the sum over the target's terms of  value b[source].
//
// A grid's factor has two or three terms to a step, too few for a loop. So steps that do not wait for each
// other are grouped by their number of terms, and the short ones are written out.
#pragma once

#include <span>
#include <vector>

namespace redline::linalg {

class Substitution {
 public:
  struct Term {
    int target;
    int source;
    double value;
  };

  Substitution() = default;
  /// Each term comes after all that have its source as their target.
  Substitution(int nodes, std::span<const Term> terms);

  /// Number is a double, or a pack that holds one right-hand side in each lane.
  template <class Number>
  void apply(Number* b) const {
    Cursor at{targets_.data(), sources_.data(), values_.data()};
    for (const auto [length, steps] : groups_) {
      switch (length) {
        case 1:
          take_steps(steps, 1, at, b);
          break;
        case 2:
          take_steps(steps, 2, at, b);
          break;
        case 3:
          take_steps(steps, 3, at, b);
          break;
        case 4:
          take_steps(steps, 4, at, b);
          break;
        default:
          take_steps(steps, length, at, b);
      }
    }
  }

  /// Changes the value of a term that it has.
  void set(const Term& term);

  [[nodiscard]] int terms() const { return static_cast<int>(values_.size()); }

 private:
  struct Group {
    int length;
    int steps;
  };
  struct Cursor {
    const int *target, *source;
    const double* value;
  };

  // A long step has two sums, so that each addition does not wait for the last.
  template <class Number>
  [[gnu::always_inline]] static void take_steps(int steps, int length, Cursor& at, Number* b) {
    for (const int* end = at.target + steps; at.target != end;
         ++at.target, at.source += length, at.value += length) {
      const bool is_long = length > 4;
      Number even = b[*at.target], odd{};
      int k = 0;
      for (; k + 1 < length; k += 2) {
        even -= at.value[k] * b[at.source[k]];
        (is_long ? odd : even) -= at.value[k + 1] * b[at.source[k + 1]];
      }
      if (k < length) even -= at.value[k] * b[at.source[k]];
      b[*at.target] = is_long ? even + odd : even;
    }
  }

  std::vector<Group> groups_;
  std::vector<int> targets_, sources_;
  std::vector<int> end_of_step_;  // by target, among the terms
  std::vector<double> values_;
};

}  // namespace redline::linalg

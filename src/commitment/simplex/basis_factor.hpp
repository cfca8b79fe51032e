// Solves with a simplex basis B, which is factored now and then and updated in between:
//
//   P B = L U E_1 ... E_k,
//
// where each E is the identity but for the one column that a pivot replaced (the product form). A dispatch's
// basis is nearly triangular and a pivot touches an hour or two of it, so every solve visits only nonzeros.
#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <vector>

namespace redline::commitment {

struct Entry {
  int index = 0;
  double value = 0;
};

/// A dense vector with a bit for each entry that may be nonzero.
class MarkedVector {
 public:
  void reset(int size) {
    values_.assign(size, 0);
    marks_.assign((size + kWord - 1) / kWord, 0);
  }
  double operator[](int i) const { return values_[i]; }
  double& at(unsigned i) {
    marks_[i / kWord] |= std::uint64_t{1} << (i % kWord);
    return values_[i];
  }

  /// Calls visit(i, value) by rising i. A visit may write to later entries, which are then visited too.
  template <class Visit>
  void forwards(Visit visit) {
    for (int word = 0, words = static_cast<int>(marks_.size()); word < words; ++word) {
      for (std::uint64_t left = marks_[word]; left != 0;) {
        const int bit = std::countr_zero(left), i = word * kWord + bit;
        if (values_[i] != 0) visit(i, values_[i]);
        left = marks_[word] & (~std::uint64_t{1} << bit);
      }
    }
  }
  template <class Visit>
  void backwards(Visit visit) {
    for (int word = static_cast<int>(marks_.size()) - 1; word >= 0; --word) {
      for (std::uint64_t left = marks_[word]; left != 0;) {
        const int bit = kWord - 1 - std::countl_zero(left), i = word * kWord + bit;
        if (values_[i] != 0) visit(i, values_[i]);
        left = marks_[word] & ((std::uint64_t{1} << bit) - 1);
      }
    }
  }
  /// Visits the nonzeros and leaves the vector zero.
  template <class Visit>
  void drain(Visit visit) {
    for (int word = 0, words = static_cast<int>(marks_.size()); word < words; ++word) {
      for (; marks_[word] != 0; marks_[word] &= marks_[word] - 1) {
        const int i = word * kWord + std::countr_zero(marks_[word]);
        if (values_[i] != 0) visit(i, values_[i]);
        values_[i] = 0;
      }
    }
  }

 private:
  static constexpr int kWord = 64;
  std::vector<double> values_;
  std::vector<std::uint64_t> marks_;
};

/// Sparse columns, or rows, one after another.
class PackedLists {
 public:
  void clear() {
    start_.assign(1, 0);
    entries_.clear();
  }
  void push(Entry entry) { entries_.push_back(entry); }
  void close() { start_.push_back(static_cast<int>(entries_.size())); }
  void renumber(std::span<const int> number);
  void transpose(const PackedLists& other, int lists);
  [[nodiscard]] int size() const { return static_cast<int>(start_.size()) - 1; }
  std::span<const Entry> operator[](int k) const {
    return {entries_.data() + start_[k], entries_.data() + start_[k + 1]};
  }

 private:
  std::vector<int> start_{0};
  std::vector<Entry> entries_;
};

class BasisFactor {
 public:
  /// Sorts `basis`, which lists columns, into the order of elimination: a column's place there is its
  /// position from now on. One that depends on the others gives way to a row's slack, and false is returned.
  bool factor(std::span<const std::vector<Entry>> columns, std::span<const int> slacks,
              std::vector<int>& basis);

  /// x := inverse(B) x. Row i's entry goes in at position_of(i), and the answer is by position.
  void solve(MarkedVector& x) const;
  /// x := inverse(B') x. It goes in by position, and the answer at position k is that of row_at(k).
  void solve_transposed(MarkedVector& x) const;
  /// Replaces the column at a position by one whose solve() is given.
  void update(int position, std::span<const Entry> solved, double pivot);

  [[nodiscard]] int position_of(int row) const { return position_[row]; }
  [[nodiscard]] int row_at(int position) const { return row_[position]; }
  [[nodiscard]] int updates() const { return etas_.size(); }

 private:
  void take_column_singletons();
  void take_row_singletons();
  void eliminate_nucleus();
  void eliminate(int column);
  void take(int column, int row, std::span<const Entry> entries);

  PackedLists lower_, upper_, lower_rows_, upper_rows_, etas_;
  std::vector<double> inverse_pivot_;
  std::vector<Entry> eta_pivots_;  // position and inverse
  std::vector<int> position_, row_;

  // What is left to eliminate.
  PackedLists columns_, rows_;
  std::vector<int> column_count_, row_count_, order_, queue_;
  std::vector<Entry> eliminated_;
  MarkedVector in_pivot_rows_, in_open_rows_;
};

}  // namespace redline::commitment

// Storage for a matrix whose rows come in panels of kLanes, each with its own range of columns.
#pragma once

#include <vector>

#include "linalg/pack.hpp"

namespace redline::linalg {

struct ColumnRange {
  int begin = 0;
  int end = 0;

  bool operator==(const ColumnRange&) const = default;
};

/// Kept twice, by rows and in panels, so that a product can run along either. A row or a panel is
/// indexed by the matrix's own columns, but only within its range.
class Staircase {
 public:
  void clear() {
    panels_.clear();
    used_ = 0;
  }
  /// The range begins on a whole pack.
  void add_panel(ColumnRange range) {
    const int width = round_up_to_lanes(range.end) - range.begin;
    // Column 0 is placed as if it were stored too, and so must not fall before the storage.
    const std::ptrdiff_t skipped = std::ptrdiff_t{range.begin} * kLanes, start = std::max(used_, skipped);
    panels_.push_back({range, width, start - range.begin, start - skipped});
    used_ = start + std::ptrdiff_t{width} * kLanes;
  }
  /// After the last panel; the entries are stale. Throws TooLargeError.
  void allocate(const char* what) {
    if (used_ > by_row_.size()) grow(what);
  }

  [[nodiscard]] int panels() const { return static_cast<int>(panels_.size()); }
  [[nodiscard]] ColumnRange range(int p) const { return panels_[p].range; }
  /// The doubles from one of the panel's rows to the next.
  [[nodiscard]] std::ptrdiff_t stride(int p) const { return panels_[p].width; }
  double* top_row(int p) { return by_row_.data() + panels_[p].row_origin; }
  [[nodiscard]] const double* top_row(int p) const { return by_row_.data() + panels_[p].row_origin; }
  /// Pack j holds column j of the panel's rows.
  Pack* panel(int p) { return as_packs(by_panel_.data() + panels_[p].panel_origin); }
  [[nodiscard]] const Pack* panel(int p) const {
    return as_packs(by_panel_.data() + panels_[p].panel_origin);
  }

 private:
  struct Panel {
    ColumnRange range;
    int width;
    std::ptrdiff_t row_origin, panel_origin;  // of column 0
  };
  void grow(const char* what);

  std::vector<Panel> panels_;
  std::ptrdiff_t used_ = 0;
  Vector by_row_, by_panel_;
};

}  // namespace redline::linalg

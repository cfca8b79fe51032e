// A finished sweep's rows, as its page names them.
#pragma once

#include <filesystem>
#include <vector>

#include "results/run_table.hpp"

namespace redline::report {

class SweepRows {
 public:
  SweepRows(const std::filesystem::path& folder, const io::StudySummary& sweep);

  [[nodiscard]] int size() const { return table_.size(); }
  /// Files are labelled without their folders, unless only those tell them apart.
  io::RunRow read(int run);

 private:
  io::RunTable table_;
  std::vector<std::size_t> shortened_axes_;
};

}  // namespace redline::report

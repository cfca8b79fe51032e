// Holds forced_outages.csv against what the sample has out in each period.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "results/result_reader.hpp"

namespace redline::io::audit {

/// Throws Breach.
class ForcedOutageAudit {
 public:
  ForcedOutageAudit(const std::filesystem::path& file, Duration step);

  /// `out` has the ids of what is forced out in the period that starts at `time`.
  void check_period(Time time, const std::vector<std::string_view>& out);
  void require_end(Time time) const;

 private:
  struct Spell {
    std::string id;
    Time end;
  };
  [[nodiscard]] Time time_in(const char* column) const;

  ResultTable table_;
  Duration step_;
  bool has_row_;
  std::vector<Spell> open_;
};

}  // namespace redline::io::audit

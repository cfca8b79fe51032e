// What is stored so that work can go on later: a state, a run's checkpoint and the lines of a sweep's
// journal. Reading throws InputError with the file and cause.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "formats/text/file_bytes.hpp"
#include "results/identity.hpp"
#include "results/summary.hpp"

namespace redline::io {

struct SavedState {
  SimulationState state;
  std::optional<Time> time;             ///< of the period that comes next
  std::vector<std::string> notes = {};  ///< about what reading passed over
};

std::string format_state(const SavedState& saved, const Network& network, Duration step);
SavedState parse_state(const TextFile& file, const Network& network, const Options& options);
bool is_state_file(const std::filesystem::path& path);

struct Checkpoint {
  Identity identity;
  int next_period = 0;
  SimulationState state;
  Tally tally;
  std::vector<std::string> warnings;
  Seconds seconds;
  std::map<std::string, std::int64_t> table_bytes;
};

void write_checkpoint(const std::filesystem::path& path, const Checkpoint& checkpoint, const Network& network,
                      Duration step, bool durable = true);
/// Refuses one whose identity is not `expected`.
Checkpoint read_checkpoint(const std::filesystem::path& path, const Identity& expected,
                           const Network& network, Duration step);

std::string format_journal_heading(const Identity& identity);
Identity parse_journal_heading(std::string_view text, const std::string& file);
std::string format_journal_row(const RunRow& row);
RunRow parse_journal_row(std::string_view text, const std::string& file, int line);

}  // namespace redline::io

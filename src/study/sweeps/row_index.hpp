// Where in the journals each run's row is: 16 bytes a run, in the place of the rows themselves.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <vector>

#include "study/sweeps/journal.hpp"

namespace redline::io {

class RowIndex {
 public:
  struct Entry {
    std::int64_t offset = 0;
    int journal = -1;
    Parts parts;
    bool out_of_memory = false;
    bool is_new = false;  ///< this process wrote it
  };

  explicit RowIndex(int runs) : entries_(runs) {}

  /// The number by which entries name that journal. It is opened anew, to see what other machines have added.
  int enrol(const std::filesystem::path& journal);
  void set(int run, const Entry& entry);

  [[nodiscard]] bool has(int run) const { return entries_[run].journal >= 0; }
  [[nodiscard]] const Entry& operator[](int run) const { return entries_[run]; }
  /// How many runs there are before the first that has no row.
  [[nodiscard]] int unbroken() const { return unbroken_; }

  [[nodiscard]] std::filesystem::path journal_of(int run) const { return journals_[entries_[run].journal]; }
  /// None if the row is no longer where it was.
  std::optional<RunRow> read(int run);

 private:
  std::vector<Entry> entries_;
  int unbroken_ = 0;
  std::vector<std::filesystem::path> journals_;
  std::map<int, JournalReader> open_;
};

}  // namespace redline::io

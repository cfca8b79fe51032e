// An RTS-GMLC folder. The input is its files, in the order below, with "~" between them.
#include <unistd.h>

#include <fstream>

#include "formats/inputs/held_inputs.hpp"
#include "formats/rts/rts_gmlc.hpp"
#include "fuzzing.hpp"

namespace {

struct FuzzFolder {
  std::filesystem::path path =
      std::filesystem::temp_directory_path() / ("fuzz-rts-" + std::to_string(getpid()));

  FuzzFolder() { std::filesystem::create_directory(path); }
  ~FuzzFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path, ignored);
  }
};

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace redline::fuzzing;
  static const FuzzFolder folder;
  std::string rest(data, data + size);
  for (const char* name : {"bus", "branch", "dc_branch", "gen", "simulation_objects", "timeseries_pointers",
                           "rt", "da", "reserves", "storage", "days"}) {
    std::string text = rest.substr(0, rest.find('~'));
    rest.erase(0, text.size() + 1);
    // Pointers must not lead out of the folder.
    if (name == std::string_view("timeseries_pointers"))
      std::erase_if(text, [](char c) { return c == '/' || c == '\\'; });
    std::ofstream(folder.path / (std::string(name) + ".csv"), std::ios::binary) << text;
  }
  const redline::StudyFiles files{.case_path = folder.path,
                                  .forecast = {"day-ahead"},
                                  .reserves = "case",
                                  .storage = "case",
                                  .day_ahead = true};
  accept_or_refuse([] {
    redline::Study study;
    redline::io::rts::read_outage_rates(folder.path, study);
  });
  const auto notes_on = [&files](const redline::io::SeriesSpan& span) {
    std::optional<std::vector<std::string>> notes;
    accept_or_refuse([&] {
      const redline::Study study = redline::io::read_study(files, {}, nullptr, span);
      require_sound(study.series);
      require_sound(study.forecast);
      notes = study.notes;
    });
    return notes;
  };
  // Keeping only the first day must not change what is accepted, or what is said.
  require(notes_on({}) == notes_on({.length = std::chrono::hours(1)}));
  return 0;
}

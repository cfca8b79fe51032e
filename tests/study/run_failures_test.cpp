#include "formats/text/valid_utf8.hpp"
#include "study/runs/failure.hpp"
#include "study/sweeps/sweep.hpp"
#include "support/input_files.hpp"

namespace redline::io {
namespace {

SweepPlan plan_of_six_runs(const std::filesystem::path& out) {
  StudySettings settings;
  settings.files.case_path = REDLINE_SOURCE_DIR "/data/example/case.m";
  settings.out = out;
  return {settings, {{"load-scale", {{"0.5"}, {"0.6"}, {"0.7"}, {"0.8"}, {"0.9"}, {"1"}}, {}}}};
}

/// Throws from inside the run, before its first period.
template <class Error>
Hooks failing_with(const Error& error) {
  return {[error]() -> bool { throw error; }, {}, {}};
}

TEST(RunFailure, EachKindHasItsStatusAndOnlyLackOfMemoryIsTriedAgain) {
  const testing::InputFolder folder;
  const SweepPlan plan = plan_of_six_runs(folder.path());
  const std::vector<Hooks> failures = {failing_with(NoSolutionError("no dispatch")),
                                       failing_with(NumericalError("rounding")),
                                       failing_with(std::bad_alloc()),
                                       failing_with(std::length_error("vector::reserve")),
                                       failing_with(TooLargeError("it would take 9 GB")),
                                       {}};
  const auto statuses = [&folder] {
    std::vector<std::string_view> names;
    for (const RunRow& row : read_study_summary(folder.path()).rows)
      names.push_back(kStatusNames[static_cast<int>(row.status)]);
    return names;
  };
  sweep(plan, {}, [&](const SweepPlan&, SweepStore& store, const Hooks&) {
    for (const int run : store.missing()) store.append(plan.perform(run, failures[run]));
  });
  EXPECT_THAT(statuses(), ::testing::ElementsAre("no_solution", "numerical_failure", "out_of_memory",
                                                 "out_of_memory", "out_of_memory", "ok"));
  EXPECT_EQ(read_study_summary(folder.path()).rows.at(4).error, "out of memory: it would take 9 GB");

  EXPECT_EQ(sweep(plan).performed, 3);
  EXPECT_EQ(sweep(plan).performed, 0);
  EXPECT_THAT(statuses(), ::testing::ElementsAre("no_solution", "numerical_failure", "ok", "ok", "ok", "ok"));
}

TEST(RunFailure, AFullDiskIsNotOneRunsOwn) {
  const testing::InputFolder folder;
  const Hooks full = failing_with(std::system_error(std::make_error_code(std::errc::no_space_on_device)));
  EXPECT_THROW((void)plan_of_six_runs(folder.path()).perform(0, full), std::system_error);
}

TEST(ValidUtf8, WritesOutOnlyWhatIsIllFormed) {
  EXPECT_EQ(valid_utf8("é € 𝄞"), "é € 𝄞");
  EXPECT_EQ(valid_utf8("caf\xE9.m"), R"(caf\xE9.m)");
  EXPECT_EQ(valid_utf8("\xC0\x80 \xE0\x80\x80 \xED\xA0\x80 \xF4\x90\x80\x80 \xE2\x82"),
            R"(\xC0\x80 \xE0\x80\x80 \xED\xA0\x80 \xF4\x90\x80\x80 \xE2\x82)");
}

}  // namespace
}  // namespace redline::io

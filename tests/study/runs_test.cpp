#include <thread>

#include "results/result_reader.hpp"
#include "results/stored_state.hpp"
#include "study/runs/parallel.hpp"
#include "study/sweeps/sweep.hpp"
#include "support/input_files.hpp"
#include "verify/loop_model.hpp"
#include "verify/verify.hpp"

namespace redline::io {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;
using ::testing::HasSubstr;
using testing::InputFolder;
using testing::refusal;

StudySettings example_settings(const std::map<std::string, OptionText>& options = {}) {
  StudySettings settings;
  settings.files.case_path = REDLINE_SOURCE_DIR "/data/example/case.m";
  settings.files.series = {REDLINE_SOURCE_DIR "/data/example/day.csv"};
  for (const auto& [name, text] : options) set_option(settings, name, text);
  return settings;
}

void expect_same_totals(const Totals& a, const Totals& b) {
  for (const TotalField& field : kTotalFields) EXPECT_EQ(a.*field.value, b.*field.value) << field.name;
}

Hooks cancel_after(int periods) {
  return {[periods]() mutable { return periods-- == 0; }, {}, {}};
}

TEST(Run, ResumedTablesEqualUnbrokenOnes) {
  InputFolder folder;
  // One-minute periods: the checkpoints at 11:12 and 22:24 fall inside outages and changing ratings.
  StudySettings settings = example_settings(
      {{"step", {"1m"}}, {"outage", {"L34@11:00/11:12", "L35@22:00/23:00"}}, {"load-scale", {"1.1"}}});
  settings.files.series.emplace_back(REDLINE_SOURCE_DIR "/data/example/ratings.csv");
  const LoadedStudy loaded = load_study(settings.files);
  settings.out = folder.path() / "unbroken";
  const RunSummary unbroken = run_study(loaded, settings);

  const fs::path broken = folder.path() / "broken";
  settings.out = broken;
  EXPECT_THROW(run_study(loaded, settings, cancel_after(1200)), Cancelled);
  EXPECT_FALSE(fs::exists(broken / kSummaryFile) || fs::exists(broken / "periods.csv"));
  EXPECT_THAT(refusal([&] { run_study(loaded, settings); }), HasSubstr("--resume"));
  settings.resume = true;
  EXPECT_THROW(run_study(loaded, settings, cancel_after(700)), Cancelled);
  int periods_left = 0;
  const RunSummary resumed = run_study(loaded, settings, {{}, {}, [&](int, int) { ++periods_left; }});

  EXPECT_EQ(periods_left, 1440 - 2 * Simulator::kRestartInterval);
  expect_same_totals(resumed.totals, unbroken.totals);
  for (const std::string_view table : kTableNames) {
    const std::string name = std::string(table) + ".csv";
    if (!fs::exists(folder.path() / "unbroken" / name)) continue;
    EXPECT_TRUE(read_file_bytes(broken / name) == read_file_bytes(folder.path() / "unbroken" / name)) << name;
  }
  EXPECT_EQ(std::distance(fs::directory_iterator(broken), {}), 17) << "15 tables, a summary and the marker";
  EXPECT_EQ(verify_folder(broken).breach, std::nullopt);
}

TEST(Run, ResumeRefusesOtherSettingsAndShortenedTables) {
  InputFolder folder;
  StudySettings settings = example_settings(
      {{"step", {"2m"}}, {"model", {"strict"}}, {"resume", {"true"}}, {"out", {folder.path()}}});
  const LoadedStudy loaded = load_study(settings.files);
  EXPECT_THROW(run_study(loaded, settings, cancel_after(700)), Cancelled);
  StudySettings changed = settings;
  changed.options.load_scale = 2;
  EXPECT_THAT(refusal([&] { run_study(loaded, changed); }), HasSubstr("--load-scale"));
  fs::resize_file(folder.path() / "flows.csv.partial", 100);
  EXPECT_THAT(refusal([&] { run_study(loaded, settings); }), HasSubstr("shorter than its checkpoint"));
}

TEST(Run, TakesAStudyFromMemory) {
  Study study;
  study.network.buses = {{.id = "=a"}, {.id = "b,2", .demand = 50}};
  study.network.lines = {{.id = "+line", .from = 0, .to = 1, .reactance = 0.1, .ratings = {30, 30, 30}}};
  study.network.units = {{.id = "@unit", .maximum = 100, .cost = {.linear = 10}}};
  InputFolder folder;
  StudySettings settings;
  settings.out = folder.path();
  const Totals totals = run_study({std::make_shared<Study>(study)}, settings).totals;
  EXPECT_NEAR(totals.total_cost, (30 * 10 + 20 * 1000) / 4.0, 1e-4);
  EXPECT_NEAR(totals.shed_mwh, 5, 1e-6);
  EXPECT_EQ(totals.scarcity_hours, 0.25);
  EXPECT_EQ(read_file_bytes(folder.path() / "prices.csv"), "time,'=a,\"b,2\"\n1970-01-01T00:00:00,10,1000\n");
  EXPECT_EQ(read_stored_grid(folder.path()).lines.at(0).use.line, "+line");
  const RunSummary summary = read_run_summary(folder.path());
  expect_same_totals(summary.totals, totals);
  EXPECT_EQ(verify_run(folder.path(), summary, study).breach, std::nullopt);
}

TEST(ResultFolder, HasOneWriterUnlessShared) {
  InputFolder folder;
  {
    const ResultFolder first(folder.path());
    EXPECT_THAT(refusal([&] { const ResultFolder second(folder.path(), true); }),
                HasSubstr("another Redline process"));
  }
  const ResultFolder shard(folder.path(), true);
  EXPECT_EQ(refusal([&] { const ResultFolder other_shard(folder.path(), true); }), "(accepted)");
}

TEST(State, RoundsToAnotherStepOnTheSafeSide) {
  Network network;
  network.units = {{.id = "G1"}, {.id = "G2"}};
  network.lines = {{.id = "L1"}, {.id = "L2"}};
  const SimulationState state{{0.1 + 0.2, std::nullopt}, {{}, {4, 1, 5}}};
  const std::string text = format_state({state, std::nullopt}, network, 5min);
  const SimulationState same = parse_state({"s.json", text}, network, {.step = 5min}).state;
  EXPECT_EQ(same.output, state.output);
  EXPECT_EQ(same.clocks, state.clocks);
  EXPECT_EQ(parse_state({"s.json", text}, network, {.step = 15min}).state.clocks[1], (LineClock{2, 1, 1}));

  const auto complaint = [&](const std::string& from, const std::string& to) {
    return refusal([&] {
      parse_state({"s.json", testing::replaced(text, from, to)}, network, {.step = 5min});
    });
  };
  EXPECT_THAT(complaint("L2", "L22"), HasSubstr("s.json: the case has no line 'L22'"));
  EXPECT_THAT(complaint("\"format_version\": 1", "\"format_version\": 99"), HasSubstr("update Redline"));
  EXPECT_THAT(complaint("rest", "reset"), HasSubstr("did you mean 'rest'"));
  EXPECT_THAT(complaint("}", ""), HasSubstr("damaged"));
}

TEST(LoopModel, OutageFactorsOfATriangleWithASpurAndTies) {
  Network network;
  network.buses.resize(5);
  network.lines = {{"a", 0, 1, 0.1},    {"b", 0, 1, 0.1}, {"c", 1, 2, 0.05}, {"d", 0, 2, 0.05},
                   {"spur", 2, 3, 0.1}, {"tie", 3, 4, 0}, {"twin", 4, 3, 0}};
  audit::LoopModel model(network, std::vector<std::uint8_t>(7, 1), false);
  // The two detours round line a have the same reactance.
  const auto near = [](const std::vector<double>& expected) {
    return ::testing::Pointwise(::testing::DoubleNear(1e-12), expected);
  };
  EXPECT_THAT(model.outage_factors(0), near({-1, 0.5, -0.5, 0.5, 0, 0, 0}));
  EXPECT_TRUE(model.is_bridge(4));
  EXPECT_FALSE(model.is_bridge(5));
  EXPECT_THAT(model.outage_factors(5), near({0, 0, 0, 0, 0, -1, -1}));
}

std::vector<SweepAxis> twelve_runs() {
  return {{"model", {{"strict"}, {"cmp-dc"}}, {}},
          {"load-scale", {{"1"}, {"1.1"}}, {}},
          {"outage", {{}, {"L33"}, {"nothing"}}, {}}};
}

StudySettings evening(const std::map<std::string, OptionText>& options) {
  StudySettings settings = example_settings(options);
  set_option(settings, "start", {"2030-07-15T18:00"});
  set_option(settings, "periods", {"8"});
  return settings;
}

TEST(Sweep, RowsDoNotDependOnThreadsAndEqualSingleRuns) {
  InputFolder folder;
  int reads = 0;
  const StudySource source = [&](const StudyFiles& files) {
    ++reads;
    return load_study(files);
  };
  const InputFolder serial;
  const auto rows =
      sweep(SweepPlan(evening({{"threads", {"1"}}, {"out", {serial.path()}}}), twelve_runs(), source))
          .rows.opening;
  EXPECT_EQ(reads, 1);
  const StudySettings parallel =
      evening({{"threads", {"4"}}, {"out", {folder.path()}}, {"keep-tables", {"true"}}});
  const auto parallel_rows = sweep(SweepPlan(parallel, twelve_runs())).rows.opening;
  ASSERT_EQ(rows.size(), 12);
  ASSERT_EQ(parallel_rows.size(), 12);
  for (int run = 0; run < 12; ++run) {
    EXPECT_EQ(rows[run].status, run % 3 == 2 ? RunStatus::bad_input : RunStatus::ok);
    EXPECT_EQ(rows[run].labels, parallel_rows[run].labels);
    expect_same_totals(rows[run].totals, parallel_rows[run].totals);
  }
  const StudySettings tenth = evening({{"load-scale", {"1.1"}}, {"outage", {"L33"}}});
  expect_same_totals(rows[10].totals, run_study(load_study(tenth.files), tenth).totals);
  EXPECT_THAT(read_study_summary(folder.path()).rows.at(2).error, HasSubstr("'nothing'"));
  const AuditOutcome verdict = verify_folder(folder.path());
  EXPECT_EQ(verdict.breach, std::nullopt);
  EXPECT_EQ(verdict.runs, 8);
}

TEST(Sweep, StoreKeepsWholeRowsOnceAndDropsATornOne) {
  InputFolder folder;
  const SweepPlan plan(evening({{"out", {folder.path()}}}), twelve_runs());
  {
    SweepStore store(plan);
    for (const int run : {7, 0, 7, 3}) store.append(plan.perform(run));
  }
  const fs::path journal = folder.path() / "journal-1-of-1.jsonl";
  fs::resize_file(journal, fs::file_size(journal) - 5);
  EXPECT_THAT(SweepStore(plan).missing(), ::testing::ElementsAre(1, 2, 3, 4, 5, 6, 8, 9, 10, 11));
  EXPECT_EQ(sweep(plan).performed, 10);
  EXPECT_EQ(std::ranges::count(read_file_bytes(journal), '\n'), 1 + 12);
  EXPECT_EQ(sweep(plan).performed, 0);
}

TEST(Sweep, AShardFindsTheRowsOfAJournalThatIsMendedMeanwhile) {
  InputFolder folder;
  const auto shard = [&folder](const char* which) {
    return SweepPlan(evening({{"out", {folder.path()}}, {"shard", {which}}}), twelve_runs());
  };
  const SweepPlan first = shard("1/2"), second = shard("2/2");
  sweep(first);
  const fs::path journal = folder.path() / "journal-1-of-2.jsonl";
  std::string text = read_file_bytes(journal);
  write_whole_file(journal, text.insert(text.find('\n') + 1, "damaged\n"));

  SweepStore store(second);
  sweep(first);
  for (const int run : store.missing()) store.append(second.perform(run));
  EXPECT_TRUE(store.finish().complete());
  EXPECT_EQ(read_study_summary(folder.path()).rows.size(), 12);
}

TEST(Sweep, EachLineTakesOutEveryLineInTurn) {
  const SweepPlan plan(evening({{"outage", {"G8"}}}), {{"outage", {{}, {"each-line@18:30"}}, {}}});
  EXPECT_EQ(plan.size(), 1 + 51);
  const RunRow row = plan.perform(33);
  EXPECT_EQ(row.labels.at(0), "L33@18:30");
  const StudySettings both = evening({{"outage", {"G8", "L33@18:30"}}});
  expect_same_totals(row.totals, run_study(load_study(both.files), both).totals);
}

TEST(Sweep, WorkersStopAtAFailureOrWhenCancelled) {
  const auto wait_to_be_stopped = [](const Hooks& hooks) {
    while (!hooks.cancelled()) std::this_thread::yield();
    throw Cancelled();
  };
  const auto fail_second = [&](int index, const Hooks& hooks) {
    if (index == 1) throw InputError("the real cause");
    wait_to_be_stopped(hooks);
  };
  EXPECT_EQ(refusal([&] { for_each_in_parallel(100, 3, {}, fail_second); }), "the real cause");
  EXPECT_THROW(for_each_in_parallel(100, 3, cancel_after(0),
                                    [&](int, const Hooks& hooks) { wait_to_be_stopped(hooks); }),
               Cancelled);
}

}  // namespace
}  // namespace redline::io

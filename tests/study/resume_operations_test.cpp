// States and checkpoints with stores' energy, units' history and the plan.
#include "operated_grids.hpp"
#include "results/result_reader.hpp"
#include "results/stored_state.hpp"
#include "support/input_files.hpp"
#include "verify/verify.hpp"

namespace redline::io {
namespace {

using namespace std::chrono_literals;
using ::testing::HasSubstr;

TEST(OperatedRun, ResumedTablesEqualUnbrokenOnes) {
  testing::InputFolder folder;
  Study study = testing::town_study();
  study.uncertainty = {{{"peak", 1, 1}, {"spare", 0.1, 10}},
                       {{RandomFactor::Of::load, 1, 0.01, 1}, {RandomFactor::Of::ratings, 0, 0.1, 1}}};
  // The checkpoint falls at 16:48, while `mid` is within its minimum up time.
  StudySettings settings = testing::committed_settings(folder.path() / "unbroken", 90s, 1000);
  const RunSummary unbroken = run_study(testing::loaded(study), settings);

  settings.out = folder.path() / "broken";
  int done = 0;
  const Hooks hooks{[&done] { return done == 700; }, {}, [&done](int, int) { ++done; }};
  EXPECT_THROW(run_study(testing::loaded(study), settings, hooks), Cancelled);
  settings.resume = true;
  done = 0;
  const RunSummary resumed = run_study(testing::loaded(study), settings, hooks);

  EXPECT_EQ(done, 1000 - Simulator::kRestartInterval);
  for (const TotalField& field : kTotalFields)
    EXPECT_EQ(resumed.totals.*field.value, unbroken.totals.*field.value) << field.name;
  const auto as_journalled = [](const RunSummary& summary) {
    RunRow row;
    row.take(summary);
    row.seconds = 0;
    return format_journal_row(row);
  };
  EXPECT_THAT(as_journalled(resumed), HasSubstr(R"("element":"spare")"));
  EXPECT_EQ(as_journalled(resumed), as_journalled(unbroken));
  EXPECT_EQ(as_journalled(read_run_summary(*settings.out)), as_journalled(unbroken));
  for (int table = 0; table < std::ssize(kTableNames); ++table) {
    if (part_of(static_cast<Table>(table)) == Part::ac) continue;
    const std::string name = file_of(static_cast<Table>(table));
    EXPECT_TRUE(read_file_bytes(*settings.out / name) == read_file_bytes(folder.path() / "unbroken" / name))
        << name;
  }
  EXPECT_EQ(verify_run(*settings.out, resumed, study).breach, std::nullopt);
}

TEST(OperatedRun, GoesOnFromAStateInMidDay) {
  testing::InputFolder folder;
  const Study study = testing::town_study();
  const auto run_to = [&](const char* name, StudySettings settings) {
    settings.out = folder.path() / name;
    settings.options.lookahead = 1;
    const RunSummary summary = run_study(testing::loaded(study), settings);
    EXPECT_EQ(verify_run(*settings.out, summary, study).breach, std::nullopt);
    return summary.totals;
  };
  constexpr int kBreak = 21, kPeriods = 120;  // 05:15, and then past midnight
  const Totals whole = run_to("whole", testing::committed_settings({}, 15min, kPeriods));
  StudySettings first = testing::committed_settings({}, 15min, kBreak);
  StudySettings second = testing::committed_settings({}, 15min, kPeriods - kBreak);
  first.save_state = second.initial_state = folder.path() / "state.json";
  second.options.start = Time(kBreak * 15min);
  const Totals before = run_to("first", first), after = run_to("second", second);

  EXPECT_NEAR(before.total_cost + after.total_cost, whole.total_cost, 1e-3);
  EXPECT_EQ(before.total_start_cost + after.total_start_cost, whole.total_start_cost);
  for (const Table table : {Table::commitment, Table::generation, Table::storage, Table::reserves}) {
    ResultTable unbroken(folder.path() / "whole" / file_of(table)),
        rest(folder.path() / "second" / file_of(table));
    for (int period = 0; unbroken.next_row(); ++period) {
      if (period < kBreak) continue;
      ASSERT_TRUE(rest.next_row());
      ASSERT_THAT(rest.numbers(), ::testing::Pointwise(::testing::DoubleNear(1e-4), unbroken.numbers()))
          << name_of(table) << period;
    }
  }
}

TEST(OperatedRun, IsCancelledWhileADayIsBeingCommitted) {
  int asked = 0, done = 0;
  StudySettings settings = testing::committed_settings({}, 1h, 1);
  settings.out.reset();
  const Hooks hooks{[&asked] { return ++asked > 1; }, {}, [&done](int, int) { ++done; }};
  EXPECT_THROW(run_study(testing::loaded(testing::town_study()), settings, hooks), Cancelled);
  EXPECT_EQ(done, 0);
}

class TownState : public ::testing::Test {
 protected:
  [[nodiscard]] SavedState read(const std::string& parts) const {
    return parse_state({"s.json", R"({"format": "redline-state", "format_version": 2, )" + parts + "}"},
                       network, options);
  }
  [[nodiscard]] std::string complaint(const std::string& parts) const {
    return testing::refusal([&] { return read(parts); });
  }

  Network network = testing::town_study().network;
  Options options{.commit = Commit::day_ahead};
};

TEST_F(TownState, ComesBackExactly) {
  Simulator simulator(testing::loaded(testing::town_study()).study, options);
  while (simulator.next_period() < 19) simulator.step();
  SimulationState state = simulator.state();
  const std::string text = format_state({state, std::nullopt}, network, options.step);
  EXPECT_THAT(text, HasSubstr(R"("format_version": 2)"));
  const SavedState back = parse_state({"s.json", text}, network, options);
  EXPECT_EQ(back.state.energy, state.energy);
  EXPECT_EQ(back.state.history, state.history);
  EXPECT_EQ(back.state.plan, state.plan);
  EXPECT_THAT(back.notes, ::testing::IsEmpty());
  EXPECT_THAT(format_state({{state.output, state.clocks}, std::nullopt}, network, options.step),
              HasSubstr(R"("format_version": 1)"));
}

TEST_F(TownState, FillsInWhatIsLeftOutAndSaysWhatIsNotUsed) {
  const std::string parts = R"("outputs": {"base": 90}, "history": {"mid": {"off": "45m"}})";
  EXPECT_EQ(read(parts).state.history, (std::vector<UnitHistory>{{true}, {false, 45min}, {false}, {false}}));
  EXPECT_THAT(read(R"("outputs": {})").notes.at(0), HasSubstr("the first plan chooses"));
  options.commit = Commit::none;
  EXPECT_THAT(read(parts).notes.at(0), HasSubstr("without --commit"));
}

TEST_F(TownState, IsRefusedIfItDoesNotFitTheCase) {
  EXPECT_THAT(complaint(R"("energy": {"batery": 1})"), HasSubstr("s.json: the case has no store 'batery'"));
  EXPECT_THAT(complaint(R"("energy": {"battery": 21})"), HasSubstr("from 0 to 20"));
  EXPECT_THAT(complaint(R"("energy": {"battery": "full"})"), HasSubstr("must be a number"));
  EXPECT_THAT(complaint(R"("history": {"hydro": {"on": "1h"}})"), HasSubstr("no unit 'hydro'"));
  EXPECT_THAT(complaint(R"("history": {"mid": "on"})"), HasSubstr("must be like"));
  EXPECT_THAT(complaint(R"("history": {"mid": {"on": "long"}})"), HasSubstr("not a duration"));
  EXPECT_THAT(complaint(R"("outputs": {"mid": 30}, "history": {"mid": {"off": "1h"}})"),
              HasSubstr("yet has an output"));
  const std::string plan = R"("plan": {"start": "2020-01-01T05:00", "hours": 2, "energy": {"battery": [3, 4]},
      "energy_value": {"battery": [9, 9]}, "on": {"base": "11", "mid": "01", "peak": "00", "spare": "00"}})";
  EXPECT_EQ(complaint(plan), "(accepted)");
  EXPECT_THAT(complaint(testing::replaced(plan, R"("mid": "01", )", "")),
              HasSubstr("0 of its 2 hours for unit 'mid'"));
  EXPECT_THAT(complaint(testing::replaced(plan, "[3, 4]", "[3]")), HasSubstr("for store 'battery'"));
  EXPECT_THAT(complaint(testing::replaced(plan, R"("01")", R"("03")")), HasSubstr("a 0, a 1 or a 2"));
  EXPECT_THAT(complaint(testing::replaced(plan, "05:00", "05:30")), HasSubstr("on the hour"));
  network.stores.clear();
  EXPECT_THAT(complaint(R"("energy": {"battery": 1})"), HasSubstr("--storage"));
}

}  // namespace
}  // namespace redline::io

#include <fmt/core.h>

#include <random>

#include "formats/text/cell_text.hpp"
#include "formats/text/time_text.hpp"
#include "options/study_file.hpp"
#include "results/identity.hpp"
#include "results/result_reader.hpp"
#include "support/input_files.hpp"

namespace redline::io {
namespace {

using namespace std::chrono_literals;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using testing::InputFolder;
using testing::refusal;

TEST(Options, EachPrintsWhatItRead) {
  const std::map<std::string, OptionText> unusual = {
      {"case", {"/c.m"}},
      {"series", {"/a.csv", "/b.csv"}},
      {"start", {"2020-07-15T06:30:00"}},
      {"periods", {"7"}},
      {"step", {"5m"}},
      {"load-scale", {"2.7"}},
      {"emergency-factors", {"1.2,1.25"}},
      {"initial-state", {"/s.json"}},
      {"model", {"cmp-mip"}},
      {"models", {"cmp-dc,strict"}},
      {"power-flow", {"sdp"}},
      {"reactive-cost", {"50"}},
      {"shed-cost", {"10000"}},
      {"curtail-cost", {"0"}},
      {"spill-cost", {"12"}},
      {"gamma-lte", {"5"}},
      {"gamma-ste", {"6"}},
      {"epsilon", {"1e-05"}},
      {"proximal", {"0.25"}},
      {"dca", {"paper"}},
      {"lookahead", {"4"}},
      {"forecast", {"day-ahead", "/f.csv"}},
      {"angle-limit", {"30"}},
      {"use-voltages", {"true"}},
      {"ratings", {"4,5,12"}},
      {"must-take", {"true"}},
      {"units", {"/u.csv"}},
      {"commit", {"day-ahead"}},
      {"commit-gap", {"0.02"}},
      {"commit-time-limit", {"3"}},
      {"reserves", {"case"}},
      {"storage", {"/b.csv"}},
      {"storage-value", {"0"}},
      {"interfaces", {"case"}},
      {"lte-limit", {"1h30m"}},
      {"ste-limit", {"10m"}},
      {"cooling", {"once"}},
      {"after-ste", {"cool"}},
      {"time-limits", {"/t.csv"}},
      {"outage", {"L1@", "G2@14:00:00/16:30:00", "L3@/2020-01-02T00:00:00"}},
      {"emergency-use", {"after-outage"}},
      {"security", {"/n.csv"}},
      {"security-tier", {"lte"}},
      {"security-cost", {"77"}},
      {"uncertainty", {"/u.toml"}},
      {"sample", {"7"}},
      {"seed", {"0"}},
      {"foresight", {"perfect"}},
      {"scenarios", {"8"}},
      {"mip-gap", {"2"}},
      {"mip-time-limit", {"0.5"}},
      {"engine", {"plain"}},
      {"warm-start", {"false"}},
      {"screening", {"false"}},
      {"threads", {"3"}},
      {"out", {"/o"}},
      {"tables", {"periods,allowed_zones"}},
      {"report", {"true"}},
      {"force", {"true"}},
      {"resume", {"true"}},
      {"save-state", {"/n.json"}},
      {"export-mps", {"/m"}},
      {"trace", {"/t.jsonl"}},
      {"keep-tables", {"true"}},
      {"stop-when", {"shed_mwh=5%", "cost_saving=1000"}},
      {"shard", {"2/5"}}};
  ASSERT_EQ(unusual.size(), option_table().size());
  for (const auto& [name, text] : unusual) {
    StudySettings settings;
    set_option(settings, name, text);
    for (const OptionSpec& option : option_table()) {
      EXPECT_EQ(option.print(settings), option.name == name ? text : option.print(StudySettings()))
          << name << " and " << option.name;
    }
    EXPECT_NE(find_option(name).print(StudySettings()), text) << name;
    set_option(settings, name, {});
    EXPECT_EQ(find_option(name).print(settings), find_option(name).print(StudySettings())) << name;
  }
}

TEST(Options, ReachTheSimulatorsOptions) {
  StudySettings settings;
  set_option(settings, "gamma_ste", {"7"});
  set_option(settings, "no-screening", {"true"});
  set_option(settings, "Model", {"CMP_MIP"});
  set_option(settings, "security", {"N-1"});
  set_option(settings, "security-tier", {"normal"});
  EXPECT_EQ(settings.options.dispatch.gamma_ste, 7);
  EXPECT_EQ(settings.options.dispatch.gamma_lte, 0.5);
  EXPECT_FALSE(settings.options.dispatch.screening);
  EXPECT_EQ(settings.options.dispatch.model, Model::cmp_mip);
  EXPECT_EQ(settings.options.security, Security::all_lines);
  EXPECT_EQ(settings.options.dispatch.security_tier, Tier::normal);
}

TEST(Options, BadValuesAreNamed) {
  const std::vector<std::array<std::string, 3>> cases = {
      {"load-scale", "1,500", "--load-scale: '1,500' is not a number"},
      {"load-scale", "nan", "not a number"},
      {"load-scale", "-1", "0 or more"},
      {"periods", "2.5", "whole number"},
      {"periods", "1e12", "too large"},
      {"epsilon", "0", "above 0"},
      {"step", "0", "above 0"},
      {"model", "strcit", "did you mean 'strict'"},
      {"tables", "periods,flow", "did you mean 'flows'"},
      {"emergency-factors", "1.3,1.2", "1 <= LTE <= STE"},
      {"emergency-factors", "1.3", "two factors"},
      {"outage", "@14:00", "ID@START/END"},
      {"shard", "0/4", "1/4 to 4/4"},
      {"models", "strict,strict", "twice"},
      {"load-scael", "1", "did you mean 'load-scale'"},
      {"no-model", "true", "there is no option"}};
  for (const auto& item : cases) {
    StudySettings settings;
    EXPECT_THAT(refusal([&] { set_option(settings, item[0], {item[1]}); }), HasSubstr(item[2]));
  }
}

TEST(Options, OutagesByTimeOfDayFallOnTheFirstDay) {
  Study study;
  study.network.lines = {{"A"}, {"B"}, {"C"}, {"D"}};
  study.series.push_back({.start = parse_time("2020-03-01T06:00")});
  StudySettings settings;
  set_option(settings, "outage", {"A@14:00/16:00", "B@22:00/2:00", "C", "D@2020-05-05T10:00/12:00"});
  const std::vector<Outage> outages = simulator_options(settings, study).outages;
  EXPECT_EQ(outages[0].start, parse_time("2020-03-01T14:00"));
  EXPECT_EQ(outages[1].end, parse_time("2020-03-02T02:00"));
  EXPECT_FALSE(outages[2].start || outages[2].end);
  EXPECT_EQ(outages[3].end, parse_time("2020-05-05T12:00"));
  set_option(settings, "start", {"2020-09-09T08:00"});
  EXPECT_EQ(simulator_options(settings, study).outages[0].end, parse_time("2020-09-09T16:00"));
}

TEST(StudyFile, ReadsOptionsAndAxesInOrder) {
  InputFolder folder;
  const StudyFile study = read_study_file(folder.write("studies/s.toml", R"(
    case = "../grid.m"
    start = 2020-07-15T06:00:00
    emergency_factors = [1.2, 1.25]
    no-warm-start = true
    [sweep]
    step = ["5m", "1h"]
    gamma-lte = { from = 0.1, to = 0.3, step = 0.1 }
    start = { from = 2020-02-28, to = 2020-03-01, step = "1d" }
    outage = ["none", ["L1", "L2"]]
  )"));
  EXPECT_EQ(study.settings.files.case_path, folder.path() / "studies/../grid.m");
  EXPECT_EQ(study.settings.options.start, parse_time("2020-07-15") + 6h);
  EXPECT_EQ(study.settings.options.emergency_factors.value_or(EmergencyFactors()).ste, 1.25);
  EXPECT_FALSE(study.settings.options.dispatch.warm_start);
  ASSERT_EQ(study.axes.size(), 4);
  EXPECT_EQ(study.axes[0].name, "step");
  ASSERT_EQ(study.axes[1].size(), 3);
  EXPECT_THAT((std::vector{study.axes[1].choice(0), study.axes[1].choice(1), study.axes[1].choice(2)}),
              ElementsAre(OptionText{"0.1"}, OptionText{"0.2"}, OptionText{"0.3"}));
  EXPECT_EQ(study.axes[2].choice(1), OptionText{"2020-02-29T00:00:00"});
  EXPECT_THAT(study.axes[3].listed, ElementsAre(OptionText{}, OptionText{"L1", "L2"}));
}

TEST(StudyFile, FaultsComeWithTheirLine) {
  const std::vector<testing::Refused> cases = {
      {"\nepsilom = 1", "s.toml:2: there is no option 'epsilom'; did you mean 'epsilon'"},
      {"step = \"15m\"\nperiods = 0", "s.toml:2: --periods: '0' is not above 0"},
      {"model = [\"strict\", \"relaxed\"]", "sweep over it"},
      {"load-scale = 1\nload_scale = 2", "s.toml:2: 'load_scale' is given twice"},
      {"[options]\nperiods = 1", "s.toml:1: 'options' is a table"},
      {"\n\ncase = ", "s.toml:3: not valid TOML"},
      {"[sweep]\nthreads = [1, 2]", "cannot be swept"},
      {"[sweep]\nepsilon = []", "lists no value"},
      {"[sweep]\nepsilon = [1, -1]", "s.toml:2: --epsilon"},
      {"[sweep]\nepsilon = { from = 2, to = 1, step = 1 }", "from <= to"},
      {"[sweep]\nepsilon = { from = 1, to = 2, step = 1e-12 }", "at most a million"},
      {"[sweep]\nepsilon = { from = 1, to = 2 }", "a range is written"}};
  InputFolder folder;
  for (const testing::Refused& bad : cases)
    EXPECT_THAT(refusal([&] { read_study_file(folder.write("s.toml", bad.input)); }), HasSubstr(bad.message));
}

TEST(Identity, FollowsContentAndNotPlace) {
  StudySettings before;
  set_option(before, "case", {"/old/a.m"});
  StudySettings now;
  set_option(now, "case", {"/new/b.m"});
  set_option(now, "threads", {"9"});
  const auto verdict = [&](const std::string& checksum) {
    return refusal([&] {
      require_same_identity(identify(before, StudyTask::run, {{"/old/a.m", "1"}}),
                            identify(now, StudyTask::run, {{"/new/b.m", checksum}}));
    });
  };
  EXPECT_EQ(verdict("1"), "(accepted)");
  EXPECT_THAT(verdict("2"), HasSubstr("b.m"));
  set_option(now, "cooling", {"2h"});
  EXPECT_THAT(verdict("1"), HasSubstr("--cooling was left out and is now 2h"));
}

TEST(Cells, NumbersAreShortAndNeverMinusZero) {
  const std::vector<std::pair<double, std::string>> cases = {{0.0, "0"},
                                                             {-0.0, "0"},
                                                             {-4e-7, "0"},
                                                             {-6e-7, "-0.000001"},
                                                             {0.9999996, "1"},
                                                             {-12.5, "-12.5"},
                                                             {1000, "1000"},
                                                             {1002003.04, "1002003.04"},
                                                             {0.001, "0.001"},
                                                             {0.00012, "0.00012"},
                                                             {999999999.9999998, "1000000000"},
                                                             {2500000000.25, "2500000000.25"},
                                                             {1e300, "1e+300"},
                                                             {kInfinity, "inf"}};
  for (const auto& [value, text] : cases) EXPECT_EQ(number_cell(value), text);
}

TEST(Cells, NumbersOfEverySizeReadBackToSixDecimals) {
  std::mt19937_64 random(1);
  std::uniform_real_distribution<double> exponent(-8, 14);
  for (int trial = 0; trial < 50'000; ++trial) {
    const double value = (trial % 2 == 0 ? 1 : -1) * std::pow(10.0, exponent(random));
    ASSERT_NEAR(std::stod(number_cell(value)), value, 7e-7) << fmt::format("{}", value);
  }
}

TEST(Cells, NamesStayTextAndReadBack) {
  EXPECT_EQ(text_cell("=1+1"), "'=1+1");
  EXPECT_EQ(text_cell("-2+3"), "'-2+3");
  EXPECT_EQ(text_cell("-2.5"), "-2.5");
  EXPECT_EQ(text_cell("@a,\"b\""), "\"'@a,\"\"b\"\"\"");
  const std::vector<std::string> names = {"plain", "",  "=SUM(A1)", "'quote", "two\nlines", "a,\"b\"",
                                          "\"",    "+", "-",        "\tx",    "Zürich"};
  std::string row = "time";
  for (const std::string& name : names) row += "," + text_cell(name);
  InputFolder folder;
  const ResultTable table(folder.write("t.csv", row + "\n"));
  EXPECT_EQ(std::vector(table.columns().begin() + 1, table.columns().end()), names);
}

}  // namespace
}  // namespace redline::io

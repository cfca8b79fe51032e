// Uncertainty files, and the outage rates of an RTS-GMLC folder.
#include <fmt/core.h>

#include "formats/rts/rts_gmlc.hpp"
#include "formats/uncertainty/uncertainty_file.hpp"
#include "support/input_files.hpp"

namespace redline::io {
namespace {

Uncertainty uncertainty_in(const std::string& text, const CaseOutages& rates = {}) {
  Study study;
  study.network = {
      .buses = {{.id = "1", .demand = 5, .area = "north"}, {.id = "2", .demand = 5, .area = "7"}, {"3"}},
      .lines = {{"L1", 0, 1}, {"L2", 1, 0}},
      .units = {{.id = "coal1", .maximum = 9, .fuel = "Coal"},
                {.id = "coal2", .bus = 1, .maximum = 9, .fuel = "Coal"},
                {.id = "gust", .maximum = 9, .renewable = true, .fuel = "Wind"},
                {.id = "river", .fuel = "Hydro"},
                {.id = "pump", .minimum = -9}},
      .links = {{"DC", 0, 1}}};
  study.series = {{Quantity::available, 3}};
  return parse_uncertainty({"u.toml", text}, study, [&] { return rates; });
}

std::string outages_in(const Uncertainty& uncertainty) {
  std::string text;
  for (const auto& [id, failure, repair] : uncertainty.outages)
    text += fmt::format("{} {:g}/{:g}, ", id, failure, repair);
  return text;
}

TEST(UncertaintyFile, TheMostSpecificRateWinsWhereverItStands) {
  const std::string text = R"(seed = 12
    [outages]
    case = true
    units = [{ ids = "COAL1", mttf_hours = 1, mttr_hours = 2.5 },
             { fuel = "coal", forced_outage_rate = 0.2, mttr_hours = 10 },
             { mttf_hours = 7, mttr_hours = 7 }]
    lines = { area = 7, failures_per_year = 0 }
    links = { failures_per_year = 2, mttr_hours = 3 })";
  const OutageTimes own{99, 9};
  const CaseOutages rates{{{"L1", own}, {"L2", own}}, {}, {{"coal2", own}, {"gust", {}}}};
  EXPECT_EQ(outages_in(uncertainty_in(text, rates)),
            "coal1 1/2.5, coal2 40/10, river 7/7, L1 99/9, DC 4380/3, ");
  EXPECT_EQ(outages_in(uncertainty_in(testing::replaced(text, "true", "false"), rates)),
            "coal1 1/2.5, coal2 40/10, gust 7/7, river 7/7, DC 4380/3, ");
  EXPECT_EQ(uncertainty_in(text, rates).seed, 12);
}

TEST(UncertaintyFile, FactorsGoToTheElementsThatTheirSectionsChoose) {
  const Uncertainty read = uncertainty_in(R"(
    ratings = { area = "North", deviation = 0.1, time_constant_hours = 1, correlation = 1 }
    load = [{ ids = [2], deviation = 0 }, { deviation = 0.2, time_constant_hours = 2 }]
    wind = { deviation = 0.3, time_constant_hours = 3, correlation = 0.5 }
    renewables = { deviation = 0.4, time_constant_hours = 4 })");
  std::string text;
  for (const auto& [of, element, deviation, hours, correlation] : read.factors)
    text +=
        fmt::format("{}{} {} {} {}, ", "LBU"[static_cast<int>(of)], element, deviation, hours, correlation);
  EXPECT_EQ(text, "L0 0.1 1 1, B0 0.2 2 0, B1 0 1 0, U2 0.3 3 0.5, U3 0.4 4 0, ");
}

TEST(UncertaintyFile, FaultsComeWithTheirLine) {
  const std::string units = "[[outages.units]]\nmttr_hours = 5\n",
                    load = "[[load]]\ntime_constant_hours = 1\n", steady = "[[wind]]\ndeviation = 0\n";
  const testing::Refused faults[] = {
      {"", " it makes nothing random"},
      {"[load\n", "1: not valid TOML"},
      {"seed = 1\nseed = 2", "2: not valid TOML"},
      {"seed = -1", "1: seed must be a whole number"},
      {"seed = 1.5", "1: seed must be a whole number"},
      {"\n[lode]", "2: an uncertainty file has no key 'lode'; did you mean 'load'?"},
      {"load = 0.1", "1: load must be a section"},
      {"[[outages]]\n[[outages]]", "2: there can be only one [outages]"},
      {"[outages]\ncase = 'yes'", "2: case must be true or false"},
      {"[outages]\ncase = true", "2: the case has no outage rates"},
      {"[outages.buses]", "1: [outages] has no key 'buses'"},
      {"[outages.stores]\nfailures_per_year = 0",
       "1: [outages.stores] matches nothing: the study has no store"},
      {"[outages.lines]\nfuel = 'Coal'", "2: [outages.lines] has no key 'fuel'; it takes mttf_hours"},
      {"[outages.lines]\nfailures_per_year = 1", "1: [outages.lines] needs mttr_hours"},
      {units, "1: [outages.units] needs exactly one of"},
      {units + "mttf_hours = 9\nfailures_per_year = 1", "4: [outages.units] needs exactly one of"},
      {units + "failures_per_year = -1", "3: failures_per_year must be finite and not negative, not -1"},
      {units + "failures_per_year = 1e12", "3: that leaves under a second"},
      {units + "forced_outage_rate = 1", "3: forced_outage_rate must be a share from 0 to below 1"},
      {units + "mttf_hours = 0", "3: mttf_hours must be a time of a second or more"},
      {units + "mttf_hours = inf", "3: mttf_hours must be"},
      {units + "mttf_hours = '9h'", "3: mttf_hours must be a number"},
      {units + "mttf_hours = 9\nids = ['coal1',\n'coal']",
       "5: the case has no unit 'coal'; did you mean 'coal"},
      {units + "mttf_hours = 9\nids = ['coal1', 'Coal1']",
       "4: unit 'coal1' is already chosen in the same way on line 4"},
      {units + "mttf_hours = 9\n" + units + "mttf_hours = 8",
       "4: unit 'coal1' is already chosen in the same way on line 1"},
      {units + "mttf_hours = 9\nfuel = 'Cool'", "4: no unit has the fuel 'Cool'; did you mean 'Coal'?"},
      {load, "1: [load] needs deviation"},
      {load + "deviation = nan", "3: deviation must be a share from 0 to 1"},
      {load + "deviation = 5", "3: deviation must be a share from 0 to 1, such as 0.05 for 5%, not 5"},
      {load + "deviation = 0.1\ncorrelation = 1.01", "4: correlation must be from 0 to 1, not 1.01"},
      {load + "deviation = 0.1\narea = 'south'", "4: no bus has the area 'south'"},
      {"[load]\ndeviation = 0.1", "1: [load] needs time_constant_hours"},
      {"[load]\ndeviation = 0.1\ntime_constant_hours = 9000", "3: time_constant_hours must be"},
      {steady + "ids = []", "3: ids lists nothing"},
      {steady + "ids = [1.5]", "3: ids must be a name"},
      {steady + "ids = 'coal1'", "3: the case has no renewable unit 'coal1'"},
      {steady + "ids = 'gust'\narea = 'north'", "4: give either ids or area"},
      {"[sun]\ndeviation = 0",
       "1: [sun] matches nothing: the study has no renewable unit whose fuel is solar"}};
  for (const testing::Refused& fault : faults)
    EXPECT_THAT(testing::refusal([&] { uncertainty_in(fault.input); }),
                ::testing::StartsWith("u.toml:" + fault.message));
}

TEST(CaseOutages, ComeFromTheColumnsOfRtsGmlc) {
  testing::InputFolder folder;
  const std::string units =
      "GEN UID,FOR,MTTF Hr,MTTR Hr\nboth,0.5,450,50\nshare,0.2,,10\nnever,0,0,0\nsilent,,NA,\n";
  folder.write("branch.csv", "UID,Perm OutRate,Duration\nA1,0.24,16\n");
  folder.write("dc_branch.csv", "UID,Line FOR Perm,MTTR Line Hours\nDC1,2,10\n");
  const auto read = [&](const std::string& text) {
    folder.write("gen.csv", text);
    Study study{{.buses = {{"1"}},
                 .lines = {{"A1"}},
                 .units = {{"both"}, {"never"}, {"silent"}},
                 .links = {{"DC1"}},
                 .stores = {{"share"}}}};
    return uncertainty_of_case("grid", study, rts::read_outage_rates(folder.path(), study));
  };
  EXPECT_EQ(outages_in(read(units)), "both 450/50, A1 36500/16, DC1 4380/10, share 40/10, ");
  for (const auto& [from, to, message] :
       {std::array{"450,50", "-450,50", "gen.csv:2: column 'MTTF Hr': the value is negative"},
        {"450,50", "450,", "gen.csv:2: column 'MTTR Hr': the element fails"},
        {"0.2,", "20,", "gen.csv:3: column 'FOR': a forced outage rate is a share"}}) {
    const std::string text = testing::replaced(units, from, to);
    EXPECT_THAT(testing::refusal([&] { read(text); }), ::testing::HasSubstr(message));
  }
}

}  // namespace
}  // namespace redline::io

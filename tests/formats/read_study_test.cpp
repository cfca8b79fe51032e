// Series, time limits and RTS-GMLC folders, through read_study.
#include "redline/io/read_study.hpp"

#include <fmt/core.h>

#include <map>

#include "formats/series/series_columns.hpp"
#include "formats/text/file_bytes.hpp"
#include "formats/text/time_text.hpp"
#include "support/input_files.hpp"
#include "support/public_data.hpp"

namespace redline::io {
namespace {

using namespace std::literals;
using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using testing::InputFolder;
using testing::refusal;
using testing::Refused;
using testing::replaced;

constexpr const char* kExampleCase = REDLINE_SOURCE_DIR "/data/example/case.m";

Study study_with_series(const std::vector<std::string>& texts) {
  InputFolder folder;
  StudyFiles files{kExampleCase};
  for (const std::string& text : texts)
    files.series.push_back(folder.write(fmt::format("s{}.csv", files.series.size()), text));
  return read_study(files);
}

std::string described(const Series& series) {
  std::string text = format_time(series.start) + " " + format_duration(series.step);
  for (const double value : series.values) text += fmt::format(" {}", value);
  return text;
}

std::string first_series(const std::string& text) {
  return described(study_with_series({text}).series.at(0));
}

/// A column "load" of 1, 2, 3 and so on at these times.
std::string load_at(const std::vector<std::string>& times) {
  std::string text = "time,load\n";
  for (std::size_t k = 0; k < times.size(); ++k) text += fmt::format("{},{}\n", times[k], k + 1);
  return text;
}

TEST(SeriesFile, ColumnsFindTheirElements) {
  const Study study = study_with_series(
      {"LOAD,Load:Bus:5,load: area :2,available:g9,time,status:G2,status:L3,normal:L1,lte:L1,ste:L2\n"
       "1.1,-4,300,12,2020-07-15,FALSE,1,0,inf,90\n"});
  std::vector<std::tuple<Quantity, int, double>> read;
  for (const Series& series : study.series)
    read.emplace_back(series.quantity, series.element, series.values.at(0));
  using enum Quantity;
  EXPECT_EQ(read, (decltype(read){{load_factor, 0, 1.1},
                                  {bus_load, 4, -4},
                                  {area_load, 10, 300},
                                  {available, 8, 12},
                                  {unit_status, 1, 0},
                                  {line_status, 2, 1},
                                  {normal_rating, 0, kInfinity},
                                  {lte_rating, 0, kInfinity},
                                  {ste_rating, 1, 90}}));
  EXPECT_EQ(study.series[0].step, 0s);
  EXPECT_FALSE(study.default_length);
  ASSERT_EQ(study.inputs.size(), 2);
  EXPECT_THAT(study.inputs[1].checksum, ::testing::MatchesRegex("xxh64:[0-9a-f]{16}"));
}

TEST(SeriesFile, EveryFormOfTimeGivesTheSameSeries) {
  for (const std::string& text :
       {load_at({"2020-03-04T23:00", "2020-03-04T24:00", "2020-03-05T01:00"}),
        load_at({"3/4/2020 11:00 PM", "3/5/2020 12:00 AM", "3/5/2020 1:00 AM"}),
        load_at({"04/03/2020 23:00", "05/03/2020 00:00", "05/03/2020 01:00"}),
        load_at({"2020-03-04 23:00+01:00", "2020-03-04 23:00Z", "2020-03-04 19:00-0500"}),
        "time,load\n2020-03-05 01:00,3\n2020-03-05,2\n2020-03-04 23:00,1\n"s,
        ",time,load\n0,2020-03-04 23:00,1\n1,2020-03-05,2\n2,2020-03-05 01:00,3\n"s,
        "Date;Time;Load\n04.03.2020;23:00;1,0\n05.03.2020;00:00;2\n05.03.2020;01:00;3\n"s,
        "Year,Month,Day,Period,load\n2020,3,4,24,1\n2020,3,5,1,2\n2020,3,5,2,3\n"s}) {
    EXPECT_EQ(first_series(text), "2020-03-04T23:00:00 1h 1 2 3") << text;
  }
  EXPECT_EQ(first_series(load_at({"12/01/2020", "13/01/2020"})), "2020-01-12T00:00:00 24h 1 2");
}

TEST(SeriesFile, DaylightSavingLeavesEvenSteps) {
  EXPECT_EQ(
      first_series(load_at({"2020-03-08 01:00-08:00", "2020-03-08 03:00-07:00", "2020-03-08 04:00-07:00"})),
      "2020-03-08T01:00:00 1h 1 2 3");
  const std::string spring =
      load_at({"2020-03-08 01:30", "2020-03-08 01:45", "2020-03-08 03:00", "2020-03-08 03:15"});
  EXPECT_EQ(first_series(spring), "2020-03-08T01:30:00 15m 1 2 3 4");
  EXPECT_THAT(study_with_series({spring}).notes,
              ElementsAre(HasSubstr("daylight-saving change at 2020-03-08T02:00")));
  EXPECT_EQ(
      first_series(load_at({"2020-10-25 01:00", "2020-10-25 02:00", "2020-10-25 02:00", "2020-10-25 03:00"})),
      "2020-10-25T01:00:00 1h 1 2 3 4");
  EXPECT_THAT(refusal([&] { first_series(replaced(spring, "03-08", "03-15")); }), HasSubstr("a gap"));
  EXPECT_THAT(refusal([&] {
                study_with_series({spring, load_at({"2020-03-08 03:00"})});
              }),
              HasSubstr("an hour apart"));
}

TEST(SeriesFile, FilesWithOffsetsShareTheFirstClock) {
  const Study study =
      study_with_series({load_at({"2020-07-15 12:00+02:00"}), load_at({"2020-07-15 10:00Z"})});
  EXPECT_EQ(format_time(study.series.at(1).start), "2020-07-15T12:00:00");
}

TEST(SeriesFile, NamesWhatIsWrong) {
  for (const Refused& bad : std::vector<Refused>{
           {load_at({"2020-07-15 00:00", "2020-07-15 00:15", "2020-07-15 01:00"}),
            "s0.csv:4: a gap: 2 row(s) missing from 2020-07-15T00:30"},
           {load_at({"2020-07-15 00:00", "2020-07-15 00:15", "2020-07-15 00:00"}),
            "s0.csv:4: duplicate time: 2020-07-15T00:00:00 is on line 2"},
           {load_at({"2020-07-15 00:00", "2020-07-15 00:00"}), "s0.csv:3: duplicate time"},
           {load_at({"2020-07-15 00:00", "2020-07-15 00:15", "2020-07-15 00:35"}), "comes 20m after"},
           {load_at({"01/02/2020 00:00", "01/02/2020 01:00"}), "s0.csv:2: the date is ambiguous"},
           {load_at({"01/01/2020", "02/01/2020", "03/01/2020"}), "s0.csv:3: the date is ambiguous"},
           {load_at({"13/01/2020", "01/14/2020"}), "s0.csv:3: column 'time': some dates have the day first"},
           {load_at({"2020-07-15 00:00", "2020-07-15 01:00Z"}), "some have none"},
           {load_at({"2020-07-15", ""}), "s0.csv:3: column 'time': the cell is empty"},
           {load_at({}), "no rows"},
           {"Year,Month,Day,Period,load\n2020,1,1,1,1\n2020,1,1,2,1\n", "how long a period is"},
           {"Year,Month,Day,Period,load\n2021,2,29,1,1\n", "is no date"},
           {"time\n2020-07-15\n", "nothing but the time"},
           {"time,laod\n", "s0.csv:1: column 'laod': unknown column; did you mean 'load'?"},
           {"time,avialable:G9\n", "did you mean 'available:G9'?"},
           {"time,load:15\n", "did you mean 'load:bus:15'?"},
           {"time,status:L520\n", "no unit, line or link 'L520'; did you mean"},
           {"time,load:area:9\n", "no area '9'"},
           {"time,load,LOAD\n", "duplicate of column 2"},
           {"time,load\n2020-07-15,\n", "s0.csv:2: column 'load': the cell is empty"},
           {"time,load\n2020-07-15,inf\n", "must be finite"},
           {"time,status:G1\n2020-07-15,0.5\n", "s0.csv:2: column 'status:G1': a status must be 0 or 1"},
           {"time,available:G9\n2020-07-15,-1\n", "0 or more"}}) {
    EXPECT_THAT(refusal([&] { first_series(bad.input); }), HasSubstr(bad.message)) << bad.input;
  }
}

TEST(SeriesFile, SaysWhenAColumnHasNoEffect) {
  const std::string day = load_at({"2020-07-15"});
  EXPECT_THAT(study_with_series({day, day}).notes, ElementsAre(HasSubstr("s0.csv, column 'load'")));

  InputFolder folder;
  const auto off = folder.write("off.m", read_file_bytes(kExampleCase) + "mpc.gen(9:10, 8) = 0;");
  const auto wind = folder.write("wind.csv", "time,available:G9,available:G10,status:G9\n2020-07-15,1,1,1");
  EXPECT_THAT(read_study({off, {wind}}).notes, ElementsAre(HasSubstr("starts them: G10.")));
}

TEST(SeriesFile, DataInMemoryTakesTheSameRoad) {
  const Network network = read_study({kExampleCase}).network;
  const SeriesTarget target = SeriesColumns(network).resolve("available:G9");
  const TimeAxis axis = even_time_axis({Time(2h), Time(1h)}, {"frame"});
  EXPECT_EQ(described(make_series(target, "wind", axis, {5, 6})), "1970-01-01T01:00:00 1h 6 5");
  EXPECT_THAT(refusal([&] {
                make_series(target, "wind", axis, {5, std::nan("")});
              }),
              HasSubstr("frame: row 2"));
}

TEST(TimeLimits, LeavesOutWhatIsBlank) {
  InputFolder folder;
  const auto limits = [&](const std::string& text) {
    return read_study({.case_path = kExampleCase, .time_limits = folder.write("t.csv", text)}).time_limits;
  };
  const auto table = limits("Line,LTE limit,ste-limit,cooling\nL3,2h,,once\nL1,,0\n");
  ASSERT_EQ(table.size(), 2);
  EXPECT_EQ(std::tie(table[0].line, table[0].lte_limit, table[0].ste_limit, table[0].cooling),
            std::tuple(2, 2h, std::nullopt, kCoolOnce));
  EXPECT_EQ(std::tie(table[1].line, table[1].ste_limit, table[1].cooling), std::tuple(0, 0s, std::nullopt));
  for (const Refused& bad :
       std::vector<Refused>{{"line,coolng\n", "did you mean 'cooling'?"},
                            {"line,cooling\nL99,1h\n", "t.csv:2: the case has no line 'L99'"},
                            {"line,cooling\nL1,1h\nL1,2h\n", "t.csv:3: duplicate row"},
                            {"line,lte_limit\nL1,4\n", "not a duration"}}) {
    EXPECT_THAT(refusal([&] { limits(bad.input); }), HasSubstr(bad.message));
  }
}

/// A two-bus system in the layout of RTS-GMLC. The wind's real-time file is missing.
class RtsFolder : public ::testing::Test {
 protected:
  Study read(const char* part = "", const std::vector<std::string>& forecast = {}) {
    for (const auto& [name, text] : files) folder.write("RTS_Data/" + name, text);
    return read_study({.case_path = folder.path() / part, .forecast = forecast});
  }

  InputFolder folder;
  std::map<std::string, std::string> files = {
      {"SourceData/bus.csv",
       "Bus ID,Bus Name,Bus Type,MW Load,Area,lat,lng\n11,Oak,Ref,30,1.0,40,-30\n12,Elm,PQ,10,1.0,,\n"},
      {"SourceData/branch.csv",
       "UID,From Bus,To Bus,X,Cont Rating,LTE Rating,STE Rating,Tr Ratio\nT,12,11,0.1,50,60,70,1.5\n"},
      {"SourceData/dc_branch.csv", "UID,From Bus,To Bus,MW Load\nD,11,12,25\n"},
      {"SourceData/gen.csv",
       "GEN UID,Bus ID,Unit Type,PMax MW,PMin MW,Ramp Rate MW/Min,Fuel Price "
       "$/MMBTU,Output_pct_1,Output_pct_2,"
       "Output_pct_3,HR_avg_0,HR_incr_1,HR_incr_2,HR_incr_3,VOM\n"
       "gas,11,CT,100,20,3,2,0.5,1,NA,10000,6000,8000,NA,1\nwind,12,WIND,40,0,40,0,0,0,NA,0,0,0,NA,0\n"
       "store,12,STORAGE,5,0,5,0,0,0,NA,0,0,0,NA,0\n"},
      {"SourceData/simulation_objects.csv",
       "Simulation_Parameters,DAY_AHEAD,REAL_TIME\nPeriod_Resolution,3600,300\n"},
      {"SourceData/timeseries_pointers.csv",
       "Simulation,Category,Object,Parameter,Scaling Factor,Data File\n"
       "REAL_TIME,Area,1,MW Load,99,..\\series\\rt_load.csv\nDAY_AHEAD,Area,1,MW Load,99,../series/DA.csv\n"
       "REAL_TIME,Generator,wind,PMax MW,99,../series/RT_wind.csv\nDAY_AHEAD,Generator,wind,PMax "
       "MW,99,../series/DA.csv\n"
       "DAY_AHEAD,Reserve,Spin,Requirement,1,../gone.csv\n"},
      {"Series/RT_Load.csv", "Year,Month,Day,Period,1\n2020,1,1,1,41\n2020,1,1,2,42\n"},
      {"Series/DA.csv", "Year,Month,Day,Period,wind,1\n2020,1,1,1,7,38\n2020,1,1,2,8,39\n"}};
};

TEST_F(RtsFolder, ReadsTheNetwork) {
  const Study study = read();
  const Network& network = study.network;
  EXPECT_TRUE(network.buses[0].reference && network.buses[0].place && !network.buses[1].place);
  EXPECT_DOUBLE_EQ(network.lines[0].reactance, 0.15);
  EXPECT_EQ(network.lines[0].ratings, (Ratings{50, 60, 70}));
  EXPECT_EQ(std::tie(network.links[0].minimum, network.links[0].maximum), std::tuple(-25, 25));
  const Unit& gas = network.units[0];
  EXPECT_EQ(std::tie(gas.minimum, gas.maximum, gas.ramp), std::tuple(20, 100, 3));
  EXPECT_DOUBLE_EQ(gas.cost(20), 20 * 21);
  EXPECT_DOUBLE_EQ(gas.cost(100), 20 * 21 + 30 * 13 + 50 * 17);
  EXPECT_TRUE(network.units[1].renewable);
  EXPECT_FALSE(network.units[2].in_service);
  EXPECT_THAT(study.notes, ElementsAre(HasSubstr("no active power: store."), HasSubstr("missing: DA.csv.")));
  EXPECT_EQ(study.default_length, 24h);
  EXPECT_EQ(study.inputs.size(), files.size());
}

TEST_F(RtsFolder, PrefersRealTimeAndForecastsByDayAhead) {
  for (const char* part : {"", "RTS_Data", "RTS_Data/SourceData/"}) {
    const Study study = read(part, {"day-ahead"});
    ASSERT_EQ(study.series.size(), 2);
    EXPECT_EQ(described(study.series[0]), "2020-01-01T00:00:00 1h 7 8");
    EXPECT_EQ(described(study.series[1]), "2020-01-01T00:00:00 5m 41 42");
    ASSERT_EQ(study.forecast.size(), 1);
    EXPECT_EQ(described(study.forecast[0]), "2020-01-01T00:00:00 1h 38 39");
  }
  EXPECT_THAT(refusal([] { read_study({.case_path = kExampleCase, .forecast = {"day-ahead"}}); }),
              HasSubstr("only an RTS-GMLC"));
}

TEST_F(RtsFolder, ReadsTablesFromAEuropeanSpreadsheet) {
  std::string& units = files["SourceData/gen.csv"];
  units = "\xEF\xBB\xBFUnits\r\n" + replaced(replaced(replaced(units, ",", ";"), ".", ","), "\n", ";\r\n");
  EXPECT_DOUBLE_EQ(read().network.units[0].cost(100), 1660);
}

TEST_F(RtsFolder, NamesWhatIsWrong) {
  const std::array<const char*, 4> faults[] = {
      {"SourceData/branch.csv", "T,12", "T,13", "branch.csv:2: column 'From Bus': the case has no bus '13'"},
      {"SourceData/branch.csv", "LTE Rating", "LTE Ratnig", "branch.csv:1: no column is named 'LTE Rating'"},
      {"SourceData/bus.csv", "12,Elm", "11,Elm", "bus.csv:3: column 'Bus ID': duplicate id"},
      {"SourceData/bus.csv", "1.0,,\n", "1.0,,\nTotal,,,40,2,,\n",
       "bus.csv:4: column 'Bus ID': this is a row of totals"},
      {"SourceData/gen.csv", "8000", "4000", "gen.csv:2: the cost of unit gas is not convex"},
      {"SourceData/gen.csv", "0.5,1", "50,100", "a share of PMax"},
      {"SourceData/gen.csv", "CT", "STEEM", "did you mean 'STEAM'?"},
      {"SourceData/gen.csv", "STORAGE", "PV", "gen.csv:4: unit store has no 'PMax MW' series"},
      {"SourceData/timeseries_pointers.csv", "DA.csv", "DB.csv",
       "pointers.csv:5: the file ../series/DB.csv is missing"},
      {"SourceData/timeseries_pointers.csv", "Area,1", "Area,2", "the case has no area '2'"},
      {"Series/DA.csv", "wind", "wnid", "DA.csv:1: no column is named 'wind'"},
      {"Series/RT_Load.csv", "2,42", "1,42", "RT_Load.csv:3: duplicate time"}};
  for (const auto& [name, from, to, message] : faults) {
    const std::string sound = std::exchange(files[name], replaced(files[name], from, to));
    EXPECT_THAT(refusal([&] { read(); }), HasSubstr(message));
    files[name] = sound;
  }
  EXPECT_THAT(refusal([&] { read("RTS_Data/Series"); }), HasSubstr("no SourceData/bus.csv"));
}

TEST(PublishedData, RtsGmlcCoversItsYear) {
  SKIP_WITHOUT_PUBLIC_DATA("rts-gmlc");
  const Study study = read_study({testing::public_data() / "rts-gmlc"});
  const Network& network = study.network;
  EXPECT_EQ(std::tuple(network.buses.size(), network.lines.size(), network.units.size()),
            std::tuple(73, 120, 158));
  EXPECT_EQ(study.series.size(), 83);
  for (const Series& series : study.series)
    EXPECT_EQ(series.end(), parse_time("2021-01-01")) << series.origin;
  EXPECT_THAT(study.notes, Contains(HasSubstr("212_CSP_1")));
}

TEST(Example, EveryFileIsReadWithoutANote) {
  const std::string folder = REDLINE_SOURCE_DIR "/data/example/";
  const Study study = read_study({kExampleCase,
                                  {folder + "day.csv", folder + "ratings.csv"},
                                  {folder + "forecast.csv"},
                                  folder + "time-limits.csv",
                                  folder + "contingencies.csv"});
  EXPECT_THAT(study.notes, ElementsAre());
  for (const Series& series : study.series) EXPECT_EQ(series.end() - series.start, 24h);
  for (const Bus& bus : study.network.buses) EXPECT_TRUE(bus.place && !bus.name.empty());
}

}  // namespace
}  // namespace redline::io

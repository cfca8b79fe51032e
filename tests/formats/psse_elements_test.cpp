// The RAW reader: what becomes of each kind of element.
#include <cmath>
#include <numbers>

#include "formats/raw_files.hpp"

namespace redline::io::psse {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

constexpr double kRawDegree = std::numbers::pi / 180;

std::string empty_fields(int count) { return std::string(count + 1, ','); }

TEST(RawLoads, AddUpAtTheStoredVoltageLessTheirOwnGeneration) {
  const RawText raw{.version = 34,
                    .loads =
                        "3,'1',1,1,1,10,1,20,2,100,-30\n3,'2',0,1,1,500\n"
                        "2,'1',1,1,1,50,9,,,,,,,,20,4,1\n2,'2',1,1,1,5,0,,,,,,,,20,4,0\n"};
  const Network network = network_of(raw);
  EXPECT_DOUBLE_EQ(network.buses[2].demand, 10 + 18 + 81);
  EXPECT_DOUBLE_EQ(network.buses[2].reactive_demand, 1 + 1.8 + 24.3);
  EXPECT_EQ(network.buses[1].demand, 35);
  EXPECT_EQ(network.buses[1].reactive_demand, 5);
  EXPECT_THAT(notes_of(raw.text()), HasSubstr("at the file's voltages: 3-1."));
}

TEST(RawShunts, FixedSwitchedAndOfLinesAddUp) {
  const Network network =
      network_of({.shunts = "1,'1',1,2,30\n1,'2',0,9,9\n",
                  .branches = "1,2,'1',0,0.1,0.5,,,,0.01,-0.2,0,-0.1\n1,2,'2',0,0.1,0.5,,,,0,-0.1,0,-0.1\n"
                              "1,2,'3',0,0.1,0.5,,,,1,1,0,0,0\n",
                  .switched_shunts = "1,1,0,1,1.1,0.9,0,100,'',7\n1,1,0,0,1.1,0.9,0,100,'',9\n"});
  EXPECT_DOUBLE_EQ(network.buses[0].shunt, 3);
  EXPECT_DOUBLE_EQ(network.buses[0].reactive_shunt, 30 - 20 + 7);
  EXPECT_DOUBLE_EQ(network.buses[1].reactive_shunt, -10);
  EXPECT_DOUBLE_EQ(network.lines[0].charging, 0.5);
  EXPECT_DOUBLE_EQ(network.lines[1].charging, 0.3);
  EXPECT_FALSE(network.lines[2].in_service);
}

TEST(RawBuses, AnIsolatedOneTakesAllWithIt) {
  const RawText raw{.buses = "1\n2,'B',1,4\n3\n",
                    .loads = "2,1,1,1,1,50\n",
                    .shunts = "2,1,1,5\n",
                    .machines = "2\n",
                    .branches = "1,2,1,0,0.1\n",
                    .transformers = "1,2,3\n0,1,,0,1,,0,1\n\n\n\n",
                    .two_terminal = "'D',1,0,10,100\n1\n2\n"};
  const Network network = network_of(raw);
  EXPECT_EQ(network.buses[1].demand + network.buses[1].shunt, 0);
  EXPECT_FALSE(network.units[0].in_service || network.lines[0].in_service || network.lines[2].in_service ||
               network.links[0].in_service);
  EXPECT_TRUE(network.lines[1].in_service && network.lines[3].in_service);
  EXPECT_THAT(notes_of(raw.text()), HasSubstr("all that touches them: 2."));
}

TEST(RawMachines, HaveTheirFieldsWhereTheVersionPutsThem) {
  for (const int version : {32, 33, 34, 35}) {
    const std::string extra = version == 35 ? "0," : "";
    const Unit unit =
        network_of(
            {.version = version,
             .machines = fmt::format(
                 "2,'G ',40,5,30,-20,1.03,0,{0}100,0,1,0,0,1,0,100,90,10,{0}1,1,0,1,0,1,0,1,2,0.8\n", extra)})
            .units.at(0);
    EXPECT_EQ(std::tuple(unit.id, unit.bus, unit.set_point, unit.minimum, unit.maximum, unit.in_service),
              std::tuple("2-G", 1, 40.0, 10.0, 90.0, false));
    EXPECT_EQ(unit.reactive.voltage, 1.03);
    EXPECT_DOUBLE_EQ(unit.reactive.maximum, 30);
    EXPECT_DOUBLE_EQ(unit.reactive.minimum, -30);
  }
}

TEST(RawMachines, HoldAVoltageOnlyWithAReactiveRange) {
  const std::string to_mode = empty_fields(18);
  const RawText raw{.machines = "2,1,40,5,30,-20,1.03,0" + to_mode + "3,-0.8\n2,2,40,5,30,-20,1.03,0" +
                                to_mode + "4\n" +
                                "2,3,40,5,30,-20,1.03,3\n2,4,40,5,30,-20,1.03,1\n3,1,40,5,30,-20,1.03\n"};
  const std::vector<Unit> units = network_of(raw).units;
  EXPECT_DOUBLE_EQ(units[0].reactive.set_point, -30);
  EXPECT_EQ(units[1].reactive.maximum, 5);
  EXPECT_FALSE(units[0].reactive.voltage || units[1].reactive.voltage || units[4].reactive.voltage);
  EXPECT_EQ(units[2].reactive.voltage, 1.05);  // its own bus's, for it regulates bus 3
  EXPECT_EQ(units[3].reactive.voltage, 1.03);  // the swing bus cannot be regulated from afar
  EXPECT_THAT(raw_from(raw.text()).ac_notes, ElementsAre(HasSubstr("in the file: 2-3.")));
  EXPECT_THAT(notes_of(raw.text()), HasSubstr("hold no voltage: 3-1."));
}

TEST(RawMachines, LimitsThatWereNeverSetAreNamed) {
  const RawText raw{.machines = "1\n1,2,-30\n1,3,0,0,-1,1" + empty_fields(10) + "20,50\n"};
  const Network network = network_of(raw);
  EXPECT_EQ(std::tuple(network.units[0].minimum, network.units[0].maximum), std::tuple(0.0, 9999.0));
  EXPECT_EQ(network.units[1].minimum, -30);
  EXPECT_EQ(network.units[2].minimum, 20);
  EXPECT_THAT(raw_from(raw.text()).dispatch_notes,
              ElementsAre(HasSubstr("pmax: 1-1, 1-2."), HasSubstr("less: 1-1, 1-2."),
                          HasSubstr("lowered to it: 1-3.")));
  EXPECT_THAT(network.ac_faults.at(0).message,
              HasSubstr("c.raw:12: generator data: unit 1-3: its reactive minimum"));
}

TEST(RawRatings, AreChosenAndRepaired) {
  const RawText raw{.version = 34,
                    .branches = "1,2,1,0,0.1,0,'NAME',10,20,30,40,0,0,0,0,0,0,0,120\n",
                    .switches = "2,3,'@1',,5,0,0,0,0,0,0,0,0,0,0,0,0\n",
                    .transformers = "1,3\n0,0.1\n1,0,0,7,9,8,70\n\n"};
  const Network network = network_of(raw);
  EXPECT_EQ(network.lines[0].ratings, (Ratings{10, 20, 30}));
  EXPECT_EQ(std::tuple(network.lines[1].id, network.lines[1].reactance, network.lines[1].in_service),
            std::tuple("2-3-@1", 1e-4, false));
  EXPECT_EQ(network.lines[1].ratings, (Ratings{5, 5, 5}));
  EXPECT_EQ(network.lines[2].ratings, (Ratings{7, 8, 8}));
  EXPECT_THAT(notes_of(raw.text()), HasSubstr("the file's others: 4, 12."));
  EXPECT_EQ(raw_from(raw.text(), {4, 4, 12}).network.lines[0].ratings, (Ratings{40, 40, 120}));
  EXPECT_THAT(testing::refusal([] {
                raw_from(RawText().text(), {1, 2, 4});
              }),
              HasSubstr("version 33 has the ratings 1 to 3"));
}

TEST(RawIds, ThatClashAreNumbered) {
  const RawText raw{.machines = "1,'2-1'\n",
                    .branches = "1,2,1,0,1\n1,2,'1#3',0,1\n1,2,' 1',0,1\n2,1,1,0,1\n",
                    .transformers = "1,2,3\n0,1,,0,1,,0,1\n\n\n\n1,2,3\n0,1,,0,1,,0,1\n\n\n\n",
                    .two_terminal = "'A, B'\n1\n2\n"};
  const Network network = network_of(raw);
  std::vector<std::string> ids;
  for (const Line& line : network.lines) ids.push_back(line.id);
  EXPECT_EQ(
      joined(ids, " "),
      "1-2-1#2 1-2-1#3 1-2-1#4 2-1-1 1-2-3-1/1 1-2-3-1/2 1-2-3-1/3 1-2-3-1#2/1 1-2-3-1#2/2 1-2-3-1#2/3");
  EXPECT_EQ(network.links[0].id, "DC-A_ B");
  EXPECT_THAT(notes_of(raw.text()), HasSubstr("called: 1-2-1#2, 1-2-1#4, 1-2-3-1#2."));
}

/// One transformer of 200 MVA, 220 kV to 110 kV, set to 241.5 kV and 112.7 kV, in each way of writing it.
TEST(RawTransformers, AreTheSameInEveryUnitCode) {
  const std::array<std::string, 3> ratios = {"1.05,220,10\n0.98,110\n", "241.5,220,10\n112.7,110\n",
                                             fmt::format("{},220,10\n{},110\n", 241.5 / 220, 112.7 / 110)};
  const std::array<std::string, 3> impedances = {"0.015,0.02,200\n", "0.03,0.04,200\n", "6e6,0.05,200\n"};
  const double to_bus_base = std::pow(230.0 / 220, 2);
  const std::array<std::string, 2> magnetising = {
      fmt::format("{},{}", 0.006 * to_bus_base, -0.008 * to_bus_base), "6e5,0.005"};
  for (int code = 0; code < 18; ++code) {
    const int cw = code % 3, cz = code / 3 % 3, cm = code / 9;
    const Network network = network_of(
        {.transformers = fmt::format("1,2,0,'T',{},{},{},{}\n", cw + 1, cz + 1, cm + 1, magnetising[cm]) +
                         impedances[cz] + ratios[cw]});
    const Line& line = network.lines.at(0);
    SCOPED_TRACE(code);
    EXPECT_NEAR(line.tap, 1.05 / 0.98, 1e-14);
    EXPECT_NEAR(line.resistance, 0.015 * 0.98 * 0.98, 1e-14);
    EXPECT_NEAR(line.reactance, 0.02 * 1.05 * 0.98, 1e-14);
    EXPECT_NEAR(line.shift, 10 * kRawDegree, 1e-14);
    EXPECT_NEAR(network.buses[0].shunt, 0.6 * to_bus_base, 1e-12);
    EXPECT_NEAR(network.buses[0].reactive_shunt, -0.8 * to_bus_base, 1e-12);
  }
}

TEST(RawTransformers, ZerosStandForDefaults) {
  const RawText raw{.transformers = "1,2,0,'1',0\n0,0.1\n0\n1\n1,2,0,'2',2\n0,0.1\n,,,,,,,,,,,,,9\n\n"};
  for (const Line& line : network_of(raw).lines)
    EXPECT_EQ(std::tuple(line.tap, line.reactance), std::tuple(1.0, 0.1));
  EXPECT_THAT(raw_from(raw.text()).notes,
              ElementsAre(HasSubstr("CM of 0"), HasSubstr("ratio of 0"), HasSubstr("table is missing")));
}

TEST(RawTransformers, ThreeWindingsMeetInAStar) {
  const std::array<std::string, 5> in_service = {"000", "111", "101", "110", "011"};
  for (int status = 0; status < 5; ++status) {
    const Network network =
        network_of({.transformers = fmt::format("2,1,3,'T',1,2,1,0,-0.01,2,'NAME',{}\n", status) +
                                    "0.02,0.2,200,0,0.1,50,0.01,0.3,100,1.01,-5\n1.1\n\n1,0,30,40\n"});
    std::string found;
    for (const Line& line : network.lines) found += line.in_service ? "1" : "0";
    EXPECT_EQ(found, in_service[status]);
    EXPECT_EQ(network.buses[1].reactive_shunt, found[0] == '1' ? -1 : 0);
    const Bus& star = network.buses.at(3);
    EXPECT_EQ(std::tuple(star.id, star.area, star.voltage, star.angle),
              std::tuple("2-1-3-T", "7", 1.01, -5 * kRawDegree));
    const Line& third = network.lines[2];
    EXPECT_EQ(std::tuple(third.id, third.from, third.to, third.shift, third.ratings.normal),
              std::tuple("2-1-3-T/3", 2, 3, 30 * kRawDegree, 40.0));
    EXPECT_DOUBLE_EQ(network.lines[0].reactance, 0.1 * 1.1);
    EXPECT_DOUBLE_EQ(network.lines[0].resistance, 0.01);
    EXPECT_EQ(network.lines[1].reactance, 0);  // 0.1 + 0.2 - 0.3, which rounding misses
    EXPECT_DOUBLE_EQ(third.reactance, 0.2);
  }
}

TEST(RawTransformers, AreCorrectedByRatioOrByAngle) {
  const auto with = [](const char* winding) {
    return network_of({.transformers = fmt::format("1,2\n0,0.1\n{}\n\n", winding),
                       .tables = "1,0.9,2,1.1,4,0,0\n2,-20,3,0,1,20,5\n"})
        .lines.at(0);
  };
  EXPECT_DOUBLE_EQ(with("1,0,10,,,,1,,,,,,,1").reactance, 0.3);
  EXPECT_DOUBLE_EQ(with("0.5,0,0,,,,1,,,,,,,1").reactance, 0.1);
  EXPECT_DOUBLE_EQ(with("1,0,5,,,,0,,,,,,,2").reactance, 0.2);
  EXPECT_DOUBLE_EQ(with("1,0,45,,,,3,,,,,,,2").reactance, 0.5);
}

TEST(RawTransformers, LaterTablesAreComplexAndMayCorrectThePairs) {
  const std::string tables =
      "1,0.5,1,0,0.55,1,0,0.6,1,0,0.65,1,0,0.7,1,0,0.8,1,0\n0.9,2,-1,1.1,2,-1,0,0,0\n2,1,1,0\n";
  const auto with = [&](int version, int code) {
    return network_of({.version = version,
                       .transformers = fmt::format("1,2,3{}{}\n0,0.2,,0,0.2,,0,0.2\n1{}1\n\n\n",
                                                   empty_fields(18), code, empty_fields(version - 13)),
                       .tables = tables})
        .lines;
  };
  for (const int version : {34, 35}) {
    EXPECT_DOUBLE_EQ(with(version, 0)[0].reactance, 0.2);
    EXPECT_DOUBLE_EQ(with(version, 0)[0].resistance, 0.1);
    EXPECT_DOUBLE_EQ(with(version, 0)[2].reactance, 0.1);
  }
  EXPECT_EQ(with(35, 1)[2].reactance, 0);
}

/// Only the second winding is adjustable. At its ratio the first table gives 4, and at its angle the
/// second 3.
TEST(RawTransformers, PairsAreCorrectedAtTheSettingOfTheAdjustableWinding) {
  for (const int version : {34, 35}) {
    const std::string to_table = empty_fields(version - 13);
    const std::vector<Line> lines =
        network_of(
            {.version = version,
             .transformers = fmt::format("1,2,3{0}1\n0,0.1,,0,0.5,,0,0.1\n1{1}1\n1.1,0,10{2}-1\n1{1}2\n",
                                         empty_fields(18), to_table, empty_fields(12)),
             .tables = "1,1,1,0,1.1,4,0,0,0,0\n2,0,1,0,10,3,0,0,0,0\n"})
            .lines;
    EXPECT_NEAR(lines.at(0).reactance, (0.4 + 0.3 - 0.5) / 2, 1e-14);
    EXPECT_NEAR(lines.at(2).reactance, (0.3 + 0.5 - 0.4) / 2, 1e-14);
  }
}

/// 2 kA, with 500 kV at the inverter and 10 ohms of line, ordered in each way. The rectifier's RC loses
/// nothing.
TEST(RawDcLines, ATwoTerminalOneIsSolvedAtItsSchedule) {
  for (const char* order : {"1,10,1040,500", "1,10,-1000,500", "2,10,2000,500", "1,10,1040,520,0,10"}) {
    const Link link =
        network_of({.two_terminal = fmt::format("7,{}\n1,2,20,20,0.5\n2,2,40,5,0,10,230,0.9\n", order)})
            .links.at(0);
    EXPECT_EQ(std::tuple(link.id, link.minimum, link.maximum), std::tuple("DC-7", 0.0, link.set_point));
    EXPECT_NEAR(link.set_point, 1040, 1e-9);
    EXPECT_NEAR(link.set_point * (1 - link.loss_factor), 1000, 1e-9);
    EXPECT_NEAR(link.from_reactive.set_point, -1040 * std::tan(20 * kRawDegree), 1e-9);
    // The power factor is close to the DC voltage over what the bridges give with no delay and no overlap.
    const double ideal = 2 * 3 * std::numbers::sqrt2 / std::numbers::pi * 1.05 * 230 * 0.9;
    EXPECT_NEAR(link.to_reactive.set_point, -1000 * std::tan(std::acos(500 / ideal)), 10);
  }
  const Link blocked = network_of({.two_terminal = "'0',0,10,1000,500\n1\n2\n"}).links.at(0);
  EXPECT_EQ(std::tuple(blocked.id, blocked.in_service, blocked.maximum), std::tuple("DC-0", false, 0.0));
}

/// 1 kA from 200 kV through 4 ohms, with 3 MW lost at the sending end and 2 MW at the other.
TEST(RawDcLines, AVscOneRunsBothWaysWithTheLossOfItsSchedule) {
  const std::string sender = "1,1,1,200,1.02,1000,2,0,300,0,1,50,-40\n",
                    receiver = "2,2,2,194,0.8,100,0,2000,0,1000\n";
  const Link link = network_of({.vsc = "'V',1,4\n" + sender + receiver}).links.at(0);
  EXPECT_NEAR(link.set_point, 203, 1e-9);
  EXPECT_NEAR(link.fixed_loss, 9, 1e-9);
  EXPECT_DOUBLE_EQ(link.maximum, std::numbers::sqrt3 * 115);
  EXPECT_EQ(link.minimum, -link.maximum);
  EXPECT_EQ(std::tuple(link.from_reactive.minimum, link.from_reactive.maximum, link.from_reactive.voltage),
            std::tuple(-40.0, 50.0, 1.02));
  EXPECT_DOUBLE_EQ(link.to_reactive.set_point, 194 * 0.75);
  const Link turned = network_of({.vsc = "'V',1,4\n" + receiver + sender}).links.at(0);
  EXPECT_NEAR(turned.set_point - turned.fixed_loss, -203, 1e-9);
  for (const std::string& unsolved : {std::string("'V',1,4\n1,2\n"), "'',1,400\n" + sender}) {
    const RawText raw{.vsc = unsolved + receiver};
    EXPECT_EQ(network_of(raw).links.at(0).set_point, 0);
    EXPECT_THAT(notes_of(raw.text()), HasSubstr("idle in a power flow"));
  }
  EXPECT_FALSE(network_of({.vsc = "'V',1,4\n1,0\n" + receiver}).links.at(0).in_service);
}

}  // namespace
}  // namespace redline::io::psse

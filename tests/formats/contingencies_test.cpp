#include <fmt/core.h>

#include "formats/contingencies/read_contingencies.hpp"
#include "formats/text/text.hpp"
#include "redline/io/read_study.hpp"
#include "support/input_files.hpp"

namespace redline::testing {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

/// Each contingency as text, the single lines first.
std::vector<std::string> spelt_out(const Study& study) {
  const Network& network = study.network;
  std::vector<std::string> all;
  all.reserve(study.contingencies.size());
  for (const int line : study.contingencies) all.push_back(network.lines[line].id);
  for (const auto& [id, lines, links, stores, units, loads, line_changes] : study.named_contingencies) {
    std::string& text = all.emplace_back(id + ":");
    for (const int line : lines) text += " " + network.lines[line].id;
    for (const int link : links) text += " " + network.links[link].id;
    for (const int store : stores) text += " " + network.stores[store].id;
    for (const auto& [unit, share] : units) text += fmt::format(" {}*{:g}", network.units[unit].id, share);
    for (const auto& [bus, factor, added] : loads)
      text += fmt::format(" load{}*{:g}{:+g}", network.buses[bus].id, factor, added + 0.0);
    for (const auto& [line, factor, ratings] : line_changes) {
      text += fmt::format(" {}*{:g}", network.lines[line].id, factor);
      if (ratings) text += fmt::format("[{:g} {:g} {:g}]", ratings->normal, ratings->lte, ratings->ste);
    }
  }
  return all;
}

/// Two areas of two buses. L1 and L2 are in parallel, L5 and G4 are out of service, and G3 is a load.
class ContingencyLists : public ::testing::Test {
 protected:
  StudyFiles files() {
    return {.case_path = folder.write("case.m", case_text),
            .storage = folder.write("s.csv", "store,bus,charge_limit,discharge_limit,max_energy\n" + stores)};
  }
  Study read(const std::string& text, const char* name = "c") {
    StudyFiles with_list = files();
    with_list.contingencies = folder.write(name, text);
    return read_study(with_list);
  }
  Study changes(const std::string& rows) {
    return read("function chgtab = contab\ndefine_constants;\nchgtab = [" + rows + "];");
  }
  Study events(const std::string& lines) {
    return read("CONTINGENCY A\n" + lines + "\nEND\n" + kOneMore, "c.con");
  }

  static constexpr const char* kOneMore = "CONTINGENCY L3\nOPEN LINE FROM BUS 2 TO BUS 3\nEND\nEND\n";
  InputFolder folder;
  std::string stores = "CELL,4,1,1,1\n";
  std::string case_text = R"(function mpc = small
    mpc.version = '2'; mpc.baseMVA = 100;
    mpc.bus = [1 3 0 0 0 0 1 1 0 230 1 1.1 0.9; 2 1 40 0 0 0 1 1 0 230 1 1.1 0.9
               3 1 60 0 2 0 2 1 0 230 1 1.1 0.9; 4 1 20 0 0 0 2 1 0 230 1 1.1 0.9];
    mpc.bus_name = {'North Hill'; 'Twin'; 'Twin'; 'ABCDEFGHIJKL'};
    mpc.gen = [1 0 0 0 0 1 100 1 200 0 0 0 0 0 0 0 0 0 0 0 0; 1 0 0 0 0 1 100 1 50 0 0 0 0 0 0 0 0 0 0 0 0
               4 0 0 0 0 1 100 1 0 -20 0 0 0 0 0 0 0 0 0 0 0; 3 0 0 0 0 1 100 0 50 0 0 0 0 0 0 0 0 0 0 0 0];
    mpc.gencost = [2 0 0 2 10 0; 2 0 0 2 20 0; 2 0 0 2 30 0; 2 0 0 2 40 0];
    mpc.branch = [1 2 0 0.1 0 100 110 120 0 0 1 0 0; 2 1 0 0.1 0 100 100 100 1 0 1 0 0
                  2 3 0 0.2 0 80 90 100 0 0 1 0 0;   3 4 0 0.1 0 0 0 0 0.5 0 1 0 0
                  1 4 0 0.1 0 0 0 0 0 0 0 0 0];
    mpc.dcline = [1 4 1 0 0 0 0 1 1 0 20 0 0 0 0 0 0];
  )";
};

TEST_F(ContingencyLists, SingleLinesComeInManyForms) {
  for (const char* text :
       {"# worst\nL4\n\nl2\nL4", "L4, L2", "Storm plan\nwhy;Line\nstorm;L4\n;L2", "contingency\nL4\nL2"})
    EXPECT_THAT(spelt_out(read(text)), ElementsAre("L4", "L2")) << text;
}

TEST_F(ContingencyLists, IdsMayBeOfAnyKindAndSeveralAtOnce) {
  EXPECT_THAT(spelt_out(read("g2\nL3 + l1+DC1+CELL\nL2\nG2\nDC1+CELL+L1+L3")),
              ElementsAre("L2", "G2: G2*1", "L3+L1+DC1+CELL: L1 L3 DC1 CELL"));
  EXPECT_THAT(spelt_out(read("Element;Contingency\nL1;tower\nG1;L3\nL2+G2;Tower\nL4;spur\nL2;L2")),
              ElementsAre("L2", "tower: L1 L2 G2*1", "L3#2: G1*1", "spur: L4"));
  EXPECT_THAT(spelt_out(read("contingency,line,unit\nopen bus 1,L1,G1\nopen bus 1,L2,")),
              ElementsAre("open bus 1: L1 L2 G1*1"));
}

TEST_F(ContingencyLists, AnIdMayHoldAPlus) {
  stores = "A+B,4,1,1,1\nA,4,1,1,1\nB+L1,4,1,1,1\n";
  EXPECT_THAT(spelt_out(read("A+B\nL2+A+B+G1")), ElementsAre("A+B: A+B", "L2+A+B+G1: L2 A+B G1*1"));
  EXPECT_THAT(refusal([&] { read("A+B+L1"); }), HasSubstr("c:1: 'A+B+L1' can be cut into ids in two ways"));
}

TEST_F(ContingencyLists, FaultsAreNamedWithTheirLines) {
  for (const Refused& bad : std::vector<Refused>{
           {"L1\nL11\n", "c:2: the case has no line 'L11'"},
           {"L1+CELLS", "c:1: the case has no store 'CELLS'; did you mean 'CELL'?"},
           {"L1+", "an id is missing"},
           {"L1\nL2,L3\n", "one id a row"},
           {"line\n", "no outage"},
           {"contingency,element\na,L1\n,L2", "c:3: the row has no name"},
           {"CONTINGENCY A\nOPEN BUS 1\nCONTINGENCY B\nEND", "c:1: this block has no END"},
           {"CONTINGENCY A\nOPEM BUS 1\nEND", "c:2: expected an event"},
           {"CONTINGENCY A\nOPEN LINE FROM BUS 1 TO BUS 2 CKT 1 2\nEND", "c:2: expected the end of the line"},
           {"CONTINGENCY A\nSET BUS 2 LOAD TO ten MW\nEND", "c:2: expected a number, but found 'ten'"},
           {"CONTINGENCY A\nOPEN BUS 9\nEND", "do not fit the case: A (line 2: no bus '9')"}})
    EXPECT_THAT(refusal([&] { read(bad.input); }), HasSubstr(bad.message));
  for (const Refused& bad : std::vector<Refused>{
           {"1 0 CT_TBRCH 6 BR_STATUS CT_REP 0", "c:3: chgtab row 1: the case has no branch 6"},
           {"1 0 CT_TAREAGEN 3 PMAX CT_REP 0", "no area 3"},
           {"1 0 CT_TGEN 1 PG CT_REP 0", "cannot change column 2 of gen"},
           {"1 0 11 1 1 1 0", "CT_TABLE is 11"},
           {"1 0 CT_TBRCH 1 RATE_A CT_ADD -101", "a rating of L1 becomes -1"}})
    EXPECT_THAT(refusal([&] { changes(bad.input); }), HasSubstr(bad.message));
}

struct Meaning {
  const char* input;
  const char* meaning;
};

TEST_F(ContingencyLists, ChangeTablesMeanWhatMatpowerMakesOfThem) {
  for (const auto& [rows, meaning] : std::vector<Meaning>{
           {"7 0 CT_TBRCH 4 BR_STATUS CT_REP 0", "L4"},
           {"7 0 CT_TBRCH 1 BR_STATUS CT_ADD -1; 7 0 CT_TGEN 2 GEN_STATUS CT_REL 0", "7: L1 G2*1"},
           {"7 0 CT_TAREABRCH 2 BR_STATUS CT_REP 0; 7 0 CT_TBRCH 4 BR_STATUS CT_REP 1", "7: L3 L5"},
           {"7 0 CT_TAREAGEN 1 PMAX CT_REP 40", "7: G1*0.8 G2*0.2"},
           {"7 0 CT_TGEN 1 PMAX CT_REL 0.5; 7 0 CT_TGEN 1 PMAX CT_ADD -50", "7: G1*0.75"},
           {"7 0 CT_TGEN 3 PMIN CT_REP -5", "7: G3*0.75"},
           {"7 0 CT_TBUS 2 PD CT_ADD 5; 7 0 CT_TBUS 2 PD CT_REL 2; 7 0 CT_TBUS 3 PD CT_REP 9",
            "7: load2*2+10 load3*0+9"},
           {"7 0 CT_TAREABUS 2 PD CT_ADD 5", "7: load3*1+5 load4*1+5"},
           {"7 0 CT_TLOAD 4 CT_LOAD_ALL_P CT_REL 0.5", "7: G3*0.5 load4*0.5+0"},
           {"7 0 CT_TLOAD 0 -CT_LOAD_DIS_PQ CT_REL 0", "7: G3*1"},
           {"7 0 CT_TAREALOAD 2 CT_LOAD_FIX_P CT_ADD 8", "7: load3*1+6 load4*1+2"},
           {"7 0 CT_TAREALOAD 2 CT_LOAD_ALL_PQ CT_REP 50", "7: G3*0.5 load3*0+30 load4*0+10"},
           {"7 0 CT_TBRCH 3 BR_X CT_REP 0.5; 7 0 CT_TBRCH 4 TAP CT_REP 0", "7: L3*2.5 L4*2"},
           {"7 0 CT_TBRCH 0 TAP CT_REL 1.1", "7: L2*1.1 L4*1.1"},  // a tap of 0 is none, and stays so
           {"7 0 CT_TBRCH 2 RATE_A CT_REL 0.5; 7 0 CT_TBRCH 4 RATE_A CT_REP 7",
            "7: L2*1[50 100 100] L4*1[7 7 7]"}})
    EXPECT_THAT(spelt_out(changes(rows)), ElementsAre(meaning)) << rows;
}

TEST_F(ContingencyLists, WhatAChangeTableCannotSayIsNeverHalfApplied) {
  for (const auto& [row, cause] :
       std::vector<Meaning>{{"CT_TBRCH 5 BR_STATUS CT_REP 1", "close a line: 2 (L5)"},
                            {"CT_TBRCH 3 SHIFT CT_ADD 1", "phase shift: 2 (L3)"},
                            {"CT_TBRCH 3 BR_X CT_REP 0", "to or from 0"},
                            {"CT_TGEN 4 GEN_STATUS CT_REP 1", "start a unit: 2 (G4)"},
                            {"CT_TGEN 1 APF CT_REP 1", "participation factor"},
                            {"CT_TBUS 3 GS CT_REL 2", "conductance: 2 (bus 3)"},
                            {"CT_TLOAD 1 CT_LOAD_ALL_P CT_ADD 5", "a load of 0"}}) {
    const Study study = changes(
        fmt::format("1 0 CT_TBRCH 1 BR_STATUS CT_REP 0; 2 0 CT_TBRCH 2 BR_STATUS CT_REP 0; 2 0 {}", row));
    EXPECT_THAT(spelt_out(study), ElementsAre("L1")) << row;
    EXPECT_THAT(study.notes, Contains(HasSubstr(cause)));
  }
  const Study study = changes(
      "1 0 CT_TGENCOST 1 CT_MODCOST_F CT_REL 2; 2 0 CT_TBUS 0 VMAX CT_REP 1; 2 0 CT_TGEN 1 GEN_STATUS CT_REP "
      "0");
  EXPECT_THAT(spelt_out(study), ElementsAre("2: G1*1"));
  EXPECT_THAT(study.notes, Contains(HasSubstr("passed over: costs, voltage limits.")));
  EXPECT_THAT(study.notes, Contains(HasSubstr("nothing that bears on the flows: 1.")));
}

TEST_F(ContingencyLists, PsseEventsFindTheirElementsByBusAndOrder) {
  for (const auto& [lines, meaning] : std::vector<Meaning>{
           {"disconnect\u00A0branch from bus 2 to bus 1/ the first", "A: L1"},
           {"TRIP LINE FROM BUS 'NORTH HILL  230.00' TO 2 CKT '2 ' ! why\nCOM it's the second", "A: L2"},
           {"Open Bus 'ABCDEFGHIJKL230.00'", "A: L4 L5 DC1 CELL G3*1 load4*0+0"},
           {"REMOVE UNIT 2 FROM BUS 1\nBLOCK TWOTERMDC 1\nREMOVE SWSHUNT FROM BUS 3", "A: DC1 G2*1"},
           {"REMOVE LOAD 1 FROM BUS 2\nINCREASE BUS 3 LOAD BY 10%", "A: load2*0+0 load3*1.1+0"},
           {"SET BUS 2 LOAD TO 7 MW\nCHANGE BUS 3 LOAD BY -5 MW", "A: load2*0+7 load3*1-5"},
           {"MOVE 5 MW LOAD FROM BUS 2 TO BUS 3", "A: load2*1-5 load3*1+5"},
           {"DECREASE BUS 1 GENERATION BY 25 PERCENT", "A: G1*0.25 G2*0.25"},
           {"SET BUS 1 GENERATION TO 30 MW\nREMOVE LOAD FROM BUS 1", "A: G1*1 G2*1 load1*0-30"},
           {"REDUCE BUS 1 GENERATION BY 30 MW", "A: G1*0 G2*0 load1*1+30"}})
    EXPECT_THAT(spelt_out(events(lines)), ElementsAre("L3", meaning)) << lines;
  EXPECT_THAT(
      spelt_out(read("/PSS(R)E 35\r\nCOM\r\nCONTINGENCY 'O'~1 P1/2' / x\r\n OPEN BUS 2\r\nEND\r\n"
                     "CONTINGENCY a/b\nREMOVE LOAD FROM BUS 2\nEND\nCONTINGENCY a/b\nTRIP DCLINE 1\nEND")),
      ElementsAre("O'~1 P1/2: L1 L2 L3 load2*0+0", "a/b: load2*0+0", "a/b#2: DC1"));
}

TEST_F(ContingencyLists, PsseEventsThatCannotBeAppliedRuleOutTheirContingency) {
  for (const auto& [line, cause] : std::vector<Meaning>{
           {"CLOSE BRANCH FROM BUS 1 TO BUS 4", "into service: A (line 3)"},
           {"OPEN LINE FROM BUS 1 TO BUS 2 CKT 3", "(line 3: no circuit '3' from 1 to 2)"},
           {"OPEN BUS 'TWIN 230'", "several buses are called 'twin'"},
           {"REMOVE SHUNT 1 FROM BUS 3", "conductance"},
           {"INCREASE BUS 1 GENERATION BY 5 PERCENT", "raise generation"},
           {"MOVE 50 PERCENT LOAD FROM BUS 2 TO BUS 3", "they move"},
           {"REMOVE MACHINE 1 FROM BUS 1 DISPATCH\nBUS 3 100\nEND", "DISPATCH of their own"}}) {
    const Study study = events(std::string("REMOVE UNIT 1 FROM BUS 1\n") + line);
    EXPECT_THAT(spelt_out(study), ElementsAre("L3")) << line;
    EXPECT_THAT(study.notes, Contains(HasSubstr(cause)));
  }
}

TEST_F(ContingencyLists, PsseRulesStandForMany) {
  for (const auto& [rules, meaning] : std::vector<Meaning>{
           {"SINGLE BRANCH IN AREA 1\nSINGLE MACHINE IN AREA 2", "L1, L2, G3: G3*1"},
           {"SINGLE TIE FROM AREA 2\nSINGLE TIE FROM AREA 1\nEND", "L3"},
           {"DOUBLE UNIT IN AREA 1\nDOUBLE LINE IN AREA 1", "G1+G2: G1*1 G2*1, L1+L2: L1 L2"},
           {"BUSDOUBLE BRANCH IN SUBSYSTEM 'X'\nSKIP\n2 TO 1 CKT 2\nEND\nEND", "L1+L3: L1 L3, L3+L4: L3 L4"}})
    EXPECT_EQ(io::joined(spelt_out(read(rules)), ", "), meaning);
  const Study study = read("SINGLE BRANCH IN SUBSYSTEM 'WEST'\nSINGLE TIE FROM SUBSYSTEM 'WEST'\nEND");
  EXPECT_THAT(spelt_out(study), ElementsAre("L1", "L2", "L3", "L4"));
  EXPECT_THAT(study.notes, Contains(HasSubstr("the whole case stands in for 'WEST'")));
  EXPECT_THAT(study.notes, Contains(HasSubstr("anything but an AREA: automatic ones (line 2)")));
}

TEST(ContingencyFiles, OnARawCaseTheIdsAreTheFilesOwn) {
  Study study;
  study.network = {.buses = {{"1", 30}, {"2"}, {"3"}, {"3-1-2-T"}},
                   .lines = {{"2-1-B", 1, 0},
                             {"1-2-1", 0, 1},
                             {"3-1-2-T/1", 2, 3},
                             {"3-1-2-T/2", 0, 3},
                             {"3-1-2-T/3", 1, 3}},
                   .units = {{"2-G", 1}, {"2-1", 1}},
                   .links = {{"DC-SEA CABLE", 0, 2}}};
  const io::CaseDetails details{.loads = {{0, {"1", 10}}, {0, {"B", 20}}}};
  const auto read = [&](const std::string& text) {
    io::read_contingency_file({"c.con", text}, details, study);
    return io::joined(spelt_out(study), ", ");
  };
  for (const auto& [lines, meaning] : std::vector<Meaning>{
           {"OPEN LINE FROM BUS 2 TO BUS 1\nREMOVE MACHINE 1 FROM BUS 2", "A: 1-2-1 2-1*1"},
           {"OPEN LINE FROM BUS 1 TO BUS 2 CKT b\nBLOCK VSCDC 'SEA CABLE   '", "A: 2-1-B DC-SEA CABLE"},
           {"OPEN BRANCH FROM BUS 1 TO BUS 2 TO BUS 3 CKT T", "A: 3-1-2-T/1 3-1-2-T/2 3-1-2-T/3"},
           {"OPEN THREEWINDING AT BUS 2 TO BUS 1 TO BUS 3 CKT T", "A: 3-1-2-T/3"},
           {"REMOVE LOAD B FROM BUS 1\nREMOVE LOAD b FROM BUS 1", "A: load1*0.333333+0"},
           {"REMOVE LOAD 1 FROM BUS 1\nREMOVE LOAD B FROM BUS 1", "A: load1*0+0"}})
    EXPECT_EQ(read(fmt::format("CONTINGENCY A\n{}\nEND", lines)), meaning);
  EXPECT_EQ(read("SINGLE BRANCH IN SUBSYSTEM ALL"), "2-1-B, 1-2-1, 3-1-2-T: 3-1-2-T/1 3-1-2-T/2 3-1-2-T/3");
  for (const char* line :
       {"OPEN LINE FROM BUS 1 TO BUS 2 CKT 2", "REMOVE UNIT 2 FROM BUS 2", "REMOVE LOAD 2 FROM BUS 1"})
    EXPECT_THAT(refusal([&] { read(fmt::format("CONTINGENCY A\n{}\nEND", line)); }), HasSubstr("do not fit"));
}

TEST_F(ContingencyLists, ARawFileKeepsItsLoadsApart) {
  case_text = R"(0, 100, 33


1,'A',230,3
2,'B',230,1
0
2,'1',1,1,1,30
2,'X ',1,1,1,10
2,'Z',0,1,1,99
0
0
1,'1',40
0
1,2,'1',0,0.1
0
Q
)";
  const auto without = [&](const std::string& load) {
    return spelt_out(read_study(
        {.case_path = folder.write("case.raw", case_text),
         .contingencies = folder.write("c.con", "CONTINGENCY A\nOPEN LINE FROM BUS 2 TO BUS 1\nREMOVE LOAD " +
                                                    load + " FROM BUS 2\nEND"),
         .units = folder.write("u.csv", "unit,linear_cost\n1-1,10")}));
  };
  EXPECT_THAT(without("X"), ElementsAre("A: 1-2-1 load2*0.75+0"));
  EXPECT_THAT(without("Z"), ElementsAre("A: 1-2-1"));
}

TEST_F(ContingencyLists, ParticipationComesFromApfAndTheTableOfUnits) {
  const auto factors = [](const Study& study) {
    std::vector<double> all;
    for (const Unit& unit : study.network.units) {
      if (unit.participation) all.push_back(*unit.participation);
    }
    return all;
  };
  EXPECT_THAT(factors(read_study(files())), IsEmpty());
  case_text += "mpc.gen(1:2, 21) = [0.25; -1];";
  StudyFiles with_table = files();
  with_table.units = folder.write("u.csv", "unit,participation\nG1,\nG3,7");
  const Study study = read_study(with_table);
  EXPECT_THAT(factors(study), ElementsAre(0.25, 0, 7, 0));
  EXPECT_THAT(study.notes, Contains(HasSubstr("counts as 0: G2")));
  with_table.units = folder.write("u.csv", "unit,participation\nG1,-1");
  EXPECT_THAT(refusal([&] { read_study(with_table); }), HasSubstr("u.csv:2"));
}

}  // namespace
}  // namespace redline::testing

// The RAW reader: fields, versions and sections.
#include "formats/raw_files.hpp"

namespace redline::io::psse {
namespace {

using ::testing::HasSubstr;
using testing::replaced;

TEST(RawFields, AreReadHoweverTheyAreWritten) {
  const Network network =
      raw_from(
          "@!IC,SBASE,REV\n0 50.0 35 / PSS(R)E-35\n0 / a title, 'unclosed\nQ\nGENERAL, "
          "THRSHZ=0.0001\nRATING, 1, \"A\", \"B\"\n0\n"
          "@! I, NAME\n  1 'A, B/C'\t230 3 / a comment, with 'quotes\n\n/ only a comment\n"
          "2 , \"O'HARE  \" ,,, 5 ,,, 1.02D0\n3,'O'HARE',,+1\n4\n0\n0\n0\n0\n1,-2,,,1E-1\n q\nanything\n")
          .network;
  EXPECT_EQ(network.base_mva, 50);
  ASSERT_EQ(network.buses.size(), 4);
  EXPECT_EQ(network.buses[0].name, "A, B/C");
  EXPECT_TRUE(network.buses[0].reference);
  EXPECT_EQ(network.buses[1].name, "O'HARE");
  EXPECT_EQ(network.buses[1].area, "5");
  EXPECT_EQ(network.buses[1].voltage, 1.02);
  EXPECT_EQ(network.buses[2].name, "O'HARE");
  const Bus& bare = network.buses[3];
  EXPECT_EQ(std::tuple(bare.area, bare.voltage, bare.min_voltage, bare.max_voltage, bare.regulated),
            std::tuple("1", 1.0, 0.9, 1.1, false));
  ASSERT_EQ(network.lines.size(), 1);
  EXPECT_EQ(network.lines[0].id, "1-2-1");
  EXPECT_EQ(network.lines[0].reactance, 0.1);
}

TEST(RawVersions, OthersAreRefusedByTheirNumber) {
  const std::string text = RawText().text();
  EXPECT_THAT(refusal_of(replaced(text, "0,100,33", "0,100,31")),
              HasSubstr("c.raw:1: case identification data: this is version 31"));
  EXPECT_THAT(refusal_of(replaced(text, "0,100,33", "0,100,36")), HasSubstr("version 36"));
  EXPECT_THAT(refusal_of(replaced(text, "0,100,33", "0,100 / PSS(tm)E-29.5  MON, JAN 11")),
              HasSubstr("version 29"));
  EXPECT_THAT(refusal_of("0,100 / 2009\n\n\n1,'A',230,3,0.0,0.0,1,1,1.0,0.0,1\n0\n"),
              HasSubstr("version 30 or older"));
  EXPECT_THAT(notes_of(replaced(text, "0,100,33", ",,,")), HasSubstr("no version, and is read as 33"));
  EXPECT_EQ(raw_from(replaced(text, "0,100,33", "0,100 / PSS(R)E 32 RAW")).version, 32);
}

TEST(RawVersions, AFileIsToldByItsStartOrItsName) {
  EXPECT_TRUE(is_raw({"grid", " 0,  100.00, 33 / made up\n"}));
  EXPECT_TRUE(is_raw({"grid", "@!IC,SBASE\n0,100,35\n"}));
  EXPECT_TRUE(is_raw({"GRID.RAW.gz", "title\n"}));
  EXPECT_FALSE(is_raw({"case.raw", "function mpc = c\n"}));
  EXPECT_FALSE(is_raw({"grid.rawx", "{\"network\":{}}\n"}));
  EXPECT_FALSE(is_raw({"table", "101,102\n"}));
}

TEST(RawSections, ThoseThatAreNotModelledAreNamedOnceAndSteppedOver) {
  const RawText raw{.version = 35,
                    .areas = "1,0,0\n2,0,50\n3,0,-50\n",
                    .multi_terminal = "'M',1,1,1\n1,2\n0,1\n0\n",
                    .facts = "'F',1,0\n'G',2,0\n",
                    .switched_shunts = "3,'1',1,0,1,1.1,0.9,0,0,100,'',25\n",
                    .rest =
                        "'N','MODEL',1,3,11,1,0\n0,1,1\n0,0,0,0,0,0,0,0,0,0\n0\n0\n0\n3,'1'\n0\n1,'S'\n1,'N',"
                        "1\n0\n0\n0\n0\nQ\n"};
  EXPECT_EQ(notes_of(raw.text()),
            "These sections are not modelled, and are left out: area interchange (line 15), multi-terminal "
            "DC (line 21), "
            "FACTS (line 30), GNE (line 35), induction machine (line 41), substation (line 43).");
  EXPECT_EQ(network_of(raw).buses[2].reactive_shunt, 25);
}

TEST(RawSections, AFileMayEndWithoutQOnlyAfterAllThatIsModelled) {
  EXPECT_EQ(notes_of(RawText{.rest = ""}.text()), "");
  EXPECT_THAT(refusal_of("0,100,33\n\n\n1\n0\n1,1,1\n"),
              HasSubstr("c.raw:6: the file ends within its load data"));
  EXPECT_THAT(refusal_of("0,100,33\n\n\n1\n2\n0\n0\n0\n0\n0\n1,2,0\n0,0.1\n"),
              HasSubstr("within its transformer data"));
  EXPECT_THAT(refusal_of(""), HasSubstr("c.raw: the file ends"));
}

TEST(RawSections, CommentsThatDisagreeWithThePlaceAreWarnedOf) {
  const std::string text =
      "0,100,33\n\n\n1\n0\n0\n1,'1',0,0\n0 / END OF GENERATOR DATA, BEGIN BRANCH DATA\nQ\n";
  EXPECT_THAT(notes_of(text), HasSubstr("one may be missing: fixed shunt data from line 7"));
  EXPECT_EQ(notes_of(replaced(text, "GENERATOR DATA, BEGIN BRANCH", "Fixed shunt data, Begin Generator")),
            "");
}

TEST(RawFaults, AreRefusedWithTheirLineAndCause) {
  const std::string two = "1,2,0,'1',";
  const std::vector<testing::Refused> faults = {
      {"1,100,33\n", "c.raw:1: case identification data: IC is 1, so the file holds changes"},
      {"0,0,33\n", "SBASE is 0"},
      {RawText{.buses = ""}.text(), "c.raw: the case has no bus"},
      {RawText{.buses = "1\n1\n"}.text(), "c.raw:5: bus data: bus 1 is already on line 4"},
      {RawText{.buses = "-1\n"}.text(), "a bus number is above 0"},
      {RawText{.buses = "1.5\n"}.text(), "I is 1.5; give a whole number"},
      {RawText{.buses = "1,'A\n"}.text(), "the quote before 'A' is not closed"},
      {RawText{.buses = "1,A B\n"}.text(), "BASKV is 'B'"},
      {RawText{.buses = "1,'A',230,5\n"}.text(), "IDE is 5, but in version 33 it is a code from 1 to 4"},
      {RawText{.buses = "1" + std::string(600, ',') + "\n"}.text(), "more than 500 fields"},
      {RawText{.loads = "9\n"}.text(), "c.raw:8: load data: I is 9, which is not in the bus data"},
      {RawText{.loads = "'A   230.00'\n"}.text(), "with bus numbers, and not names"},
      {RawText{.loads = "1,1,1,1,1,inf\n"}.text(), "PL is 'inf'"},
      {RawText{.machines = "2,1,5" + std::string(24, ',') + "3,1.5\n"}.text(), "WPF is 1.5"},
      {RawText{.branches = "1,2,'1',0.1\n"}.text(), "c.raw:11: branch data: X is missing"},
      {RawText{.branches = "1,1,'1',0,0.1\n"}.text(), "both ends of 1-1-1"},
      {RawText{.branches = "1,2,'1',0,0.1,0,5,-1\n"}.text(), "rating 2 is negative"},
      {RawText{.transformers = two + "4\n0,0.1\n\n\n"}.text(), "c.raw:12: transformer data: CW is 4"},
      {RawText{.transformers = two + "1,3\n2e6,0.01\n\n\n"}.text(),
       "c.raw:13: transformer data: with CZ = 3"},
      {RawText{.transformers = two + "1\n0,0.1\n-1\n\n"}.text(), "c.raw:14: transformer data: WINDV is -1"},
      {RawText{.buses = "1\n2\n", .transformers = two + "2\n0,0.1\n230\n115\n"}.text(),
       "bus 1 needs a BASKV"},
      {RawText{.tables = "1,1.1,1,0.9,1\n"}.text(), "T falls from 1.1 to 0.9"},
      {RawText{.tables = "1\n1\n"}.text(), "table 1 is given twice"},

      {RawText{.two_terminal = "'D',1,-5,100,500\n1\n2\n"}.text(), "RDC is -5"},
      {RawText{.two_terminal = "'D',1,50,-900,100,0,50\n1\n2\n"}.text(), "cannot carry its order"},
      {RawText{.two_terminal = "'D',2,50,9000,100,0,50\n1\n2\n"}.text(), "cannot carry its order"}};
  for (const auto& [text, message] : faults) EXPECT_THAT(refusal_of(text), HasSubstr(message));
}

}  // namespace
}  // namespace redline::io::psse

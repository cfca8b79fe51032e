// Bytes, encodings, numbers, times and tables.
#include <fmt/core.h>
#include <zlib.h>

#include <random>

#include "formats/text/csv_reader.hpp"
#include "formats/text/number_text.hpp"
#include "formats/text/suggest.hpp"
#include "formats/text/time_text.hpp"
#include "support/input_files.hpp"

namespace redline::io {
namespace {

using namespace std::literals;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using testing::InputFolder;
using testing::refusal;
using testing::Refused;

std::string gzipped(const std::string& text) {
  InputFolder folder;
  const auto path = folder.path() / "packed";
  gzFile file = gzopen(path.c_str(), "wb1");
  gzwrite(file, text.data(), text.size());
  gzclose(file);
  return read_file_bytes(path);
}

TEST(FileBytes, EveryEncodingAndLineEndGivesTheSameText) {
  for (const std::string& bytes : {"a\xE2\x82\xAC\nb\n"s,
                                   "\xEF\xBB\xBF"
                                   "a\xE2\x82\xAC\r\nb"s,
                                   "a\x80\rb\r"s, "a\x80\r\r\nb\n\x1A"s,
                                   "\xFF\xFE"
                                   "a\0\xAC\x20\r\0\n\0b\0"s,
                                   "\xFE\xFF\0a\x20\xAC\0\n\0b"s, "a\0\xAC\x20\n\0b\0"s,
                                   "\xFF\xFE\0\0a\0\0\0\xAC\x20\0\0\n\0\0\0b\0\0\0"s}) {
    EXPECT_EQ(decode_text(bytes, "f"), "a\xE2\x82\xAC\nb\n");
  }
}

TEST(FileBytes, SaysWhatAFileIsIfItIsNoText) {
  for (const Refused& bad : std::vector<Refused>{{"PK\x03\x04...", "save the sheet as CSV"},
                                                 {"MATLAB 5.0 MAT-file", "only as a case"},
                                                 {"version https://git-lfs", "git lfs pull"},
                                                 {"\xFF\xFE"
                                                  "a\0b"s,
                                                  "cut short"},
                                                 {"ab\ncd\0"s, "f:2: a zero byte"}}) {
    EXPECT_THAT(refusal([&] { decode_text(bad.input, "f"); }), HasSubstr(bad.message));
  }
  const InputFolder folder;
  EXPECT_THAT(refusal([&] { read_text_file(folder.path()); }), HasSubstr("a folder"));
  EXPECT_THAT(refusal([&] { read_text_file(folder.path() / "gone"); }), HasSubstr("gone: cannot open"));
}

TEST(FileBytes, UnpacksGzipAndChecksItWhole) {
  const std::string packed = gzipped("one\n");
  EXPECT_EQ(gunzip(packed + gzipped("two\n"), "f"), "one\ntwo\n");
  EXPECT_THAT(refusal([&] { gunzip(packed.substr(0, packed.size() - 3), "f"); }), HasSubstr("cut short"));
  EXPECT_THAT(refusal([&] { gunzip(packed + "junk", "f"); }), HasSubstr("damaged"));
  const std::string large((33 << 20) + 5, 'x');  // unpacked twice: measured, then kept
  EXPECT_TRUE(gunzip(gzipped(large), "f") == large);
}

TEST(FileBytes, RefusesPastTheLimit) {
  InputFolder folder;
  const auto path = folder.write("f", std::string(100, 'x'));
  EXPECT_EQ(read_file_bytes(path, 100).size(), 100);
  EXPECT_THAT(refusal([&] { read_file_bytes(path, 99); }), HasSubstr("larger than the limit"));
  EXPECT_THAT(refusal([&] { gunzip(gzipped(std::string(100, 'x')), "f", 99); }), HasSubstr("after gunzip"));
  std::filesystem::resize_file(path, kMaxFileBytes + 1);
  EXPECT_THAT(refusal([&] { read_text_file(path); }), HasSubstr("limit of 2048 MiB"));
}

TEST(FileBytes, ChecksumIsThePublishedOne) { EXPECT_EQ(checksum_of(""), "xxh64:ef46db3751d8e999"); }

TEST(NumberText, ReadsMarksAndGroups) {
  for (const char* text : {"1234.5", "+1234.5", "1,234.5", "1 234.5", "1'234.5", "1.2345E+3"})
    EXPECT_EQ(parse_number(text), 1234.5) << text;
  for (const char* text : {"-1234,5", "-1.234,5", "\u22121\u00A0234,5"})
    EXPECT_EQ(parse_number(text, ','), -1234.5) << text;
  for (const char* text :
       {"", "nan", "1,5", "0,123", "1234,567", "1,2345", "+-1", "5 MW", "50%", "1.2.3", "0x10"})
    EXPECT_FALSE(parse_number(text)) << text;
}

TEST(TimeText, ReadsTheUsualForms) {
  for (const char* text :
       {"2020-07-15T14:30", "2020-07-15 14:30:00", " 2020/7/15  14:30:00.000", "20200715T143000",
        "7/15/2020 2:30 PM", "7/15/20 14:30", "15/07/2020 14:30", "15.07.2020 14:30", "15-Jul-2020 14:30",
        "July 15, 2020, 2:30 p.m.", "2020-07-15 14:29:59.999"}) {
    EXPECT_EQ(format_time(parse_time(text)), "2020-07-15T14:30:00") << text;
  }
  for (const char* text : {"2020-03-01", "2020-02-29 24:00", "2020-03-01 12:00 AM", "01.03.2020"})
    EXPECT_EQ(format_time(parse_time(text)), "2020-03-01T00:00:00") << text;
  EXPECT_EQ(parse_time_stamp("2020-07-15T14:30-03:30").offset, -210min);
  EXPECT_EQ(parse_time_stamp("2020-07-15T14:30Z").offset, 0s);
}

TEST(TimeText, RefusesWhatIsWrongOrUnclear) {
  for (const Refused& bad : std::vector<Refused>{{"01/02/2020", "day or its month first"},
                                                 {"2021-02-29", "valid date"},
                                                 {"20-07-15", "valid date"},
                                                 {"44027.5", "valid date"},
                                                 {"", "valid date"},
                                                 {"2020-07-151", "time of day"},
                                                 {"2020-07-15 24:15", "time of day"},
                                                 {"2020-07-15 13:00 PM", "time of day"},
                                                 {"2020-07-15 1:5", "time of day"},
                                                 {"2020-07-15 14:30 CET", "other than Z"},
                                                 {"2020-07-15 00:00-00:15", "UTC offset"},
                                                 {"2020-07-15T14:30Z", "UTC offset"}}) {
    EXPECT_THAT(refusal([&] { parse_time(bad.input); }), HasSubstr(bad.message)) << bad.input;
  }
}

TEST(TimeText, ReadsDurations) {
  for (const char* text : {"90m", "1h30m", "1.5h", "1 hour 30 mins", "5400s", "1:30", "01:30:00", "90 MIN"})
    EXPECT_EQ(parse_duration(text), 90min) << text;
  EXPECT_EQ(parse_duration("0"), 0s);
  EXPECT_EQ(parse_duration("2d"), 48h);
  for (const char* text : {"", "15", "-1h", "h", ".h", "30m1h", "1h30", "5ms", "1e9h", "99999999999999d"})
    EXPECT_THAT(refusal([&] { parse_duration(text); }), HasSubstr("not a duration")) << text;
  EXPECT_THAT(refusal([] { parse_duration("0.5s"); }), HasSubstr("whole number"));
}

TEST(TimeText, WhatIsWrittenIsReadBack) {
  std::mt19937 random(1);
  for (int k = 0; k < 1000; ++k) {
    const Duration duration(random() % 200'000);
    const Time time{Duration(random())};
    EXPECT_EQ(parse_duration(format_duration(duration)), duration);
    EXPECT_EQ(parse_time(format_time(time)), time);
  }
}

TEST(Suggest, NamesOnlyWhatIsNear) {
  EXPECT_EQ(nearest_name("LAOD", {"lte", "load", "status"}), "load");
  EXPECT_EQ(did_you_mean("temperature", {"lte", "load", "status"}), "");
}

/// Each row as "line:name=value".
std::vector<std::string> table_rows(const std::string& text) {
  CsvReader csv({"t.csv", text}, {{"Bus Name"}});
  const int name = csv.column("Bus Name"), value = csv.column("MW");
  std::vector<std::string> rows;
  while (csv.next_row())
    rows.push_back(fmt::format("{}:{}={}", csv.line(), csv.text(name), csv.number(value)));
  return rows;
}

TEST(CsvReader, FindsTheTableHoweverItIsDressed) {
  for (const char* text : {"\nBus Name,MW\na,1.5\nb,1200\n", "sep=;\nbus_name;mw;;\na;1,5;;\nb;1.200\n;;;",
                           "A \"title, open\n MW \t\"BUS NAME\"\n1.5\ta\n1,200\tb\n \n",
                           "# note\n\"Bus Name\", \"MW\"\n\"a\", \"1,5\"\n\"b\" ,\"1 200\"\n# end"}) {
    EXPECT_THAT(table_rows(text), ElementsAre("3:a=1.5", "4:b=1200")) << text;
  }
  EXPECT_THAT(table_rows("Bus Name,MW\n\"a, \"\"b\"\"\nc\",1\n\nd,2"),
              ElementsAre("2:a, \"b\"\nc=1", "5:d=2"));
}

TEST(CsvReader, TheSeparatorSpeaksForItsUsualDecimalMark) {
  EXPECT_THAT(table_rows("Bus Name;MW\na;1,025"), ElementsAre("2:a=1.025"));
  EXPECT_THAT(table_rows("Bus Name,MW\na,\"1.025\""), ElementsAre("2:a=1.025"));
}

TEST(CsvReader, NamesTheLineAndTheFault) {
  for (const Refused& bad :
       std::vector<Refused>{{" \n", "t.csv: the file is empty"},
                            {"Bus Nome,MW\n", "rename 'Bus Nome'"},
                            {"Bus Name,MWh\n", "t.csv:1: no column is named 'MW'"},
                            {"Bus Name,MW,mw\n", "two columns"},
                            {"Bus Name,MW\na,1,5\n", "t.csv:2: the row has 3 cells"},
                            {"Bus Name,MW,\na,1,5\n", "t.csv:2: the row has 3 cells"},
                            {"Bus Name,MW\na,1\nb\n", "t.csv:3: the row ends"},
                            {"Bus Name,MW\na,\n", "t.csv:2: column 'MW': the cell is empty"},
                            {"Bus Name,MW\na,NaN\n", "missing"},
                            {"Bus Name,MW\na,1e999\n", "not finite"},
                            {"Bus Name,MW\na,\"1\n", "t.csv:2: a quoted cell"},
                            {"Bus Name;MW\na;1.234\n", "may be 1.234 or 1234"},
                            {"Bus Name,MW\na,\"1,234\"\n", "may be 1234 or 1.234"},
                            {"Bus Name;MW\na;0,5\nb;0.5\n", "t.csv:3: column 'MW': '0.5' does not fit"}}) {
    EXPECT_THAT(refusal([&] { table_rows(bad.input); }), HasSubstr(bad.message)) << bad.input;
  }
}

TEST(CsvReader, PlainRowsAgreeWithCells) {
  std::mt19937 random(2);
  const std::vector<std::string> cells = {"0",   "-3", "12.25", ".5",    "7.",
                                          "1e3", "+4", " 8",    "\"9\"", "0.1234567890123456789"};
  std::string text = "a,b,c\n";
  for (int k = 0; k < 900; ++k)
    text += cells[random() % cells.size()] + (k % 3 < 2 ? "," : k % 7 == 0 ? ",\n\n" : "\n");
  CsvReader fast({"t", text}, {{"a"}}), slow({"t", text}, {{"a"}});
  int plain_rows = 0;
  for (std::vector<double> row(3); slow.next_row();) {
    if (fast.next_plain_row(row)) {
      ++plain_rows;
      EXPECT_THAT(row, ElementsAre(slow.number(0), slow.number(1), slow.number(2)));
    } else {
      ASSERT_TRUE(fast.next_row());
    }
    ASSERT_EQ(fast.line(), slow.line());
  }
  EXPECT_GT(plain_rows, 50);
}

}  // namespace
}  // namespace redline::io

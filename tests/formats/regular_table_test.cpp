// The quick way through a series file, against the full reader.
#include "formats/series/regular_table.hpp"

#include <fmt/core.h>

#include <array>
#include <random>
#include <regex>

#include "formats/text/plain_numbers.hpp"
#include "support/input_files.hpp"

namespace redline::io {
namespace {

constexpr Time kFirstRegularDay = std::chrono::sys_days{std::chrono::year{2020} / 2 / 27};

class RegularTables : public ::testing::Test {
 protected:
  int below(std::size_t count) { return static_cast<int>(random() % count); }

  std::string any_number(bool small) {
    const std::array forms = {fmt::format("{}", below(900)), fmt::format("{}.{}", below(2000), below(1000)),
                              fmt::format("{}", below(1000) / 7.0), fmt::format("{}e-3", below(9000)),
                              fmt::format("{:.{}f}", below(100'000) / 7.0, below(14))};
    return small ? fmt::format("0.{}", below(100)) : forms[below(forms.size())];
  }

  /// It begins two days before a leap day. Some of its columns stay below 1 for a while, or for good.
  std::string any_table(int days, int periods, int columns) {
    const std::string line_end = below(2) == 0 ? "\n" : "\r\n";
    std::string text = below(2) == 0 ? "Year,Month,Day,Period" : "\xEF\xBB\xBF\"year\",month, DAY,Period";
    for (int k = 0; k < columns; ++k) text += fmt::format(",c{}", k);
    const int small_rows = below(3) == 0 ? below(2 * days * periods) : 0;
    for (int row = 0; row < days * periods; ++row) {
      const std::chrono::year_month_day date{std::chrono::floor<std::chrono::days>(kFirstRegularDay) +
                                             std::chrono::days(row / periods)};
      text += fmt::format("{}2020,{},{},{}", line_end, unsigned{date.month()}, unsigned{date.day()},
                          row % periods + 1);
      for (int k = 0; k < columns; ++k) text += "," + any_number(k == 0 && row < small_rows);
    }
    for (int k = below(3); k > 0; --k) text += line_end;
    return text;
  }

  void mutate(std::string& text) {
    static constexpr std::string_view kLetters = "0123456789012,,,...\n\r-+e \";x#\xA0\x1A/:";
    const char letter = below(40) == 0 ? '\0' : kLetters[below(kLetters.size())];
    const std::size_t at = below(text.size()), start = text.rfind('\n', at) + 1;
    const std::string line = text.substr(start, text.find('\n', start) + 1 - start);
    const int kind = below(10);
    if (kind < 3) text[at] = letter;
    if (kind == 3 || kind == 4) text.insert(at, 1, letter);
    if (kind == 5) text.erase(at, 1);
    if (kind == 6) text.insert(at, below(400), '9');
    if (kind == 7) text.resize(at + 1);
    if (kind >= 8) text.insert(text.rfind('\n', below(text.size())) + 1, line);
    if (kind == 9) text.erase(text.find(line), line.size());
  }

  /// Whether the quick way took the file. If so, the full reader must accept it quietly and agree.
  bool is_taken(const std::string& text, const SeriesSpan& span) {
    SCOPED_TRACE(text.substr(0, 2000));
    const std::filesystem::path path = folder.write("table.csv", text);
    const auto choose = [](const TimedTable& table) { return table.value_columns(); };
    LineBlocks file(path);
    const auto quick = read_regular_table(file, choose, span, {});
    if (!quick) return false;

    std::vector<std::string> notes;
    StudyClock clock(notes);
    TimedTable table(read_text_file(path));
    const auto [axis, values] = table.read(choose(table), clock);
    EXPECT_THAT(notes, ::testing::IsEmpty());
    EXPECT_THAT(axis.order, ::testing::IsEmpty());
    EXPECT_EQ(file.checksum(), table.csv().file().checksum);
    EXPECT_EQ(quick->contents.axis.step, axis.step);
    for (std::size_t k = 0; k < values.size(); ++k) {
      EXPECT_GE(std::ranges::min(values[k]), 0);
      EXPECT_LT(std::ranges::max(values[k]), kInfinity);
      const double peak = std::ranges::max(values[k]);
      EXPECT_TRUE(peak > 1 ? quick->peaks[k] > 1 : quick->peaks[k] == peak);
      const Series kept = days_of({.start = axis.start, .step = axis.step, .values = values[k]}, span);
      EXPECT_EQ(quick->contents.axis.start, kept.start);
      EXPECT_EQ(quick->contents.values[k], kept.values);
    }
    return true;
  }

  static Series days_of(const Series& whole, const SeriesSpan& span) {
    if (!span.length) return whole;
    const Time start = span.start.value_or(whole.start);
    Series kept{.start = std::max<Time>(whole.start, std::chrono::floor<std::chrono::days>(start))};
    const Time end = std::min<Time>(whole.end(), std::chrono::ceil<std::chrono::days>(start + *span.length));
    for (Time time = kept.start; time < end; time += whole.step)
      kept.values.push_back(whole.values[(time - whole.start) / whole.step]);
    return kept;
  }

  SeriesSpan any_span(int days) {
    SeriesSpan span;
    if (below(4) > 0) span.start = kFirstRegularDay + std::chrono::hours(6 * below(4 * days));
    if (below(4) > 0) span.length = std::chrono::hours(6 + 6 * below(6));
    return span;
  }

  std::mt19937 random{15};
  testing::InputFolder folder;
};

TEST_F(RegularTables, AreTakenAcrossManyBlocks) {
  EXPECT_TRUE(
      is_taken(any_table(30, 288, 3), {kFirstRegularDay + std::chrono::days(20), std::chrono::days(2)}));
  EXPECT_TRUE(is_taken(any_table(30, 288, 3), {}));
  // Each line is longer than a block.
  EXPECT_TRUE(is_taken(any_table(3, 1, 12'000), {kFirstRegularDay, std::chrono::days(1)}));
}

TEST_F(RegularTables, AreReadAsTheFullReaderDoesOrLeftToIt) {
  constexpr int kTrials = 4000;
  int taken = 0;
  for (int trial = 0; trial < kTrials && !HasFailure(); ++trial) {
    const int days = 2 + below(4), periods = std::array{1, 2, 3, 12}[below(4)];
    std::string text = any_table(days, periods, 1 + below(8));
    const SeriesSpan span = any_span(days);
    if (trial % 10 == 0) {
      EXPECT_TRUE(is_taken(text, span)) << text;
    }
    for (int k = below(2); k < 2 && !text.empty(); ++k) mutate(text);
    taken += is_taken(text, span) ? 1 : 0;
  }
  EXPECT_GT(taken, kTrials / 20);
  EXPECT_LT(taken, kTrials / 2);
}

TEST_F(RegularTables, LeaveEveryFaultOfTimeToTheFullReader) {
  const auto takes = [this](const std::vector<std::string>& times) {
    std::string text = "Year,Month,Day,Period,a\n";
    for (const std::string& time : times) text += "2021," + time + ",5\n";
    return is_taken(text, {.length = std::chrono::hours(1)});
  };
  EXPECT_TRUE(takes({"2,27,1", "2,27,2", "2,28,1", "2,28,2", "3,1,1"}));
  EXPECT_FALSE(takes({"2,27,1", "2,27,2"}));                                // one day needs a note
  EXPECT_FALSE(takes({"2,27,1", "2,27,2", "3,1,1", "3,1,2"}));              // a day is missing
  EXPECT_FALSE(takes({"2,27,1", "2,27,2", "2,28,1", "3,1,1"}));             // a day is short
  EXPECT_FALSE(takes({"2,27,1", "2,27,2", "2,28,1", "2,28,2", "2,28,3"}));  // the last is long
  EXPECT_FALSE(takes({"2,28,1", "2,29,1"}));
  EXPECT_FALSE(is_taken(any_table(3, 7, 1), {}));  // seven periods do not divide a day
}

TEST_F(RegularTables, SkipExactlyThePlainNumbers) {
  const std::regex plain(R"(\d+(\.\d+)?(,\d+(\.\d+)?)*\r?)");
  for (int trial = 0; trial < 20'000; ++trial) {
    std::string line = "7";
    for (int k = below(20); k > 0; --k) line += std::array{",0", ",12", ",3.5", ",60.125"}[below(4)];
    if (below(4) > 0)
      line[below(line.size())] = below(2) == 0 ? ".,\r"[below(3)] : static_cast<char>(11 + below(245));
    const std::string text = line + "\n" + std::string(LineBlocks::kPadding, "1,.\n"[below(4)]);
    const int cells = static_cast<int>(std::ranges::count(line, ',')) + 1;
    const char* next = std::regex_match(line, plain) ? &text[line.size() + 1] : nullptr;
    ASSERT_EQ(skip_plain_numbers(text.data(), cells), next) << line;
    ASSERT_EQ(skip_plain_numbers(text.data(), cells + (below(2) == 0 ? 1 : -1)), nullptr) << line;
  }
}

}  // namespace
}  // namespace redline::io

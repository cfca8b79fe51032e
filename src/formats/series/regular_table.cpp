#include "formats/series/regular_table.hpp"

#include <algorithm>
#include <cstring>

#include "formats/text/plain_numbers.hpp"
#include "formats/text/text.hpp"
#include "formats/text/time_text.hpp"
#include "redline/error.hpp"

namespace redline::io {
namespace {

constexpr int kTimeCells = 4;
constexpr Duration kOneDay = std::chrono::days(1);

/// Moves past up to four digits and a comma. Gives 0, which no part of a time may be, for anything else.
int take_time_cell(const char*& at) {
  int value = 0;
  for (int digits = 0; digits < 4 && is_digit(*at); ++digits) value = 10 * value + (*at++ - '0');
  if (*at != ',') return 0;
  ++at;
  return value;
}

/// Follows the times of the rows, each of which must be the period after the last.
class RowCalendar {
 public:
  /// Moves past a row's time; false if it is not the one that is due.
  bool take_time(const char*& at) {
    if (period_ > 0 && is_today(at))
      at += date_.size();
    else if (!take_new_date(at))
      return false;
    return take_time_cell(at) == ++period_;
  }

  [[nodiscard]] bool begins_a_day() const { return period_ == 1; }
  [[nodiscard]] Time today() const { return today_; }

  /// A period's length, if the rows so far show it beyond doubt. Their last day may be cut short.
  [[nodiscard]] std::optional<Duration> step() const {
    if (period_ > periods_a_day_ || periods_a_day_ == 0 || kOneDay.count() % periods_a_day_ != 0) return {};
    return kOneDay / periods_a_day_;
  }

 private:
  static constexpr std::size_t kWord = 8;

  /// A date has at most 15 characters, so two words cover it. Comparing those needs no call.
  [[nodiscard]] bool is_today(const char* at) const {
    const std::size_t tail = date_.size() - kWord;
    return std::memcmp(at, date_.data(), kWord) == 0 &&
           std::memcmp(at + tail, date_.data() + tail, kWord) == 0;
  }

  bool take_new_date(const char*& at) {
    const char* start = at;
    const int year = take_time_cell(at), month = take_time_cell(at), day = take_time_cell(at);
    const std::optional<Time> midnight = midnight_of(year, month, day);
    if (!midnight || at < start + kWord) return false;
    if (periods_a_day_ == 0) periods_a_day_ = period_;  // the first day sets it for the others
    if (period_ > 0 && (period_ != periods_a_day_ || *midnight != today_ + kOneDay)) return false;
    date_.assign(start, at);
    today_ = *midnight;
    period_ = 0;
    return true;
  }

  std::string date_;  ///< as today's rows write it
  Time today_{};
  int period_ = 0, periods_a_day_ = 0;
};

class RegularRows {
 public:
  RegularRows(std::size_t columns, std::vector<int> wanted, const SeriesSpan& span)
      : wanted_(std::move(wanted)),
        span_(span),
        row_(columns - kTimeCells),
        values_(wanted_.size()),
        peaks_(wanted_.size()) {}

  std::optional<TableExcerpt> read(std::string_view block, LineBlocks& file) {
    reserve_by(block, file.size());
    for (; !block.empty(); block = file.next()) {
      if (!read_lines(block) || is_past_limits(lines_)) return {};
    }
    const std::optional<Duration> step = calendar_.step();
    if (!step || !first_kept_) return {};
    return TableExcerpt{{{{file.name()}, *first_kept_, *step}, std::move(values_)}, std::move(peaks_)};
  }

 private:
  [[nodiscard]] bool is_past_limits(std::size_t rows) const {
    return rows > kMaxSeriesRows || rows * wanted_.size() > kMaxValues;
  }

  /// Guesses the rows from a sample, generously, since memory that is never touched costs no time.
  void reserve_by(std::string_view sample, std::size_t file_bytes) {
    const std::size_t rows = std::ranges::count(sample, '\n') * file_bytes / (sample.size() + 1) * 5 / 4;
    if (is_past_limits(rows)) return;
    for (std::vector<double>& column : values_) column.reserve(rows);
  }

  // A row takes some tens of cycles, so calls would be a good part of it.
  [[gnu::flatten]] bool read_lines(std::string_view block) {
    const char *at = block.data(), *end = at + block.size();
    for (; at != nullptr && at != end; ++lines_) at = read_line(at, end);
    return at != nullptr;
  }

  /// Returns the start of the next line, or null.
  const char* read_line(const char* at, const char* end) {
    if (!is_digit(*at)) return skip_line_end(at);
    if (!calendar_.take_time(at)) return nullptr;
    if (calendar_.begins_a_day()) begin_day(calendar_.today());
    // Values go on being converted until `peaks_` is settled, which is mostly by the first noon.
    if (!keeping_ && all_passed_one_) {
      if (const char* next = skip_plain_numbers(at, static_cast<int>(row_.size()))) return next;
    }
    at = read_plain_numbers(at, end, row_);
    all_passed_one_ = true;
    for (std::size_t k = 0; k < wanted_.size(); ++k) {
      const double value = row_[wanted_[k] - kTimeCells];
      if (keeping_) values_[k].push_back(value);
      peaks_[k] = std::max(peaks_[k], value);
      all_passed_one_ = all_passed_one_ && peaks_[k] > 1;
    }
    return at;
  }

  void begin_day(Time today) {
    if (!span_.start) span_.start = today;
    keeping_ = !span_.length || (*span_.start < today + kOneDay && today - *span_.start < *span_.length);
    if (keeping_ && !first_kept_) first_kept_ = today;
  }

  std::vector<int> wanted_;
  SeriesSpan span_;
  RowCalendar calendar_;
  std::size_t lines_ = 0;
  bool keeping_ = false, all_passed_one_ = false;
  std::optional<Time> first_kept_;
  std::vector<double> row_;
  std::vector<std::vector<double>> values_;
  std::vector<double> peaks_;
};

/// One line, which no separator but the comma could split.
bool is_plain_header(std::string_view line) {
  if (line.ends_with("\r\n")) line.remove_suffix(2);
  return line.find_first_of(";\t|\r") == std::string_view::npos;
}

bool has_periods_then_values(const TimedTable& table) {
  const CsvReader& csv = table.csv();
  const std::size_t values = table.value_columns().size();
  return csv.find_column("year") == 0 && csv.find_column("month") == 1 && csv.find_column("day") == 2 &&
         csv.find_column("period") == 3 && values > 0 && values + kTimeCells == csv.header().size();
}

}  // namespace

std::optional<TableExcerpt> read_regular_table(LineBlocks& file, const ColumnChoice& choose,
                                               const SeriesSpan& span,
                                               std::optional<Duration> period_length) {
  try {
    const std::string_view block = file.next();
    const std::string_view header = block.substr(0, block.find('\n') + 1);
    if (!is_plain_header(header)) return {};
    const TimedTable table(TextFile{file.name(), decode_text(std::string(header), file.name())});
    if (!has_periods_then_values(table)) return {};
    std::vector<int> wanted = choose(table);
    if (std::ranges::any_of(wanted, [](int column) { return column < kTimeCells; })) return {};

    const std::string_view rows = block.size() > header.size() ? block.substr(header.size()) : file.next();
    auto excerpt = RegularRows(table.csv().header().size(), std::move(wanted), span).read(rows, file);
    if (excerpt && period_length && *period_length != excerpt->contents.axis.step) return {};  // needs a note
    return excerpt;
  } catch (const InputError&) {
    return {};  // the whole file may have a fault that is to be named first
  }
}

}  // namespace redline::io

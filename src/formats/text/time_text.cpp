#include "formats/text/time_text.hpp"

#include <fast_float/fast_float.h>
#include <fmt/core.h>

#include <array>
#include <cmath>

#include "formats/text/text.hpp"
#include "redline/error.hpp"

namespace redline::io {
namespace {

constexpr int kSecondsPerMinute = 60;
constexpr int kSecondsPerHour = 3600;
constexpr int kSecondsPerDay = 86400;

/// Takes digits, words and marks off the front of a text.
struct TimeScanner {
  std::string_view rest;

  struct Digits {
    int value = 0;
    int count = 0;
  };

  [[nodiscard]] char peek(std::size_t ahead = 0) const { return ahead < rest.size() ? rest[ahead] : '\0'; }

  /// Takes the next character and returns it if it is one of `marks`; else 0.
  char take(std::string_view marks) {
    const char next = peek();
    if (next == '\0' || marks.find(next) == std::string_view::npos) return '\0';
    rest.remove_prefix(1);
    return next;
  }

  void skip_spaces() { rest = trim(rest); }

  Digits digits(int most) {
    Digits read;
    for (; read.count < most && is_digit(peek()); rest.remove_prefix(1), ++read.count)
      read.value = 10 * read.value + (peek() - '0');
    return read;
  }

  /// In lower case.
  std::string word() {
    std::string letters;
    for (; is_letter(peek()); rest.remove_prefix(1)) letters.push_back(to_lower(peek()));
    return letters;
  }
};

/// 0 if the word names no month.
int month_named(std::string_view word) {
  static constexpr std::array<std::string_view, 12> kMonths = {
      "january", "february", "march",     "april",   "may",      "june",
      "july",    "august",   "september", "october", "november", "december"};
  for (int k = 0; k < std::ssize(kMonths); ++k) {
    if (word.size() >= 3 && kMonths[k].starts_with(word)) return k + 1;
  }
  return 0;
}

/// Two digits mean 1969 to 2068, as in POSIX. Any other length but four gives a year that is refused.
int full_year(TimeScanner::Digits year) {
  if (year.count == 2) return year.value + (year.value < 69 ? 2000 : 1900);
  return year.count == 4 ? year.value : 0;
}

/// 15-Jul-2020, 15 July 2020 or Jul 15, 2020, from the month's name on.
std::optional<Time> scan_named_month(TimeScanner& in, TimeScanner::Digits day) {
  const int month = month_named(in.word());
  in.take(".");
  in.take("-/ ");
  if (day.count == 0) {
    day = in.digits(2);
    in.take(",");
    in.take("-/ ");
  }
  return midnight_of(full_year(in.digits(4)), month, day.value);
}

/// Leaves both readings empty if there is no date.
TimeStamp scan_date(TimeScanner& in) {
  const auto plain = [](std::optional<Time> date) { return TimeStamp{date, date}; };
  const auto first = in.digits(8);
  if (first.count == 8)
    return plain(midnight_of(first.value / 10000, first.value / 100 % 100, first.value % 100));
  const char mark = in.take("-/. ");
  if (first.count <= 2 && is_letter(in.peek())) return plain(scan_named_month(in, first));
  const auto second = in.digits(2);
  if (mark == '\0' || in.take("-/.") != mark) return {};
  if (first.count == 4) return plain(midnight_of(first.value, second.value, in.digits(2).value));

  const auto year = in.digits(4);
  if (mark == '-' && year.count != 4) return {};  // 20-07-15 may begin or end with its year
  const auto day_first = midnight_of(full_year(year), second.value, first.value);
  if (mark == '.') return plain(day_first);
  return {midnight_of(full_year(year), first.value, second.value), day_first};
}

/// 14:30, 14:30:00.000, 143000 or 2:30 PM, to the nearest second.
std::optional<Duration> scan_clock(TimeScanner& in) {
  const auto hours = in.digits(2);
  const bool colons = in.take(":") != '\0';
  const auto minutes = in.digits(2);
  const bool has_seconds = colons ? in.take(":") != '\0' : is_digit(in.peek());
  const auto seconds = has_seconds ? in.digits(2) : TimeScanner::Digits{};
  if (hours.count == 0 || ((colons || minutes.count > 0) && minutes.count != 2)) return std::nullopt;
  if (minutes.value >= 60 || seconds.value >= 60 || (has_seconds && seconds.count != 2)) return std::nullopt;
  int total = minutes.value * kSecondsPerMinute + seconds.value;
  if (has_seconds && in.take(".,") != '\0') {
    if (in.digits(1).value >= 5) ++total;
    while (is_digit(in.peek())) in.digits(1);
  }
  in.skip_spaces();
  int hour = hours.value;
  if (const char half = to_lower(in.take("aApP")); half != '\0') {
    in.take(".");
    if (in.take("mM") == '\0' || hour < 1 || hour > 12) return std::nullopt;
    in.take(".");
    hour = hour % 12 + (half == 'p' ? 12 : 0);
  }
  total += hour * kSecondsPerHour;
  return total <= kSecondsPerDay ? std::optional(Duration(total)) : std::nullopt;
}

/// Z, UTC, +02:00, -0700 or UTC+2, which must end the text.
std::optional<Duration> scan_offset(TimeScanner& in) {
  const std::string zone = in.word();
  if (!zone.empty() && zone != "z" && zone != "utc" && zone != "gmt") return std::nullopt;
  if (in.rest.empty()) return Duration(0);
  const char sign = in.take("+-");
  const auto hours = in.digits(2);
  in.take(":");
  const auto minutes = in.digits(2);
  constexpr int kFarthestZone = 14;
  if (sign == '\0' || hours.count == 0 || hours.value > kFarthestZone || minutes.count == 1 ||
      minutes.value >= 60 || !in.rest.empty())
    return std::nullopt;
  return Duration((sign == '-' ? -1 : 1) *
                  (hours.value * kSecondsPerHour + minutes.value * kSecondsPerMinute));
}

/// 0 if the word is no unit of time.
int seconds_in_unit(std::string_view word) {
  if (word.size() > 2 && word.ends_with('s')) word.remove_suffix(1);
  if (word == "s" || word == "sec" || word == "second") return 1;
  if (word == "m" || word == "min" || word == "minute") return kSecondsPerMinute;
  if (word == "h" || word == "hr" || word == "hour") return kSecondsPerHour;
  return word == "d" || word == "day" ? kSecondsPerDay : 0;
}

/// Amounts with falling units, in seconds; NaN if the text is anything else.
double scan_amounts(TimeScanner in) {
  double total = 0;
  for (int last_unit = kSecondsPerDay + 1; is_digit(in.peek()) || in.peek() == '.';) {
    double amount = 0;
    const char* end = in.rest.data() + in.rest.size();
    const auto read = fast_float::from_chars(in.rest.data(), end, amount, fast_float::chars_format::fixed);
    in.rest = trim({read.ptr, end});
    const int unit = seconds_in_unit(in.word());
    if (unit == 0 || unit >= last_unit) break;
    total += amount * unit;
    last_unit = unit;
    in.skip_spaces();
    if (in.rest.empty()) return total;
  }
  return std::nan("");
}

}  // namespace

std::optional<Time> midnight_of(int year, int month, int day) {
  if (year < 1 || year > 9999 || month < 1 || month > 12 || day < 1 || day > 31) return std::nullopt;
  const auto date = std::chrono::year(year) / month / day;
  return date.ok() ? std::optional<Time>(std::chrono::sys_days(date)) : std::nullopt;
}

TimeStamp parse_time_stamp(std::string_view text) {
  const auto refuse = [text](const char* cause) {
    return InputError(fmt::format("{} {}; write it like 2020-07-15 14:30", in_quotes(text), cause));
  };
  TimeScanner in{trim(text)};
  TimeStamp stamp = scan_date(in);
  if (!stamp.month_first && !stamp.day_first) throw refuse("does not begin with a valid date");
  if (in.rest.empty()) return stamp;

  const std::size_t after_date = in.rest.size();
  in.take("Tt,_");
  in.skip_spaces();
  const auto clock = in.rest.size() < after_date ? scan_clock(in) : std::nullopt;
  if (!clock) throw refuse("has no valid time of day after its date");
  if (stamp.month_first) *stamp.month_first += *clock;
  if (stamp.day_first) *stamp.day_first += *clock;
  stamp.end_of_day = clock->count() == kSecondsPerDay;

  in.skip_spaces();
  if (in.rest.empty()) return stamp;
  stamp.offset = scan_offset(in);
  if (!stamp.offset) throw refuse("ends in something other than Z or an offset such as +02:00");
  return stamp;
}

Time parse_time(std::string_view text) {
  const TimeStamp stamp = parse_time_stamp(text);
  if (stamp.offset) {
    throw InputError(in_quotes(text) +
                     " has a UTC offset; leave it out, and give the time on the series' clock");
  }
  if (stamp.month_first && stamp.day_first && stamp.month_first != stamp.day_first)
    throw InputError(in_quotes(text) + " may have its day or its month first; write it like 2020-07-15");
  return stamp.month_first.value_or(stamp.day_first.value_or(Time{}));
}

Duration parse_duration(std::string_view text) {
  TimeScanner in{trim(text)};
  if (in.rest == "0") return Duration(0);
  if (in.rest.find(':') != std::string_view::npos && is_digit(in.rest.back())) {
    if (const auto clock = scan_clock(in); clock && in.rest.empty()) return *clock;
  }
  constexpr double kLongest = 1000.0 * 366 * kSecondsPerDay;
  constexpr double kRounding = 1e-4;
  const double seconds = scan_amounts({trim(text)});
  if (!(seconds <= kLongest))
    throw InputError(in_quotes(text) + " is not a duration; write it like 15m, 4h or 1h30m");
  if (std::abs(seconds - std::round(seconds)) > kRounding)
    throw InputError(in_quotes(text) + " is not a whole number of seconds");
  return Duration(std::llround(seconds));
}

std::string format_duration(Duration duration) {
  if (duration.count() == 0) return "0m";
  const std::chrono::hh_mm_ss parts{duration};
  std::string text = parts.is_negative() ? "-" : "";
  if (parts.hours().count() != 0) text += fmt::format("{}h", parts.hours().count());
  if (parts.minutes().count() != 0) text += fmt::format("{}m", parts.minutes().count());
  if (parts.seconds().count() != 0) text += fmt::format("{}s", parts.seconds().count());
  return text;
}

}  // namespace redline::io

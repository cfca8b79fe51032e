#include "formats/matpower/scanner.hpp"

#include <fast_float/fast_float.h>
#include <fmt/core.h>

#include "formats/text/text.hpp"

namespace redline::io::matpower {
namespace {

bool is_blank(char c) { return c == ' ' || c == '\t'; }
bool is_name_part(char c) { return is_letter(c) || is_digit(c) || c == '_'; }

bool runs_text_as_code(std::string_view name) {
  return name.starts_with("eval") || name.ends_with("eval") || name == "assignin";
}

}  // namespace

bool Scanner::after_space() const {
  return rest_.data() != begin_ && (is_blank(*(rest_.data() - 1)) || *(rest_.data() - 1) == '\n');
}

bool Scanner::at_statement_end() const {
  return at_end() || peek() == ';' || peek() == ',' || peek() == '\n';
}

std::string_view Scanner::current_line() const { return rest_.substr(0, rest_.find('\n')); }

std::string Scanner::excerpt() const {
  constexpr std::size_t kEnough = 100;
  const std::string_view start = rest_.substr(0, kEnough);
  const std::string_view text = trim(start.substr(0, start.find('\n')));
  return text.empty() ? "the end of the line" : in_quotes(text);
}

/// A block comment runs from a line of "%{" alone to its matching line of "%}".
void Scanner::skip_comment() {
  const char* before = rest_.data();
  while (before != begin_ && is_blank(*(before - 1))) --before;
  const bool begins_line = before == begin_ || *(before - 1) == '\n';
  const int first_line = line_;
  for (int depth = 0;;) {
    const std::string_view text = current_line();
    rest_.remove_prefix(text.size());
    const std::string_view mark = begins_line ? trim(text) : "";
    if (mark == "%{" || mark == "#{") ++depth;
    if (mark == "%}" || mark == "#}") --depth;
    if (depth <= 0) return;
    if (!take_line_end()) fail_at(name_, first_line, "this block comment never ends; close it with %}");
  }
}

bool Scanner::skip_spaces() {
  for (const std::size_t before = rest_.size();;) {
    const char next = peek();
    if (is_blank(next)) {
      rest_.remove_prefix(1);
    } else if (next == '%' || next == '#') {
      skip_comment();
    } else if (next == '.' && rest_.starts_with("...")) {
      rest_.remove_prefix(current_line().size());
      take_line_end();
    } else {
      return rest_.size() != before;
    }
  }
}

void Scanner::skip_to_statement() {
  do {
    skip_spaces();
  } while (take_line_end() || take(";") || take(","));
}

bool Scanner::skip_statement() {
  const int first_line = line_;
  bool evaluates = false;
  bool after_operand = false;  // where a quote means transpose
  for (int depth = 0;;) {
    skip_spaces();
    if (depth == 0 && at_statement_end()) return evaluates;
    if (at_end())
      fail_at(name_, first_line, "a bracket of this statement is never closed; is the file cut short?");
    const char next = peek();
    const bool opens_string = next == '"' || (next == '\'' && (!after_operand || after_space()));
    const bool closes = next == ')' || next == ']' || next == '}';
    after_operand = is_name_part(next) || closes || next == '.' || next == '\'' || next == '"';
    if (next == '(' || next == '[' || next == '{') ++depth;
    if (closes && --depth < 0) fail("this bracket closes nothing; remove it");
    if (opens_string) {
      take_string();
    } else if (is_letter(next)) {
      evaluates |= runs_text_as_code(take_name());
    } else if (!take_line_end()) {
      rest_.remove_prefix(1);
    }
  }
}

bool Scanner::skip_subscripts() {
  for (int depth = 0;;) {
    skip_spaces();
    const char next = peek();
    if (at_end() || next == '\n' || next == '\'' || next == '"') return depth == 0;
    if (depth == 0 && next != '(' && next != '{' && next != '.') return true;
    if (next == '(' || next == '{') ++depth;
    if (next == ')' || next == '}') --depth;
    rest_.remove_prefix(1);
    if (next == '.') take_name();
  }
}

bool Scanner::take(std::string_view symbol) {
  if (!rest_.starts_with(symbol)) return false;
  rest_.remove_prefix(symbol.size());
  return true;
}

bool Scanner::take_line_end() {
  if (!take("\n")) return false;
  ++line_;
  return true;
}

void Scanner::expect(std::string_view symbol) {
  skip_spaces();
  if (!take(symbol)) fail(fmt::format("expected '{}' but found {}", symbol, excerpt()));
}

std::string_view Scanner::take_name() {
  std::size_t length = 0;
  if (is_letter(peek())) {
    while (is_name_part(peek(length))) ++length;
  }
  const std::string_view name = rest_.substr(0, length);
  rest_.remove_prefix(length);
  return name;
}

std::string Scanner::take_dotted_name() {
  std::string name(take_name());
  while (!name.empty() && is_letter(peek(1)) && take(".")) name.append(".").append(take_name());
  return name;
}

std::optional<double> Scanner::take_number() {
  if (!is_digit(peek()) && !(peek() == '.' && is_digit(peek(1)))) return std::nullopt;
  double value = 0;
  std::size_t length =
      fast_float::from_chars(rest_.data(), rest_.data() + rest_.size(), value).ptr - rest_.data();
  const char next = peek(length);
  if (is_name_part(next) || (next == '.' && is_digit(peek(length + 1)))) fail(excerpt() + " is not a number");
  const bool dot_begins_symbol = next == '.' || next == '*' || next == '/' || next == '^';
  if (dot_begins_symbol && rest_[length - 1] == '.') --length;
  rest_.remove_prefix(length);
  return value;
}

bool Scanner::take_plain_element(double& value) {
  const auto begins_number = [this](std::size_t at) { return is_digit(peek(peek(at) == '-' ? at + 1 : at)); };
  if (!begins_number(0)) return false;
  const std::size_t length =
      fast_float::from_chars(rest_.data(), rest_.data() + rest_.size(), value).ptr - rest_.data();
  std::size_t next = length;
  while (is_blank(peek(next))) ++next;
  const char after = peek(next);
  if (!(next > length && begins_number(next)) && after != ';' && after != '\n' && after != ',') return false;
  rest_.remove_prefix(next);
  return true;
}

std::string Scanner::take_string() {
  const char quote = peek();
  std::string text;
  for (std::size_t k = 1; peek(k) != '\n' && peek(k) != '\0'; ++k) {
    if (peek(k) == quote && peek(++k) != quote) {
      rest_.remove_prefix(k);
      return text;
    }
    text.push_back(peek(k));
  }
  fail("this string never ends; add the closing quote");
}

void Scanner::fail(std::string_view cause) const { fail_at(name_, line_, cause); }

}  // namespace redline::io::matpower

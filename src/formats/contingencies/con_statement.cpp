#include "formats/contingencies/con_statement.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "formats/text/number_text.hpp"
#include "formats/text/text.hpp"
#include "redline/linalg/sparse_matrix.hpp"

namespace redline::io::contingencies {
namespace {

constexpr std::string_view kGaps = " \t,";

/// PowerWorld leaves apostrophes in its labels, so a quote closes a word only at a gap or a comment. One
/// that is never closed runs to the end of the line.
std::size_t closing_quote(std::string_view text) {
  std::size_t at = text.find(text[0], 1);
  while (at < text.size() - 1 && kGaps.find(text[at + 1]) == std::string_view::npos && text[at + 1] != '/')
    at = text.find(text[0], at + 1);
  return std::min(at, text.size());
}

}  // namespace

Statement::Statement(const TextFile& file, int line, std::string_view text) : file_(&file), line_(line) {
  text = trim(text);
  if (text.starts_with('#') || text.starts_with("@!")) return;
  while (true) {
    text.remove_prefix(std::min(text.size(), text.find_first_not_of(kGaps)));
    if (text.empty() || text[0] == '/' || text[0] == '!') return;
    if (text[0] == '\'' || text[0] == '"') {
      const std::size_t end = closing_quote(text);
      words_.push_back({trim(text.substr(1, end - 1)), true});
      text.remove_prefix(std::min(text.size(), end + 1));
      continue;
    }
    // A percent sign is a word of its own. A label may hold a slash, but anywhere else one begins a comment.
    const bool is_label = words_.size() == 1 && sees({"contingency"});
    const std::size_t end = text[0] == '%' ? 1 : text.find_first_of(is_label ? " \t" : " \t,/%");
    words_.push_back({text.substr(0, end)});
    text.remove_prefix(words_.back().text.size());
    if (sees({"com"})) {
      words_.clear();
      return;
    }
  }
}

bool Statement::sees(Keywords keywords) const {
  return !at_end() && !words_[next_].quoted &&
         std::ranges::count(keywords, lower_case(words_[next_].text)) > 0;
}

bool Statement::holds(std::string_view keyword) const {
  return std::ranges::any_of(
      words_, [&](const Word& word) { return !word.quoted && lower_case(word.text) == keyword; });
}

bool Statement::accept(Keywords keywords) {
  if (!sees(keywords)) return false;
  ++next_;
  return true;
}

void Statement::expect(Keywords keywords) {
  if (!accept(keywords)) fail_for_lack_of(in_quotes(*keywords.begin()));
}

void Statement::expect_end() const {
  if (!at_end()) fail_for_lack_of("the end of the line");
}

std::string Statement::word(std::string_view what) {
  if (at_end()) fail_for_lack_of(what);
  return std::string(words_[next_++].text);
}

std::string Statement::rest() {
  std::vector<std::string_view> texts;
  while (!at_end()) texts.push_back(words_[next_++].text);
  return joined(texts, " ");
}

double Statement::number() {
  const double value = at_end() ? kInfinity : parse_number(words_[next_].text).value_or(kInfinity);
  if (!std::isfinite(value)) fail_for_lack_of("a number");
  ++next_;
  return value;
}

void Statement::fail(std::string_view cause) const { fail_at(file_->name, line_, cause); }

void Statement::fail_for_lack_of(std::string_view what) const {
  fail(fmt::format("expected {}, but found {}; mend the line", what,
                   at_end() ? "nothing more" : in_quotes(words_[next_].text)));
}

Statement Statements::next() {
  while (!unread_.empty()) {
    const std::string_view text = unread_.substr(0, unread_.find('\n'));
    unread_.remove_prefix(std::min(unread_.size(), text.size() + 1));
    Statement statement(file_, ++line_, text);
    if (!statement.at_end()) return statement;
  }
  return {file_, line_, ""};
}

}  // namespace redline::io::contingencies

// The lines of a PSS/E contingency file, as words.
#pragma once

#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

#include "formats/text/file_bytes.hpp"

namespace redline::io::contingencies {

/// One line, read from left to right. Keywords are given in lower case, and match any.
class Statement {
 public:
  using Keywords = std::initializer_list<std::string_view>;

  /// It has no words if the line is blank or a comment.
  Statement(const TextFile& file, int line, std::string_view text);

  [[nodiscard]] int line() const { return line_; }
  [[nodiscard]] bool at_end() const { return next_ == words_.size(); }
  [[nodiscard]] bool sees(Keywords keywords) const;
  [[nodiscard]] bool holds(std::string_view keyword) const;
  /// Moves past the next word if it is one of these.
  bool accept(Keywords keywords);
  void expect(Keywords keywords);
  void expect_end() const;

  /// The next word, without quotes or padding. `what` names it in a message.
  std::string word(std::string_view what);
  /// All the words that are left.
  std::string rest();
  double number();

  [[noreturn]] void fail(std::string_view cause) const;
  /// Says that `what` should have come next.
  [[noreturn]] void fail_for_lack_of(std::string_view what) const;

 private:
  struct Word {
    std::string_view text;
    bool quoted = false;
  };

  const TextFile* file_;
  int line_;
  std::vector<Word> words_;
  std::size_t next_ = 0;
};

class Statements {
 public:
  explicit Statements(const TextFile& file) : file_(file), unread_(file.text) {}

  /// The next line that has words. After the last, one with none.
  Statement next();

 private:
  const TextFile& file_;
  std::string_view unread_;
  int line_ = 0;
};

}  // namespace redline::io::contingencies

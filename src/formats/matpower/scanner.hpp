#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "formats/text/file_bytes.hpp"

namespace redline::io::matpower {

/// A cursor in the text of a .m file. It knows comments, continuation marks, numbers, names and strings.
/// There are no tokens, because in MATLAB the meaning of a space depends on the brackets around it.
class Scanner {
 public:
  explicit Scanner(const TextFile& file) : name_(file.name), rest_(file.text), begin_(file.text.data()) {}

  [[nodiscard]] int line() const { return line_; }
  [[nodiscard]] bool at_end() const { return rest_.empty(); }
  [[nodiscard]] char peek(std::size_t ahead = 0) const { return ahead < rest_.size() ? rest_[ahead] : '\0'; }
  [[nodiscard]] bool after_space() const;
  [[nodiscard]] bool at_statement_end() const;
  /// The rest of the line, quoted for a message.
  [[nodiscard]] std::string excerpt() const;

  /// Skips spaces, comments and "..." continuations, but stops at a line end. True if it moved.
  bool skip_spaces();
  /// Skips these too: line ends, semicolons and commas.
  void skip_to_statement();
  /// Passes over the rest of a statement without understanding it, and says whether it may run text as code.
  bool skip_statement();
  /// Passes over what may follow a name, such as (1, :).field{2}. False if it holds text or stays open.
  bool skip_subscripts();

  bool take(std::string_view symbol);
  bool take_line_end();
  void expect(std::string_view symbol);
  /// Empty if no name stands here.
  std::string_view take_name();
  /// A name with its fields, such as mpc.bus.
  std::string take_dotted_name();
  std::optional<double> take_number();
  /// A signed number that is surely a whole element of a matrix, and no part of an expression.
  bool take_plain_element(double& value);
  std::string take_string();

  [[noreturn]] void fail(std::string_view cause) const;

 private:
  void skip_comment();
  [[nodiscard]] std::string_view current_line() const;

  std::string_view name_;
  std::string_view rest_;
  const char* begin_;
  int line_ = 1;
};

}  // namespace redline::io::matpower

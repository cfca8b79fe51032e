#include "formats/matpower/script.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "formats/text/text.hpp"
#include "redline/error.hpp"

namespace redline::io::matpower {
namespace {

constexpr std::string_view kRemedy = "load the case in MATLAB or Octave and write it out with savecase";

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::find(words.begin(), words.end(), word) != words.end();
}

/// Enough to rework every table many times over, yet linear in the file's size.
std::size_t computing_budget(const TextFile& file) {
  constexpr std::size_t kBase = 4'000'000;
  constexpr std::size_t kPerByte = 8;
  return std::min(kBase + kPerByte * file.text.size(), kMaxValues);
}

class Interpreter {
 public:
  Interpreter(const TextFile& file, const std::vector<std::string_view>& data_fields)
      : in_(file), evaluator_(in_, script_.variables, computing_budget(file)), data_fields_(data_fields) {}

  Script run() {
    in_.skip_to_statement();
    if (take_keyword("function")) read_function_line();
    for (in_.skip_to_statement(); !in_.at_end() && !finished_; in_.skip_to_statement()) statement();
    if (!finished_ && !open_ifs_.empty())
      open_ifs_.back().fail("this 'if' has no 'end'; is the file cut short?");
    return std::move(script_);
  }

 private:
  bool take_keyword(std::string_view keyword) {
    Scanner ahead = in_;
    if (ahead.take_name() != keyword) return false;
    in_ = ahead;
    return true;
  }

  /// [a, b, ~, c]; a "~" gives an empty name.
  std::vector<std::string> name_list() {
    constexpr std::size_t kMostNames = 64;
    std::vector<std::string> names;
    for (in_.skip_to_statement(); !in_.take("]"); in_.skip_to_statement()) {
      if (names.size() == kMostNames) in_.fail("no function of MATPOWER returns this many values");
      names.emplace_back(in_.take_name());
      if (names.back().empty() && !in_.take("~")) in_.fail("expected a name but found " + in_.excerpt());
    }
    return names;
  }

  void read_function_line() {
    in_.skip_spaces();
    auto names = in_.take("[") ? name_list() : std::vector{std::string(in_.take_name())};
    in_.skip_spaces();
    if (in_.peek() == '=') script_.outputs = std::move(names);
    in_.skip_statement();
  }

  void statement() {
    const Scanner start = in_;
    if (in_.take("[")) return define_indices(start);
    const std::string name = in_.take_dotted_name();
    in_.skip_spaces();
    if (name == "if") return begin_if(start);
    if (is_one_of(name, {"else", "elseif", "end", "endif", "endfunction", "function", "return"}))
      return end_block(name, start);
    if (name == "define_constants") return define_all_indices();
    if (is_harmless(name)) {
      if (in_.skip_statement()) refuse(start);
      return;
    }
    if (take_dcline_toggle(name)) return end_statement();
    if (name.empty() || !is_assignment()) refuse(start);
    assign_or_mark_unknown(name, start);
  }

  /// Whether a statement that begins with `name` only shows something, or clears what is not yet there.
  [[nodiscard]] bool is_harmless(std::string_view name) const {
    if (script_.variables.contains(name)) return in_.at_statement_end();
    if (in_.peek() == '=') return false;
    if (is_one_of(name, {"clear", "clearvars"})) return script_.variables.empty();
    return is_one_of(
        name, {"disp", "display", "fprintf", "printf", "warning", "clc", "close", "format", "tic", "toc"});
  }

  /// The rest of `mpc = toggle_dcline(mpc, 'on')`, which MATPOWER needs. Here links are always on.
  bool take_dcline_toggle(std::string_view name) {
    Scanner ahead = in_;
    const auto next_is = [&ahead](std::string_view text) {
      ahead.skip_spaces();
      return ahead.take(text);
    };
    const bool found = next_is("=") && next_is("toggle_dcline") && next_is("(") && next_is(name) &&
                       next_is(",") && (next_is("'on'") || next_is("\"on\"")) && next_is(")");
    if (found) in_ = ahead;
    return found;
  }

  [[noreturn]] static void refuse(const Scanner& start) {
    start.fail(fmt::format("{} may change the data, and is not among the statements that are evaluated; {}",
                           start.excerpt(), kRemedy));
  }

  /// Whether "=" follows the name and its subscripts.
  [[nodiscard]] bool is_assignment() const {
    Scanner ahead = in_;
    return ahead.skip_subscripts() && ahead.peek() == '=' && ahead.peek(1) != '=';
  }

  void end_statement() {
    in_.skip_spaces();
    if (!in_.at_statement_end()) in_.fail("expected the end of the statement but found " + in_.excerpt());
  }

  void define_indices(const Scanner& start) {
    const std::vector<std::string> names = name_list();
    in_.expect("=");
    in_.skip_spaces();
    const auto constants = index_constants(in_.take_name());
    if (names.size() > constants.size()) refuse(start);
    for (std::size_t k = 0; k < names.size(); ++k) set(names[k], Matrix::scalar(constants[k].value));
    in_.take("()");
    end_statement();
  }

  void define_all_indices() {
    for (const char* function : {"idx_bus", "idx_gen", "idx_brch", "idx_cost", "idx_ct"}) {
      for (const auto& [name, value] : index_constants(function))
        set(std::string(name), Matrix::scalar(value));
    }
    in_.take("()");
    end_statement();
  }

  /// A new value replaces the variable with all its fields.
  void set(const std::string& name, Value value) {
    Variables& variables = script_.variables;
    variables.erase(variables.lower_bound(name + "."), variables.lower_bound(name + "/"));  // '/' follows '.'
    variables.insert_or_assign(name, std::move(value));
  }

  [[nodiscard]] bool is_data(std::string_view name) const {
    const std::string_view root = name.substr(0, name.find('.'));
    const auto& outputs = script_.outputs;
    const bool returned = outputs.empty() ? root == "mpc" || root == "chgtab"
                                          : std::find(outputs.begin(), outputs.end(), root) != outputs.end();
    if (!returned || root == name) return returned;
    const std::string_view path = name.substr(root.size() + 1);
    return std::find(data_fields_.begin(), data_fields_.end(), path.substr(0, path.find('.'))) !=
           data_fields_.end();
  }

  void assign_or_mark_unknown(const std::string& name, const Scanner& start) {
    try {
      if (in_.peek() == '(') {
        assign_part(name);
      } else {
        assign_whole(name);
      }
    } catch (const InputError& error) {
      if (is_data(name))
        throw InputError(fmt::format("{} (in {}); mend it, or {}", error.what(), name, kRemedy));
      in_ = start;
      if (in_.skip_statement()) refuse(start);
      set(name, Unknown{start.line()});
    }
  }

  void assign_whole(const std::string& name) {
    in_.expect("=");
    in_.skip_spaces();
    Value value;
    if (take_keyword("struct")) {  // only the empty one
      in_.take("()");
    } else {
      value = evaluator_.value();
    }
    end_statement();
    set(name, std::move(value));
  }

  void assign_part(const std::string& name) {
    const auto [rows, columns] = evaluator_.subscripts(evaluator_.numbers_named(name));
    in_.expect("=");
    const Matrix source = evaluator_.expression();
    end_statement();
    const bool vectors =
        (rows.size() == 1 || columns.size() == 1) && (source.rows == 1 || source.columns == 1);
    const bool fits =
        source.values.size() == rows.size() * columns.size() && (vectors || source.rows == rows.size());
    if (!source.is_scalar() && !fits) in_.fail("the two sides of '=' differ in size");

    Matrix& target = std::get<Matrix>(script_.variables.at(name));
    target.logical = target.logical && source.logical;
    std::size_t next = 0;
    for (const int row : rows) {
      for (const int column : columns)
        target.at(row, column) = source.values[source.is_scalar() ? 0 : next++];
    }
  }

  bool condition() {
    const std::vector<double> values = evaluator_.expression().values;
    if (std::any_of(values.begin(), values.end(), [](double value) { return std::isnan(value); }))
      in_.fail("the condition is not a number");
    return !values.empty() && std::find(values.begin(), values.end(), 0.0) == values.end();
  }

  /// Moves to the first branch whose condition holds, or past the end.
  void begin_if(const Scanner& start) {
    if (open_ifs_.size() >= kMaxNesting)
      start.fail(fmt::format("nested deeper than the limit of {}", kMaxNesting));
    while (!condition()) {
      const std::string_view next = skip_branch(start);
      if (next == "else") break;
      if (next != "elseif") return;
    }
    open_ifs_.push_back(start);
  }

  /// Passes over a branch that is not taken, and returns the keyword that ends it.
  std::string_view skip_branch(const Scanner& opening) {
    for (int depth = 0;;) {
      in_.skip_to_statement();
      if (in_.at_end()) opening.fail("this 'if' has no 'end'; is the file cut short?");
      const Scanner start = in_;
      const std::string_view word = in_.take_name();
      const bool closes =
          is_one_of(word, {"end", "endif", "endfor", "endwhile", "endswitch", "end_try_catch"});
      if (depth == 0 && (closes || word == "else" || word == "elseif")) return word;
      if (closes) --depth;
      if (is_one_of(word, {"if", "for", "parfor", "while", "switch", "try"})) ++depth;
      if (is_one_of(word, {"else", "try", "otherwise"})) continue;  // a statement may follow at once
      in_ = start;
      in_.skip_statement();
    }
  }

  void end_block(std::string_view keyword, const Scanner& start) {
    const bool in_if = !open_ifs_.empty();
    if (keyword == "return" || (!in_if && keyword == "function")) {
      finished_ = true;
    } else if (!in_if && (keyword == "end" || keyword == "endfunction")) {
      in_.skip_to_statement();
      if (!in_.at_end() && !take_keyword("function")) start.fail("this 'end' closes nothing; remove it");
      finished_ = true;
    } else if (!in_if || keyword.ends_with("function")) {
      start.fail(fmt::format("'{}' is out of place", keyword));
    } else {
      for (; keyword.starts_with("else"); keyword = skip_branch(open_ifs_.back())) {
        if (keyword == "elseif") in_.skip_statement();
      }
      open_ifs_.pop_back();
    }
  }

  Scanner in_;
  Script script_;
  Evaluator evaluator_;
  const std::vector<std::string_view>& data_fields_;
  std::vector<Scanner> open_ifs_;
  bool finished_ = false;
};

}  // namespace

Script evaluate_script(const TextFile& file, const std::vector<std::string_view>& data_fields) {
  return Interpreter(file, data_fields).run();
}

}  // namespace redline::io::matpower

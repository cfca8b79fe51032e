#include "formats/contingencies/con_file.hpp"

#include <fmt/core.h>

#include "formats/contingencies/con_events.hpp"
#include "formats/contingencies/con_rules.hpp"
#include "formats/text/text.hpp"

namespace redline::io::contingencies {
namespace {

bool is_rule(const Statement& statement) {
  return statement.sees({"single", "double", "busdouble", "parallel"});
}

/// It says how the rest is spelt, which the words show anyway.
bool is_mode(const Statement& statement) { return statement.sees({"busnumbers", "busnames", "branchnames"}); }

class ConFile {
 public:
  ConFile(const TextFile& file, const CaseDetails& details, List& list)
      : file_(file), list_(list), statements_(file), names_(list.network()), events_(names_, details, list) {}

  void read() {
    std::vector<Statement> rules;
    bool ended = false;
    for (Statement next = statements_.next(); !next.at_end(); next = statements_.next()) {
      if (ended && !next.sees({"end"}))
        list_.note(
            fmt::format("{} goes on after an END that would end it in PSS/E. All is read.", file_.name));
      ended = next.sees({"end"});
      if (next.accept({"contingency"}))
        read_contingency(next);
      else if (is_rule(next))
        rules.push_back(next);
      else if (next.accept({"skip"}))
        read_exemptions(next);
      else if (next.accept({"default"}))
        pass_default_dispatch(next);
      else if (!ended && !is_mode(next))
        next.fail_for_lack_of("CONTINGENCY, SINGLE, DOUBLE, SKIP or END");
    }
    // SKIP holds for all of them, wherever it stands.
    ConRules expansion(names_, events_, exempt_, list_);
    for (Statement& rule : rules) expansion.add(rule);
  }

 private:
  /// The next statement of the block that `opening` began, or nothing at its END.
  std::optional<Statement> next_in(const Statement& opening) {
    Statement next = statements_.next();
    if (next.at_end() || next.sees({"contingency"})) opening.fail("this block has no END; add one");
    if (!next.accept({"end"})) return next;
    return std::nullopt;
  }

  void pass_block(const Statement& opening) {
    while (next_in(opening)) {
    }
  }

  void read_contingency(Statement& opening) {
    const std::string label = opening.rest();
    if (label.empty()) opening.fail_for_lack_of("a label");
    Draft draft(label);
    while (std::optional<Statement> event = next_in(opening)) {
      if (!event->holds("dispatch")) {
        events_.read(*event, draft);
        continue;
      }
      draft.rule_out("they have a DISPATCH of their own", place_of(*event));
      pass_block(*event);
    }
    list_.add(draft);
  }

  void read_exemptions(const Statement& opening) {
    opening.expect_end();
    while (std::optional<Statement> branch = next_in(opening)) {
      try {
        branch->accept({"branch", "line"});
        for (const int line : events_.branch_in(*branch)) exempt_.insert(line);
      } catch (const NotInCase&) {
        list_.note(fmt::format("Some branches under SKIP in {} are not in the case.", file_.name));
      }
    }
  }

  void pass_default_dispatch(Statement& opening) {
    opening.expect({"dispatch"});
    pass_block(opening);
    list_.note(fmt::format(
        "DEFAULT DISPATCH in {} is not used: the units pick up what is lost by their participation factors.",
        file_.name));
  }

  const TextFile& file_;
  List& list_;
  Statements statements_;
  ConNames names_;
  ConEvents events_;
  std::set<int> exempt_;  ///< lines
};

}  // namespace

bool looks_like_con_file(const TextFile& file) {
  Statements statements(file);
  Statement first = statements.next();
  if (is_mode(first) || (first.sees({"default"}) && first.holds("dispatch"))) return true;
  if (is_rule(first)) return first.holds("subsystem") || first.holds("area") || first.holds("system");
  if (!first.sees({"contingency", "skip"})) return false;
  // A table's header may begin with the same word, but none of its rows is END.
  for (Statement next = statements.next(); !next.at_end(); next = statements.next()) {
    if (next.accept({"end"}) && next.at_end()) return true;
  }
  return false;
}

void read_con_file(const TextFile& file, const CaseDetails& details, List& list) {
  // Text that has been through a mail or a web page has no-break spaces.
  constexpr std::string_view kNoBreakSpace = "\xC2\xA0";
  TextFile plain = file;
  for (std::size_t at = 0; (at = plain.text.find(kNoBreakSpace, at)) != std::string::npos;)
    plain.text.replace(at, kNoBreakSpace.size(), kNoBreakSpace.size(), ' ');
  ConFile(plain, details, list).read();
}

}  // namespace redline::io::contingencies

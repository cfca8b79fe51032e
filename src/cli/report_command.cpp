#include <fmt/core.h>

#include "cli/command.hpp"
#include "options/option_table.hpp"
#include "report/report.hpp"

namespace redline::cli {
namespace {

report::Focus focus_of(const Arguments& arguments) {
  // The option table reads these two, so they are spelt and refused as in a run.
  io::StudySettings window;
  for (const char* name : {"start", "periods"}) {
    if (const auto text = arguments.find(fmt::format("--{}", name))) io::set_option(window, name, {*text});
  }
  report::Focus focus{.start = window.options.start, .periods = window.options.periods};
  if (arguments.has("--line")) focus.lines = arguments.given.at("--line");
  if (arguments.has("--bus")) focus.buses = arguments.given.at("--bus");
  return focus;
}

int report_action(const Arguments& arguments) {
  const std::filesystem::path page =
      report::write_report(arguments.text("DIR"), focus_of(arguments), arguments.find("--out"));
  fmt::print("The report is {}.\n", page.string());
  return kExitDone;
}

}  // namespace

Command report_command() {
  const char* focus = "For a run or a comparison";
  return {"report",
          "One HTML page for a result or a trace, which works offline",
          "redline report day\n"
          "redline report year --start 2020-07-15 --periods 96 --line A27 --out july.html\n"
          "redline report trace.jsonl",
          {{"DIR", "", "A run, a comparison or a sweep; or a file that --trace wrote", true},
           {"--out", "FILE", "The page [DIR/report.html, or the trace's name with .html]"},
           {"--line", "ID", "Keep this line on the page, however large the grid", false, true, focus},
           {"--bus", "ID", "Keep this bus likewise", false, true, focus},
           {"--start", "TIME", "Where the figures begin [the run's start]", false, false, focus},
           {"--periods", "N", "How many periods they cover [all]", false, false, focus}},
          report_action};
}

}  // namespace redline::cli

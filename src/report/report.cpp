#include "report/report.hpp"

#include <fmt/core.h>

#include <fstream>

#include "redline/error.hpp"
#include "report/page_data.hpp"
#include "results/output_file.hpp"
#include "results/result_folder.hpp"
#include "results/summary.hpp"

namespace redline::report {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kDataPlaceholder = "{{data}}";
/// How page/page.html begins.
constexpr std::string_view kPageSignature = "<!DOCTYPE html>\n<!-- A Redline report -->";

std::string data_of(const fs::path& source, const Focus& focus) {
  if (!fs::exists(source)) throw InputError(source.string() + ": there is no such result folder or trace");
  const bool is_folder = fs::is_directory(source);
  if (is_folder && io::read_result_kind(source) != io::StudyTask::sweep) return run_data(source, focus);
  if (!focus.empty()) throw InputError("--line, --bus, --start and --periods are for a run or a comparison");
  return is_folder ? sweep_data(source) : trace_data(source);
}

/// Without a "<", no name from a user's file can end the script element that holds it.
std::string without_markup(std::string_view json) {
  std::string safe;
  for (const char letter : json) {
    if (letter == '<')
      safe += "\\u003c";
    else
      safe += letter;
  }
  return safe;
}

bool is_report(const fs::path& path) {
  if (!fs::is_regular_file(path)) return false;
  std::string opening(kPageSignature.size(), '\0');
  std::ifstream(path, std::ios::binary).read(opening.data(), std::ssize(opening));
  return opening == kPageSignature;
}

fs::path usual_page(const fs::path& source) {
  if (fs::is_directory(source)) return source / io::kReportFile;
  return fs::path(source).replace_extension(".html");
}

}  // namespace

std::string render_page(const fs::path& source, const Focus& focus) {
  std::string page(page_template());
  page.replace(page.find(kDataPlaceholder), kDataPlaceholder.size(), without_markup(data_of(source, focus)));
  return page;
}

fs::path write_report(const fs::path& source, const Focus& focus, const std::optional<fs::path>& page) {
  fs::path path = page.value_or(usual_page(source));
  if (!page && fs::is_other(source))
    throw InputError(source.string() + " is a pipe or a device; `redline report --out FILE` names its page");
  const std::string text = render_page(source, focus);
  if (!fs::is_directory(fs::absolute(path).parent_path()))
    throw InputError(fmt::format("{}: its folder does not exist", path.string()));
  if (fs::exists(path) && !is_report(path)) {
    throw InputError(
        fmt::format("{} exists and is not a Redline report; `redline report --out FILE` writes elsewhere",
                    path.string()));
  }
  io::write_whole_file(path, text);
  return path;
}

}  // namespace redline::report

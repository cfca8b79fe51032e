#include "formats/text/file_format.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <vector>

#include "formats/text/text.hpp"

namespace redline::io {
namespace {

using Words = std::vector<std::string_view>;

struct KnownFormat {
  const char* name;
  Words extensions;
  Words file_starts;  ///< how the first line may begin, in lower case
  Words line_starts;  ///< how any line near the top may
  const char* remedy;
};

/// The first six are those of FileFormat. Of the rest, the first that fits is taken.
const std::vector<KnownFormat>& known_formats() {
  static const std::vector<KnownFormat> formats = {
      {"a MATPOWER case", {".m"}, {}, {"function ", "function[", "mpc."}, "give it to `redline run`"},
      {"an MPS file",
       {".mps", ".qps", ".sif"},
       {},
       {"rows\n", "columns\n", "endata\n"},
       "give it to `redline solve`"},
      {"a JSON file",
       {".json", ".jsonl"},
       {"{"},
       {},
       "export a grid as a MATPOWER case, or give a net to redline.Study.from_pandapower in Python; write a "
       "problem as MPS; give a PGLib-UC case to `redline commit`"},
      {"a CBF file of a conic problem", {".cbf"}, {}, {"ver\n"}, "give it to `redline solve`"},
      {"an LP-format file",
       {".lp"},
       {"\\", "minimi", "maximi", "min\n", "max\n", "min ", "max "},
       {"subject to\n", "s.t.\n", "min:", "max:"},
       "give it to `redline solve`"},
      {"a PSS/E RAW file",
       {".raw"},
       {"@!ic"},
       {"0 / end of", "0 /end of"},
       "give it to `redline run`, with IC, SBASE and REV on its first line"},
      {"a PSS/E RAWX file", {".rawx"}, {"{"}, {}, "save it as RAW, of version 32 to 35"},
      {"a PSLF file", {".epc"}, {}, {"solution parameters\n"}, "export it as a MATPOWER case"},
      {"a PowerWorld file", {".aux"}, {}, {}, "export it as a MATPOWER case"},
      {"an OpenDSS file", {".dss"}, {}, {"new circuit."}, "export it as a MATPOWER case"},
      {"an XML file, such as CIM",
       {".xml", ".rdf", ".xiidm"},
       {"<"},
       {},
       "export a grid as a MATPOWER case, or a problem as MPS"},
      {"a Python file",
       {".py"},
       {},
       {"def ", "import ", "from numpy ", "ppc[", "ppc ="},
       "no code is run; in Python, give a PYPOWER case's dict to redline.run"},
      {"an AMPL or GAMS model", {".mod", ".nl", ".gms"}, {}, {}, "write it as MPS, for `redline solve`"},
      {"a study file",
       {".toml"},
       {},
       {"[sweep]", "case = \"", "case=\""},
       "give it to `redline run` or `compare` with --config, or to `redline sweep`"},
      {"a CSV table",
       {".csv", ".tsv"},
       {"time,", "time;", "timestamp,", "datetime,", "date,", "year,", "bus id,", "gen uid,", "uid,"},
       {},
       "give a series with --series, and an RTS-GMLC case by its folder"}};
  return formats;
}

/// In lower case, without indentation, and with a line end before and after every line.
std::string opening_lines(std::string_view text) {
  constexpr std::size_t kEnoughBytes = 1 << 16;
  std::string lines = "\n";
  for (text = text.substr(0, kEnoughBytes); !text.empty();) {
    const std::size_t end = std::min(text.find('\n'), text.size() - 1);
    if (const std::string_view line = trim(text.substr(0, end + 1)); !line.empty())
      lines.append(lower_case(line)).push_back('\n');
    text.remove_prefix(end + 1);
  }
  return lines;
}

bool fits_content(const KnownFormat& format, std::string_view lines) {
  return std::ranges::any_of(format.file_starts,
                             [&](auto start) { return lines.substr(1).starts_with(start); }) ||
         std::ranges::any_of(format.line_starts, [&](auto start) {
           return lines.find(fmt::format("\n{}", start)) != std::string_view::npos;
         });
}

std::string extension_under_gzip(const std::string& name) {
  const std::filesystem::path path = lower_case(name);
  return (path.extension() == ".gz" ? path.stem() : path).extension().string();
}

/// Null if there is no sign of any. Among those that the content fits, `expected` comes first.
const KnownFormat* likeliest_format(const TextFile& file, const KnownFormat& expected) {
  const std::vector<KnownFormat>& formats = known_formats();
  const std::string lines = opening_lines(file.text), extension = extension_under_gzip(file.name);
  const auto by_content = [&](const KnownFormat& format) { return fits_content(format, lines); };
  const auto by_name = [&](const KnownFormat& format) {
    return std::ranges::count(format.extensions, extension) != 0;
  };

  // Both signs together are surest, and content is surer than a name.
  auto found = std::ranges::find_if(
      formats, [&](const KnownFormat& each) { return by_name(each) && by_content(each); });
  if (found == formats.end() && by_content(expected)) return &expected;
  if (found == formats.end()) found = std::ranges::find_if(formats, by_content);
  if (found == formats.end()) found = std::ranges::find_if(formats, by_name);
  return found == formats.end() ? nullptr : &*found;
}

}  // namespace

bool looks_like(const TextFile& file, FileFormat format) {
  const KnownFormat& own = known_formats()[static_cast<int>(format)];
  return likeliest_format(file, own) == &own;
}

void refuse_other_format(const TextFile& file, FileFormat wanted) {
  const KnownFormat& own = known_formats()[static_cast<int>(wanted)];
  const KnownFormat* found = likeliest_format(file, own);
  if (found == nullptr || found == &own) return;
  fail_at(file.name, 0, fmt::format("this is {}, not {}; {}", found->name, own.name, found->remedy));
}

}  // namespace redline::io

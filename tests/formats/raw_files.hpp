// Small RAW files, put together section by section.
#pragma once

#include <fmt/core.h>

#include <string>

#include "formats/psse/raw_case.hpp"
#include "formats/text/text.hpp"
#include "support/input_files.hpp"

namespace redline::io::psse {

/// Each section is its records, with no end. With the three buses, the loads begin on line 8.
struct RawText {
  int version = 33;
  std::string buses = "1,'A',230,3\n2,'B',115,2,7,1,1,1.05,-30\n3,'C',20,1,1,1,1,0.9\n";
  std::string loads, shunts, machines, branches, switches, transformers, areas, two_terminal, vsc, tables,
      multi_terminal, facts, switched_shunts;
  std::string rest = "Q\n";

  [[nodiscard]] std::string text() const {
    std::string text = fmt::format("0,100,{}\n\n\n", version);
    for (const std::string& section : {buses, loads, shunts, machines, branches}) text += section + "0\n";
    if (version >= 34) text += switches + "0\n";
    for (const std::string& section : {transformers, areas, two_terminal, vsc, tables})
      text += section + "0\n";
    return text + multi_terminal + "0\n0\n0\n0\n0\n" + facts + "0\n" + switched_shunts + "0\n" + rest;
  }
};

inline RawCase raw_from(const std::string& text, const RatingChoice& ratings = kFirstRatings) {
  return read_raw({"c.raw", text}, ratings);
}
inline Network network_of(const RawText& raw) { return raw_from(raw.text()).network; }
inline std::string refusal_of(const std::string& text) {
  return testing::refusal([&] { raw_from(text); });
}
inline std::string notes_of(const std::string& text) {
  const RawCase raw = raw_from(text);
  return joined(raw.notes, "\n") + joined(raw.dispatch_notes, "\n") + joined(raw.ac_notes, "\n");
}

}  // namespace redline::io::psse

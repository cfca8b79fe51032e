// Which section of an uncertainty file governs each element of one kind.
//
// A section chooses elements by `ids`, or by `fuel` and `area`, or else is the default. The most specific
// wins, wherever it stands in the file, and two that are equally specific must not overlap.
#pragma once

#include <string>
#include <vector>

#include "formats/network/element_ids.hpp"
#include "formats/uncertainty/section.hpp"

namespace redline::io::uncertainty {

struct Candidate {
  std::string id, area, fuel;
  /// If it is not, only `ids` chooses it: a bus without load, or a unit that does not generate.
  bool is_usual = true;
  int index = 0;  ///< among the network's elements of its kind
};

class Selection {
 public:
  /// The specificity of a section is the sum of the ways in which it chooses.
  static constexpr int kDefault = 0, kByArea = 1, kByFuel = 2, kById = 4;

  struct Choice {
    int section = -1;  ///< counted in the order of add(); -1 if there is none
    int specificity = -1;
  };

  /// `kind` is what messages call one candidate.
  Selection(std::string kind, std::vector<Candidate> candidates);

  /// A section such as [wind] implies its fuels, unless it names fuels or ids itself.
  void add(const Section& section, const std::vector<std::string>& implied_fuels = {});

  [[nodiscard]] const std::vector<Candidate>& candidates() const { return candidates_; }
  [[nodiscard]] Choice choice_for(std::size_t candidate) const;

 private:
  struct Claim {
    Choice choice;
    int line;
  };
  void add_by_id(const Section& section);
  /// The names under `key` in lower case, each of which some candidate must have.
  [[nodiscard]] std::vector<std::string> known_names(const Section& section, const char* key,
                                                     std::string Candidate::*member) const;
  void claim(std::size_t candidate, int specificity, const Section& section, int line);

  std::string kind_;
  std::vector<Candidate> candidates_;
  ElementIds ids_;
  std::vector<std::vector<Claim>> claims_;  // by candidate
  int sections_ = 0;
};

}  // namespace redline::io::uncertainty

// Gathers what any reader of contingencies finds, and what it has to tell the user.
#pragma once

#include <map>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>

#include "formats/contingencies/draft.hpp"
#include "formats/network/network_repairs.hpp"
#include "redline/simulation/study.hpp"

namespace redline::io::contingencies {

class List {
 public:
  /// Messages call it `source`.
  List(std::string source, const Network& network);

  [[nodiscard]] const Network& network() const { return network_; }

  /// The loss of one line, under the line's own id.
  void add_line(int line);
  /// One that has an obstacle, or changes nothing, is only listed in a note. An id that is taken gets a
  /// number.
  void add(const Draft& draft);
  /// A kind of change that has no bearing on DC flows without redispatch.
  void pass_over(const std::string& kind) { passed_over_.insert(kind); }
  /// Told once, however often it is given.
  void note(const std::string& sentence) { notes_.insert(sentence); }

  /// Throws InputError if there is no contingency.
  void hand_to(Study& study);

 private:
  [[nodiscard]] std::string free_id(const std::string& wanted);
  [[nodiscard]] std::vector<std::string> notes_of_skipped() const;

  std::string source_;
  const Network& network_;
  std::vector<int> lines_;
  std::vector<bool> is_listed_;  ///< by line
  std::vector<Contingency> named_;
  std::size_t changes_ = 0;
  std::unordered_map<std::string, int> uses_of_id_;
  std::map<std::string, IdList> skipped_;  ///< by cause
  IdList renamed_;
  std::set<std::string> passed_over_, notes_;
};

}  // namespace redline::io::contingencies

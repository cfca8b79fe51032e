// The contingencies that a run guards against. Each has a number: the loss of one line has that line's index,
// and `others[k]` has the number of lines plus k.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "redline/grid/network.hpp"

namespace redline {

struct ContingencyList {
  /// The losses of one line, which LODFs deal with unless they split the grid.
  std::vector<int> lines;
  std::vector<Contingency> others;
  /// By line, or empty: its place among `others`, or -1. That has its id, and stands in where it splits the
  /// grid.
  std::vector<int> stand_in;

  /// Sorts them into the three.
  static ContingencyList of(const Network& network, std::span<const int> lines,
                            std::span<const Contingency> named);
  /// Each line, link, unit and store by itself.
  static ContingencyList of_all_elements(const Network& network);

  [[nodiscard]] bool empty() const { return lines.empty() && others.empty(); }
  /// Null for the loss of a line that has no stand-in.
  [[nodiscard]] const Contingency* find(const Network& network, int number) const;
  [[nodiscard]] const std::string& id_of(const Network& network, int number) const;
  /// -1 unless one line is all that is lost.
  [[nodiscard]] int lone_line_of(const Network& network, int number) const;
};

/// -1 unless one line is all that it loses or changes.
int lone_line(const Contingency& contingency);

/// The unit's weight in picking up what is lost.
double participation_of(const Unit& unit);

/// Throws InputError, naming the contingency, for a bad index or number, or an element that it names twice.
void validate(const Contingency& contingency, const Network& network);

}  // namespace redline

#include "linalg/substitution.hpp"

#include <algorithm>
#include <numeric>

namespace redline::linalg {
namespace {

/// A stable counting sort.
void sort_by(const std::vector<int>& key, std::vector<int>& nodes) {
  std::vector<int> first(std::ranges::max(key) + 2), sorted(nodes.size());
  for (const int node : nodes) ++first[key[node] + 1];
  std::partial_sum(first.begin(), first.end(), first.begin());
  for (const int node : nodes) sorted[first[key[node]]++] = node;
  nodes = std::move(sorted);
}

}  // namespace

// A step's level is the longest chain of steps that it waits for.
Substitution::Substitution(int nodes, std::span<const Term> terms)
    : sources_(terms.size()), values_(terms.size()) {
  if (terms.empty()) return;
  std::vector<int> level(nodes), length(nodes), next(nodes);
  for (const Term& term : terms) {
    level[term.target] = std::max(level[term.target], level[term.source] + 1);
    if (length[term.target]++ == 0) targets_.push_back(term.target);
  }
  sort_by(length, targets_);
  sort_by(level, targets_);
  int placed = 0;
  for (const int target : targets_) {
    if (groups_.empty() || groups_.back().length != length[target]) groups_.push_back({length[target], 0});
    ++groups_.back().steps;
    next[target] = placed;
    placed += length[target];
  }
  for (const Term& term : terms) {
    sources_[next[term.target]] = term.source;
    values_[next[term.target]++] = term.value;
  }
  end_of_step_ = std::move(next);
}

void Substitution::set(const Term& term) {
  int place = end_of_step_[term.target] - 1;
  while (sources_[place] != term.source) --place;
  values_[place] = term.value;
}

}  // namespace redline::linalg

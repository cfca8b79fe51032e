#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace redline::io {

/// Finds elements of one kind by id. Letter case counts only between ids that differ in nothing else.
class ElementIds {
 public:
  ElementIds() = default;

  template <typename Element>
  explicit ElementIds(const std::vector<Element>& elements) {
    exact_.reserve(elements.size());
    lower_case_.reserve(elements.size());
    for (int k = 0; k < std::ssize(elements); ++k) add(elements[k].id, k);
  }

  /// False, and no change, if the id is taken.
  bool add(const std::string& id, int index);
  [[nodiscard]] std::optional<int> find(std::string_view id) const;
  [[nodiscard]] const std::vector<std::string>& all() const { return ids_; }

 private:
  std::vector<std::string> ids_;
  std::unordered_map<std::string, int> exact_;
  std::unordered_map<std::string, std::optional<int>> lower_case_;  ///< empty where two ids share it
};

/// An id, without the ".0" that a spreadsheet or pandas may have added to a number.
std::string plain_id(std::string_view text);

/// Such as "the case has no line 'A10'; did you mean 'A1'?"
std::string unknown_id(std::string_view kind, std::string_view id, const std::vector<std::string>& known);

}  // namespace redline::io

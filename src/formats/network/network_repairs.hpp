// What the readers of every case format do with imperfect ratings and cost curves.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "redline/grid/network.hpp"

namespace redline::io {

/// The elements that one note is about: the first few by name, the rest by count.
class IdList {
 public:
  void add(std::string_view id) { ids_.emplace_back(id); }
  [[nodiscard]] bool empty() const { return ids_.empty(); }
  /// Adds "`sentence`: A, B, C and 12 more." unless the list is empty.
  void note(std::vector<std::string>& notes, std::string_view sentence) const;

 private:
  std::vector<std::string> ids_;
};

struct CostPoint {
  double output = 0;
  double cost = 0;
};

class NetworkRepairs {
 public:
  /// A normal rating of 0 is unlimited. An emergency rating of 0 is one that the case does not give, and
  /// equals the one below. Ratings out of order are settled so that no flow passes the normal or STE rating
  /// as given.
  Ratings ratings(std::string_view line, double normal, double lte, double ste);

  /// The curve through the points, whose end segments go on for ever. A dent that rounding explains is
  /// smoothed out; for any other fault `fail` is called, which must throw.
  CostCurve cost_through(std::string_view unit, const std::vector<CostPoint>& points,
                         const std::function<void(std::string_view)>& fail);

  void report(std::vector<std::string>& notes) const;

 private:
  IdList unlimited_with_emergency_, missing_ratings_, disordered_ratings_, dented_costs_;
};

/// `validate`, with the file's name in the message.
void validate_case(const Network& network, std::string_view file);
/// The same for one element, whose bus is taken to exist, with its line too.
void validate_at(Unit unit, std::string_view file, int line);
void validate_at(Store store, std::string_view file, int line);

}  // namespace redline::io

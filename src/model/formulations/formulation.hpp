// A model of the power flow: it adds each bus's balance, each line's flow, and the network's own limits.
// What injects at the buses, and what the flows cost, is added by others.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "grid/contingency_list.hpp"
#include "grid/islands.hpp"
#include "model/limit.hpp"
#include "model/problem_builder.hpp"
#include "redline/grid/series.hpp"

namespace redline::model {

class Window;

/// What a period's lines in service imply. It looks into its formulation, and holds until that is loaded
/// again.
struct Topology {
  const Islands* islands = nullptr;
  int lines_in_service = 0;
  std::span<const double> least_flow, most_flow;  ///< by line: the bounds that are not ratings
  std::span<const int> skipped_contingencies;     ///< by number: those that are not guarded against
};

/// Where a limit stands in a written problem. Any of the indices may be -1.
struct WrittenLimit {
  Limit limit;
  int column = -1;  ///< its activity, with the limit as bounds
  int row = -1;     ///< or a row whose sum is the activity - over + under
  int over = -1;
  int under = -1;
};

/// Where a relaxation of AC has put its own. An index is -1 for what it left out.
struct WrittenAc {
  /// Columns of reactive power.
  struct Bus {
    int supply = -1, lack = -1, surplus = -1;
  };
  std::vector<Bus> buses;
  std::vector<int> variable_columns;
  std::vector<int> active_columns;  ///< by line: its MW, if it is in an interface
  std::vector<std::array<int, 2>>
      loading_rows;  ///< by line: those in which its loading bounds each end's power
};

struct WrittenNetwork {
  struct OfferEntry {
    int offer = 0;
    int row = 0;
    double value = 0;
  };

  std::vector<int> balance_rows;     ///< by bus: injections are to be added with a plus sign
  std::vector<int> flow_columns;     ///< by line; -1 if it is out of service
  std::vector<WrittenLimit> limits;  ///< any besides the balances and the flows

  double per_mw = 1;                      ///< a MW in the units of the network's rows
  std::vector<OfferEntry> offer_entries;  ///< any that the offers have besides those in the balances
  std::vector<WrittenLimit> causes;       ///< more limits, which are named only if there is no dispatch
  WrittenAc ac;
};

class Formulation {
 public:
  explicit Formulation(ContingencyList contingencies = {}) : contingencies_(std::move(contingencies)) {}
  virtual ~Formulation() = default;

  [[nodiscard]] const ContingencyList& contingencies() const { return contingencies_; }

  /// Prepares for the lines that are in service at each stage. Throws InputError if they have no power flow.
  virtual void load(std::span<const Conditions* const> periods) = 0;
  [[nodiscard]] virtual Topology topology(int stage) const = 0;
  /// Writes one stage's equations out in full, with each flow's magnitude held to its limit.
  virtual WrittenNetwork write(const Window& window, int stage, std::span<const double> flow_limits,
                               ProblemBuilder& builder) const = 0;

 private:
  ContingencyList contingencies_;
};

}  // namespace redline::model

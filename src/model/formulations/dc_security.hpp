// One stage's guard against the contingencies that are beyond LODFs: units, several elements, and splits.
#pragma once

#include <map>

#include "grid/contingency_list.hpp"
#include "grid/dc/case_screen.hpp"
#include "grid/dc/dc_network.hpp"
#include "model/offers.hpp"

namespace redline::model {

/// All that is worked out once for a set of elements in service.
struct CaseSet {
  CaseSet(const Network& network, bool use_voltages, const ContingencyList& list, DcNetwork& dc,
          const Conditions& now, std::int64_t number);
  CaseSet(const CaseSet&) = delete;
  CaseSet& operator=(const CaseSet&) = delete;

  [[nodiscard]] bool suits(const DcNetwork& dc, const Conditions& now) const {
    return dc.serial == network_serial && now.unit_on == unit_on && now.link_on == link_on &&
           now.store_on == store_on;
  }

  std::int64_t serial, network_serial;
  std::vector<std::uint8_t> unit_on, link_on, store_on;
  ContingencyFactors factors;
  std::optional<CaseScreen> screen;
  std::vector<int> numbers;    ///< of its contingency, by case, rising
  std::vector<int> undefined;  ///< the numbers of those that have no case
};

/// A line's flow after a contingency, which is linear in the stage's flows and offers.
struct FlowAfter {
  std::vector<Weight> flows;
  std::vector<Coupling::Term> offers;
  double constant = 0;

  [[nodiscard]] double value(const Vector& flow, const Vector& x) const;
};

/// Contingencies go by their numbers in the list.
class DcSecurity {
 public:
  /// All three must last until the next load.
  void load(const Network& network, CaseSet& cases, const Conditions& now);

  [[nodiscard]] CaseSet& cases() const { return *cases_; }
  /// Those that cannot balance in this period.
  [[nodiscard]] std::span<const int> skipped() const { return skipped_; }
  [[nodiscard]] bool guards(int line, int number) const;

  /// Only for a pair that it guards. Valid until the next load.
  const FlowAfter& flow_after(const Offers& offers, int line, int number);
  /// The same, not kept.
  [[nodiscard]] FlowAfter make_flow_after(const Offers& offers, int line, int number);

  /// As the screen's.
  std::span<const int> lines_at_risk(const Offers& offers, const Vector& flows, const Vector& x,
                                     const Vector& limits);
  std::span<const CaseScreen::Overload> overloads_of(int line, const Vector& flows, double limit);

 private:
  [[nodiscard]] int case_of(int number) const;
  /// Adds so many times the source's quantity.
  void add_source(const Offers& offers, const Source& source, double factor, FlowAfter& sum) const;

  const Network* network_ = nullptr;
  CaseSet* cases_ = nullptr;
  const Conditions* now_ = nullptr;
  std::vector<std::uint8_t> balances_;  // by case
  std::vector<int> skipped_;
  std::map<std::pair<int, int>, FlowAfter> kept_;
  FlowAfter one_source_;
  std::vector<double> quantities_;
  std::vector<CaseScreen::Overload> overloads_;
};

}  // namespace redline::model

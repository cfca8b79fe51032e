#pragma once

#include "verify/breach.hpp"
#include "verify/store_audit.hpp"

namespace redline::io::audit {

/// What is held, against each requirement and against what each holder could deliver.
class ReserveAudit {
 public:
  ReserveAudit(const Network& network, const Options& options, const WrittenRun& written);

  /// `live` is by bus. Units that are off must be so in `inputs`.
  void check_period(const PeriodInputs& inputs, const std::vector<bool>& live,
                    const std::vector<StoreReading>& stores) const;

 private:
  /// One that real time holds. Its cells in reserves.csv are the requirement, the shortage and then its
  /// offers.
  struct Product {
    int reserve = 0;
    std::size_t first_cell = 0;
    double shortage_price = 0;
  };
  /// What a holder gives to a reserve, or to all zones of a service.
  struct Holding {
    const Reserve* reserve = nullptr;
    const Reserve::Offer* offer = nullptr;
    std::vector<std::size_t> cells;  ///< one for each zone
  };
  using Holdings = std::vector<Holding>;

  void check_requirements(const Conditions& now) const;
  void check_offers(Subject holder, const Holdings& holdings, bool is_running) const;
  void check_unit(int unit, const PeriodInputs& inputs) const;
  void check_store(int store, const StoreReading& reading) const;
  void check_price(const Product& product, double price) const;
  void check_cost() const;
  [[nodiscard]] double held(const Holding& holding) const {
    return written_[Table::reserves][holding.cells[0]];
  }
  /// In that direction, for response within that many minutes.
  [[nodiscard]] double held(const Holdings& holdings, Reserve::Direction direction,
                            double minutes = kInfinity) const;

  const Network& network_;
  double hours_;
  const WrittenRun& written_;
  std::vector<Product> products_;
  std::vector<Holdings> by_unit_, by_store_;
};

}  // namespace redline::io::audit

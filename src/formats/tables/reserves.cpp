// --reserves FILE. A reserve's first row says what it is. That row, and any later one with its id, lists
// holders and what they offer.
#include <fmt/core.h>

#include <algorithm>
#include <tuple>

#include "formats/network/element_ids.hpp"
#include "formats/tables/element_table.hpp"
#include "formats/tables/fleet_tables.hpp"
#include "formats/text/text.hpp"

namespace redline::io {
namespace {

class ReserveRows {
 public:
  ReserveRows(TextFile file, Network& network)
      : table_(std::move(file), "reserve",
               {"direction", "response", "requirement", "shortage_price", "duration", "service", "market",
                "holders", "price", "limit"}),
        network_(network) {
    for (int u = 0; u < std::ssize(network.units); ++u) {
      const Unit& unit = network.units[u];
      add_candidate(unit, {.holder = u}, unit.maximum > 0);
    }
    for (int s = 0; s < std::ssize(network.stores); ++s)
      add_candidate(network.stores[s], {.holder = s, .is_store = true}, true);
  }

  void read() {
    ElementIds ids;
    while (table_.next_row()) {
      const int r = ids.find(table_.id()).value_or(static_cast<int>(network_.reserves.size()));
      if (r == std::ssize(network_.reserves)) {
        table_.require("direction");
        ids.add(table_.id(), r);
        network_.reserves.push_back(with_cells({.id = table_.id()}));
        drafts_.push_back({table_.csv().line()});
        require_same_service(r);
      } else if (terms_of(with_cells(network_.reserves[r])) != terms_of(network_.reserves[r])) {
        table_.csv().fail(fmt::format("reserve {} is not as on line {}; a later row only adds holders",
                                      table_.id(), drafts_[r].line));
      }
      add_offers(r);
    }
    for (std::size_t r = 0; r < drafts_.size(); ++r) {
      if (std::ranges::any_of(drafts_[r].holders, [this](int k) { return candidates_[k].in_service; }))
        continue;
      fail_at(table_.csv().file().name, drafts_[r].line,
              fmt::format("no unit or store in service is eligible for {}; mend its holders",
                          network_.reserves[r].id));
    }
  }

 private:
  /// A unit or a store.
  struct Candidate {
    Reserve::Offer offer;
    bool in_service;
  };
  struct Draft {
    int line = 0;           ///< the reserve's first
    std::set<int> holders;  ///< among the candidates
  };
  using Terms =
      std::tuple<Reserve::Direction, double, double, std::optional<double>, double, std::string, bool>;

  static Terms terms_of(const Reserve& reserve) {
    return {reserve.direction, reserve.response, reserve.requirement,   reserve.shortage_price,
            reserve.duration,  reserve.service,  reserve.day_ahead_only};
  }

  /// One that gives no power is in no group, and holds reserve only if it is named.
  template <class Element>
  void add_candidate(const Element& element, Reserve::Offer offer, bool gives_power) {
    const int k = static_cast<int>(candidates_.size());
    candidates_.push_back({offer, element.in_service});
    names_.add(element.id, static_cast<int>(members_.size()));
    members_.push_back({k});
    if (!gives_power) return;
    for (const std::string& group :
         {std::string("all"), "area:" + network_.buses[element.bus].area, "fuel:" + element.fuel}) {
      if (group.ends_with(':')) continue;
      if (!groups_.find(group)) {
        groups_.add(group, static_cast<int>(members_.size()));
        members_.emplace_back();
      }
      members_[groups_.find(group).value_or(0)].push_back(k);
    }
  }

  [[nodiscard]] Reserve with_cells(Reserve reserve) const {
    if (const auto direction = table_.word("direction", {"up", "down"}))
      reserve.direction = static_cast<Reserve::Direction>(*direction);
    reserve.response = table_.minutes("response").value_or(reserve.response);
    if (reserve.response <= 0)
      table_.fail("response", "the time must be above 0; leave it empty for no limit");
    reserve.requirement = table_.amount("requirement").value_or(reserve.requirement);
    if (table_.given("shortage_price")) reserve.shortage_price = table_.amount("shortage_price");
    reserve.duration = table_.hours("duration").value_or(reserve.duration);
    reserve.service = table_.text("service").value_or(reserve.service);
    if (const auto market = table_.word("market", {"both", "day-ahead"}))
      reserve.day_ahead_only = *market == 1;
    return reserve;
  }

  void require_same_service(int r) {
    const Reserve& zone = network_.reserves[r];
    if (zone.service.empty()) return;
    const int first = first_zones_.emplace(zone.service, r).first->second;
    const Reserve& other = network_.reserves[first];
    if (zone.direction != other.direction || zone.response != other.response ||
        zone.duration != other.duration)
      table_.fail("service", fmt::format("its direction, response and duration must be those of line {}",
                                         drafts_[first].line));
  }

  [[nodiscard]] std::optional<int> find_name(std::string_view name) const {
    const std::optional<int> element = names_.find(name);
    return element ? element : groups_.find(name);
  }

  /// Spaces part the names too, unless they belong to one.
  [[nodiscard]] std::set<int> holders_in_row() const {
    std::set<int> holders;
    for (const std::string& part : split_list(table_.text("holders").value_or("all"), ",;")) {
      for (const std::string& name : find_name(part) ? std::vector{part} : split_list(part, " ")) {
        const std::optional<int> found = find_name(name);
        if (!found) {
          const bool is_group = name.find(':') != std::string::npos;
          const char* hint = name.starts_with("fuel:")              ? "; --units can give the units fuels"
                             : !is_group && network_.stores.empty() ? "; a store needs --storage"
                                                                    : "";
          table_.fail("holders", unknown_id(is_group ? "unit or store of" : "unit or store", name,
                                            is_group ? groups_.all() : names_.all()) +
                                     hint);
        }
        holders.insert(members_[*found].begin(), members_[*found].end());
      }
    }
    return holders;
  }

  void add_offers(int r) {
    Reserve& reserve = network_.reserves[r];
    const double price = table_.amount("price").value_or(0),
                 limit = table_.limit("limit").value_or(kInfinity);
    for (const int k : holders_in_row()) {
      Reserve::Offer offer = candidates_[k].offer;
      offer.price = price;
      offer.limit = limit;
      const std::string& id =
          offer.is_store ? network_.stores[offer.holder].id : network_.units[offer.holder].id;
      if (!drafts_[r].holders.insert(k).second)
        table_.csv().fail(fmt::format("an earlier row lists {} for {} too; keep one offer", id, reserve.id));
      if (!reserve.service.empty()) {
        const Reserve::Offer& first =
            service_offers_.emplace(std::pair(reserve.service, k), offer).first->second;
        if (first.price != price || first.limit != limit)
          table_.csv().fail(
              fmt::format("{} must offer one price and limit to all zones of {}", id, reserve.service));
      }
      reserve.offers.push_back(offer);
    }
  }

  ElementTable table_;
  Network& network_;
  std::vector<Candidate> candidates_;
  ElementIds names_, groups_;               ///< into members_
  std::vector<std::vector<int>> members_;   ///< the candidates that a name stands for
  std::vector<Draft> drafts_;               ///< by reserve
  std::map<std::string, int> first_zones_;  ///< by service
  std::map<std::pair<std::string, int>, Reserve::Offer> service_offers_;
};

}  // namespace

void add_reserve_table(TextFile file, Network& network) { ReserveRows(std::move(file), network).read(); }

}  // namespace redline::io

// HVDC links: each takes a flow of its choice at one bus, and gives it at another less its losses.
#include "model/components/components.hpp"

namespace redline::model {
namespace {

class Links final : public Component {
 public:
  Links(const Market& market, Offers& offers) : links_(market.network.links), first_(offers.size()) {
    for (const Link& link : links_) {
      offers.add({.label = {"link", &link.id},
                  .bus = link.from,
                  .gain = -1,
                  .far_bus = link.to,
                  .far_gain = 1 - link.loss_factor});
      offers.add_to_scale(link.minimum);
      offers.add_to_scale(link.maximum);
    }
  }

  void find_sources(const Conditions& now, IslandLedger& islands) const override {
    for (int k = 0; k < std::ssize(links_); ++k) {
      const Link& link = links_[k];
      if (now.link_on[k] != 0 && link.maximum > 0) islands.add_path(link.from, link.to);
      if (now.link_on[k] != 0 && link.minimum < 0) islands.add_path(link.to, link.from);
    }
  }

  void bound(PeriodDraft& draft) override {
    Period& period = draft.period;
    for (int k = 0; k < std::ssize(links_); ++k) {
      const Link& link = links_[k];
      const int j = first_ + k;
      period.lower[j] = period.upper[j] = 0;
      if (!carries(draft, k)) continue;
      period.lower[j] = std::max(link.minimum, -draft.reach);
      period.upper[j] = std::min(link.maximum, draft.reach);
      if (period.lower[j] == -draft.reach) period.open_ends.push_back({j, -draft.reach});
      if (period.upper[j] == draft.reach) period.open_ends.push_back({j, draft.reach});
      period.fixed_injection[link.to] -= link.fixed_loss;
      draft.islands.add_supply(link.to, -link.fixed_loss);
      draft.islands.add_forced(link.to, -std::max(link.fixed_loss, 0.0));
      if (joins_islands(period, link)) {
        draft.islands.add_trade({link.to, link.from, -period.lower[j], 1});
        draft.islands.add_trade({link.from, link.to, period.upper[j], 1 - link.loss_factor});
      } else {
        draft.islands.add_supply(link.to, -link.loss_factor * std::max(link.minimum, 0.0));
      }
    }
  }

  void adapt_to_islands(PeriodDraft& draft) const override {
    for (int k = 0; k < std::ssize(links_); ++k) {
      const Link& link = links_[k];
      double &lower = draft.period.lower[first_ + k], &upper = draft.period.upper[first_ + k];
      // To shed a forced export would send power that does not exist, so the link may stop instead.
      if (draft.islands.is_starved(link.from)) lower = std::min(lower, 0.0);
      if (draft.islands.is_starved(link.to)) upper = std::max(upper, 0.0);
      if (!joins_islands(draft.period, link)) continue;
      // What it is forced to bring from another island may be spilled, like a unit's minimum.
      draft.islands.add_forced(link.to, std::max(1 - link.loss_factor, 0.0) * std::max(lower, 0.0));
      draft.islands.add_forced(link.from, std::max(-upper, 0.0));
    }
  }

  void report(const Period& /*period*/, const PeriodSolution& solution, Dispatch& dispatch) const override {
    const Vector& x = solution.x;
    dispatch.link_flow.assign(x.begin() + first_, x.begin() + first_ + std::ssize(links_));
  }

 private:
  [[nodiscard]] bool carries(const PeriodDraft& draft, int k) const {
    return draft.now.link_on[k] != 0 && draft.islands.is_live(links_[k].from) &&
           draft.islands.is_live(links_[k].to);
  }
  static bool joins_islands(const Period& period, const Link& link) {
    return period.topology.islands->of(link.from) != period.topology.islands->of(link.to);
  }

  const std::vector<Link>& links_;
  int first_;
};

}  // namespace

std::unique_ptr<Component> make_links(const Market& market, Offers& offers) {
  return std::make_unique<Links>(market, offers);
}

}  // namespace redline::model

#include <map>
#include <optional>
#include <set>

#include "study/advice/review.hpp"

namespace redline::io::advice {
namespace {

/// The time that a run dispatches or looks ahead to.
struct Span {
  Time start, end;

  explicit Span(const Options& options)
      : start(options.start.value_or(Time{})),
        end(start + options.step * (options.periods.value_or(1) + options.lookahead)) {}
  [[nodiscard]] bool overlaps(Time from, Time to) const { return from < end && start < to; }
  bool operator==(const Span&) const = default;
};

bool is_ever_in_service(const Run& run, const std::string& id) {
  bool on = false;
  for_each_element(run.study.network, [&](const auto& element, Quantity status, int index) {
    if (element.id == id) on = run.facts.ever_on(status, index, element.in_service);
  });
  return on;
}

bool a_series_takes_something_out(const Run& run, const Span& span) {
  bool out = false;
  for_each_element(run.study.network, [&](const auto& element, Quantity status, int index) {
    const Series* series = element.in_service ? run.facts.series_of(status, index) : nullptr;
    if (series == nullptr) return;
    for (std::int64_t k = 0; !out && k < std::ssize(series->values); ++k) {
      const Time from = series->start + series->step * k;
      out =
          series->values[k] == 0 && (series->values.size() == 1 || span.overlaps(from, from + series->step));
    }
  });
  const auto is_status = [](const Series& series) {
    return series.quantity == Quantity::line_status || series.quantity == Quantity::link_status ||
           series.quantity == Quantity::unit_status || series.quantity == Quantity::store_status;
  };
  return out || std::ranges::any_of(run.study.forecast, is_status);
}

/// The outages that are idle for one reason, and in how many runs.
class IdleCount {
 public:
  void add(const std::string& id, const Run& run) { runs_[id].insert(&run); }

  /// Those that are idle in at least `least` runs.
  [[nodiscard]] IdList ids(std::size_t least) const {
    IdList list;
    for (const auto& [id, runs] : runs_) {
      if (runs.size() >= least) list.add(id);
    }
    return list;
  }

 private:
  std::map<std::string, std::set<const Run*>> runs_;
};

/// Whether all that it names is never in service.
bool is_idle(const Contingency& contingency, const Run& run) {
  const Network& network = run.study.network;
  bool acts = !contingency.loads.empty();
  const auto consider = [&](Quantity status, const auto& elements, int index) {
    acts = acts || run.facts.ever_on(status, index, elements[index].in_service);
  };
  for (const int line : contingency.lines) consider(Quantity::line_status, network.lines, line);
  for (const int link : contingency.links) consider(Quantity::link_status, network.links, link);
  for (const int store : contingency.stores) consider(Quantity::store_status, network.stores, store);
  for (const auto& loss : contingency.units) consider(Quantity::unit_status, network.units, loss.unit);
  for (const auto& change : contingency.line_changes)
    consider(Quantity::line_status, network.lines, change.line);
  return !acts;
}

void note_idle_contingencies(Review& review) {
  IdleCount never_on, idle;
  for (const Run& run : review.runs) {
    for (const int index : run.study.contingencies) {
      const Line& line = run.study.network.lines[index];
      if (!run.facts.ever_on(Quantity::line_status, index, line.in_service)) never_on.add(line.id, run);
    }
    for (const Contingency& contingency : run.study.named_contingencies) {
      if (is_idle(contingency, run)) idle.add(contingency.id, run);
    }
  }
  never_on.ids(review.runs.size())
      .note(review.notes, "--security has no effect for lines that are out of service");
  idle.ids(review.runs.size())
      .note(review.notes, "--security has no effect for contingencies whose elements are all out of service");
}

void note_idle_ratings(Review& review) {
  IdleCount never_on;
  for (const Run& run : review.runs) {
    for (const Series& series : run.study.series) {
      const bool is_rating = series.quantity == Quantity::normal_rating ||
                             series.quantity == Quantity::lte_rating ||
                             series.quantity == Quantity::ste_rating;
      if (!is_rating) continue;
      const Line& line = run.study.network.lines[series.element];
      if (!run.facts.ever_on(Quantity::line_status, series.element, line.in_service))
        never_on.add(line.id, run);
    }
  }
  never_on.ids(review.runs.size())
      .note(review.notes,
            "Series of ratings have no effect for lines that no status: series puts in service");
}

}  // namespace

void note_idle_outages(Review& review, Inputs inputs) {
  const Run& first = review.runs[0];
  IdleCount outside, out_already;
  bool takes_out = false, same_setting = true;
  for (const Run& run : review.runs) {
    const Span span(run.options);
    same_setting = same_setting && span == Span(first.options) && &run.study == &first.study;
    for (const Outage& outage : run.options.outages) {
      if (!is_ever_in_service(run, outage.id))
        out_already.add(outage.id, run);
      else if (!span.overlaps(outage.start.value_or(Time::min()), outage.end.value_or(Time::max())))
        outside.add(outage.id, run);
      else
        takes_out = true;
    }
  }
  // Where the days or the cases differ, an outage that misses one run may be meant for another.
  const std::size_t least = same_setting ? 1 : review.runs.size();
  const IdList missed = outside.ids(least), needless = out_already.ids(least);
  missed.note(review.notes, "--outage has no effect where it lies outside the run");
  needless.note(review.notes, "--outage has no effect on what is out of service already");
  note_idle_contingencies(review);
  if (inputs != Inputs::edited_by_caller) note_idle_ratings(review);

  const bool unsure = !same_setting && review.sets("outage") && missed.empty() && needless.empty();
  if (takes_out || unsure || inputs == Inputs::edited_by_caller || !review.sets("emergency-use")) return;
  if (review.any_study(&StudyFacts::has_forced_outages)) return;
  if (!review.any([](const Run& run) { return run.model() != Model::strict; })) return;
  if (review.any([](const Run& run) { return a_series_takes_something_out(run, Span(run.options)); })) return;
  review.notes.emplace_back(
      "With --emergency-use after-outage the emergency zones never open, since nothing goes out of service.");
}

}  // namespace redline::io::advice

#include "verify/forced_outage_audit.hpp"

#include <algorithm>

#include "formats/text/text.hpp"
#include "formats/text/time_text.hpp"
#include "redline/error.hpp"
#include "verify/breach.hpp"

namespace redline::io::audit {
namespace {

constexpr Subject kOutageFile{"forced_outages.csv"};

}  // namespace

ForcedOutageAudit::ForcedOutageAudit(const std::filesystem::path& file, Duration step)
    : table_(file), step_(step), has_row_(table_.next_row()) {}

Time ForcedOutageAudit::time_in(const char* column) const {
  const std::string_view text = table_.text(table_.column(column));
  try {
    return parse_time(text);
  } catch (const InputError& error) {
    table_.fail(error.what());
  }
}

void ForcedOutageAudit::check_period(Time time, const std::vector<std::string_view>& out) {
  // Before the spells that end now are closed, so that one outage cannot pass as two.
  for (; has_row_ && time_in("start") == time; has_row_ = table_.next_row()) {
    Spell spell{std::string(table_.text(table_.column("element"))), time_in("end")};
    if (spell.end <= time || (spell.end - time) % step_ != Duration::zero())
      kOutageFile.breach("the outage of {} does not last for whole periods", in_quotes(spell.id));
    if (std::ranges::count(open_, spell.id, &Spell::id) > 0)
      kOutageFile.breach("it has two rows for one outage of {}", in_quotes(spell.id));
    open_.push_back(std::move(spell));
  }
  std::erase_if(open_, [time](const Spell& spell) { return spell.end == time; });
  for (const Spell& spell : open_) {
    if (std::ranges::count(out, spell.id) == 0)
      kOutageFile.breach("it has {} out, but the sample does not", in_quotes(spell.id));
  }
  for (const std::string_view id : out) {
    if (std::ranges::count(open_, id, &Spell::id) == 0)
      kOutageFile.breach("the sample has {} out, but it does not", in_quotes(id));
  }
}

void ForcedOutageAudit::require_end(Time time) const {
  if (has_row_ || !std::ranges::all_of(open_, [time](const Spell& spell) { return spell.end == time; }))
    kOutageFile.breach("a row is out of order, or reaches beyond the run");
}

}  // namespace redline::io::audit

#include "options/risk_target.hpp"

#include <fmt/core.h>

#include <vector>

#include "formats/text/text.hpp"
#include "options/value_text.hpp"
#include "redline/error.hpp"

namespace redline::io {
namespace {

constexpr std::string_view kSavingSuffix = "_saving";

}  // namespace

RiskTarget parse_risk_target(std::string_view text) {
  const std::size_t equals = text.find('=');
  if (equals == std::string_view::npos)
    throw InputError(in_quotes(text) + " is not MEASURE=MARGIN, such as shed_mwh=5% or cost_saving=1000");
  std::string name = plain_word(trim(text.substr(0, equals)));
  std::string_view margin = trim(text.substr(equals + 1));

  RiskTarget target{.of_saving = name.ends_with(plain_word(kSavingSuffix)),
                    .in_percent = margin.ends_with('%')};
  if (target.of_saving) name.resize(name.size() - kSavingSuffix.size());
  if (target.in_percent) margin.remove_suffix(1);
  target.measure = static_cast<Measure>(find_word(name, {kMeasureNames.begin(), kMeasureNames.end()}));
  target.margin = as_number(Sign::positive).read(margin, {});
  return target;
}

std::string format_risk_target(const RiskTarget& target) {
  return fmt::format("{}{}={}{}", kMeasureNames[static_cast<int>(target.measure)],
                     target.of_saving ? kSavingSuffix : "", target.margin, target.in_percent ? "%" : "");
}

}  // namespace redline::io

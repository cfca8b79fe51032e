// Names for offers and limits, in exported problems and in messages.
#pragma once

#include <string>

#include "model/line_terms.hpp"

namespace redline::model {

/// "kind:id", and "@stage" for the advisory periods of a window.
std::string staged_name(const char* kind, const std::string& id, int stage);
std::string offer_name(const Offers& offers, int stage, int offer);
std::string limit_name(const Window& window, const Limit& limit);

/// Such as "the rating of line L7, the ramp of unit G2 (1 ahead)", for the weights of a Farkas certificate.
std::string describe_conflict(const LineTerms& terms, std::span<const Limit> weighted);

}  // namespace redline::model

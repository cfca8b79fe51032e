#include "linalg/staircase.hpp"

#include "base/memory.hpp"

namespace redline::linalg {

void Staircase::grow(const char* what) {
  require_room_for_doubles(2 * static_cast<double>(used_), what);
  by_row_.resize(static_cast<int>(used_));
  by_panel_.resize(static_cast<int>(used_));
}

}  // namespace redline::linalg

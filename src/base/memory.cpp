#include "base/memory.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <limits>
#include <string>

#include "base/control_groups.hpp"
#include "redline/error.hpp"

namespace redline {
namespace {

constexpr double kNoLimit = std::numeric_limits<double>::infinity();

/// The files are those of versions 2 and 1. "max" reads as no limit.
double control_group_limit() {
  double least = kNoLimit;
  for (const std::string& folder : control_group_folders("memory")) {
    for (const char* file : {"/memory.max", "/memory.limit_in_bytes"}) {
      double bytes = 0;
      if (std::ifstream(folder + file) >> bytes) least = std::min(least, bytes);
    }
  }
  return least;
}

std::string in_gigabytes(double bytes) {
  const long long tenths = std::llround(bytes / 1e8);
  return std::to_string(tenths / 10) + "." + std::to_string(tenths % 10) + " GB";
}

}  // namespace

double memory_limit() {
  const double machine = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(getpagesize());
  rlimit own{};
  const bool limited = getrlimit(RLIMIT_AS, &own) == 0 && own.rlim_cur != RLIM_INFINITY;
  return std::min({machine, control_group_limit(), limited ? static_cast<double>(own.rlim_cur) : kNoLimit});
}

void require_room_for_doubles(double count, std::string_view what) {
  constexpr double kAlwaysFits = 1e7;  // so that small problems never ask the system
  if (count <= kAlwaysFits) return;
  const double most = std::min<double>(memory_limit(), sizeof(double) * std::numeric_limits<int>::max());
  if (count * sizeof(double) <= most) return;
  throw TooLargeError(std::string(what) + " would take " + in_gigabytes(count * sizeof(double)) +
                      " of memory, and at most " + in_gigabytes(most) + " can be used");
}

}  // namespace redline

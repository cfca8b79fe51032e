#include "base/control_groups.hpp"

#include <sched.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <fstream>
#include <limits>
#include <thread>

namespace redline {
namespace {

int processors_by_affinity() {
  std::array<cpu_set_t, 8> allowed{};  // one set holds 1,024 processors, and Linux allows 8,192
  if (sched_getaffinity(0, sizeof(allowed), allowed.data()) == 0)
    return CPU_COUNT_S(sizeof(allowed), allowed.data());
  return static_cast<int>(std::thread::hardware_concurrency());
}

/// A group may use `quota` microseconds of every `period`. No limit is "max" in version 2, and -1 in
/// version 1.
double processors_by_quota(const std::string& folder) {
  double quota = 0;
  double period = 0;
  if (!(std::ifstream(folder + "/cpu.max") >> quota >> period)) {
    std::ifstream(folder + "/cpu.cfs_quota_us") >> quota;
    std::ifstream(folder + "/cpu.cfs_period_us") >> period;
  }
  return quota > 0 && period > 0 ? std::ceil(quota / period) : std::numeric_limits<double>::infinity();
}

}  // namespace

std::vector<std::string> control_group_folders(const std::string& controller, const std::string& root) {
  const std::string mounts = root + "/sys/fs/cgroup";
  std::vector<std::string> folders;
  const auto add_with_ancestors = [&folders](const std::string& mount, std::string group) {
    for (;; group.resize(group.rfind('/'))) {
      folders.push_back(mount + group);
      if (group.find('/') == std::string::npos) return;
    }
  };
  // A line is "NUMBER:CONTROLLER,CONTROLLER:GROUP". That of version 2 names no controller.
  std::ifstream groups(root + "/proc/self/cgroup");
  for (std::string number, names, group; std::getline(groups, number, ':') &&
                                         std::getline(groups, names, ':') && std::getline(groups, group);) {
    if (names.empty()) add_with_ancestors(mounts, group);
    if (("," + names + ",").find("," + controller + ",") == std::string::npos) continue;
    // Controllers that share a hierarchy are mounted under all their names together, or under each.
    add_with_ancestors(std::string(mounts).append("/").append(names), group);
    if (names != controller) add_with_ancestors(std::string(mounts).append("/").append(controller), group);
  }
  return folders;
}

int usable_processors(const std::string& root) {
  double most = processors_by_affinity();
  for (const std::string& folder : control_group_folders("cpu", root))
    most = std::min(most, processors_by_quota(folder));
  return std::max(static_cast<int>(most), 1);
}

}  // namespace redline

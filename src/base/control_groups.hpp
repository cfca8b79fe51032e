// Linux's control groups, by which containers and batch systems such as Slurm ration memory and processors.
#pragma once

#include <string>
#include <vector>

namespace redline {

/// The folders whose limits bind this process for `controller`, such as "cpu": its own group and those around
/// it, of versions 1 and 2. Some may not exist. `root` stands for the root of the file system.
std::vector<std::string> control_group_folders(const std::string& controller, const std::string& root = "");

/// How many threads can work at once: the processors that this thread may run on, or the groups' quota of
/// processor time, rounded up, if that is less.
int usable_processors(const std::string& root = "");

}  // namespace redline

#include "base/control_groups.hpp"

#include "support/input_files.hpp"

namespace redline {
namespace {

/// On a machine whose /proc/self/cgroup is `groups`, with these files under /sys/fs/cgroup.
int processors_with(const std::string& groups, const std::map<std::string, std::string>& files) {
  testing::InputFolder root;
  root.write("proc/self/cgroup", groups);
  for (const auto& [name, text] : files) root.write("sys/fs/cgroup/" + name, text);
  return usable_processors(root.path());
}

TEST(ControlGroups, AQuotaOfEitherVersionLimitsTheProcessors) {
  const int all = processors_with("", {});
  if (all < 2) GTEST_SKIP() << "it takes two processors to see a limit";
  EXPECT_EQ(processors_with("0::/job/step\n", {{"job/step/cpu.max", "max 100000\n"}}), all);
  EXPECT_EQ(processors_with("0::/job/step\n",
                            {{"job/step/cpu.max", "max 100000\n"}, {"job/cpu.max", "100000 100000\n"}}),
            1);
  EXPECT_EQ(processors_with("0::/\n", {{"cpu.max", "20000 100000\n"}}), 1);
  EXPECT_EQ(processors_with("0::/\n", {{"cpu.max", "150000 100000\n"}}), 2);

  for (const std::string mount : {"cpu,cpuacct", "cpu"}) {
    const auto version_1 = [&mount](const std::string& groups, const std::string& quota) {
      return processors_with(
          groups, {{mount + "/a:b/cpu.cfs_quota_us", quota}, {mount + "/a:b/cpu.cfs_period_us", "50000\n"}});
    };
    EXPECT_EQ(version_1("5:memory:/\n4:cpu,cpuacct:/a:b/c\n", "50000\n"), 1);
    EXPECT_EQ(version_1("4:cpu,cpuacct:/a:b\n", "-1\n"), all);
    EXPECT_EQ(version_1("4:cpuset:/a:b\n", "50000\n"), all);
  }
}

}  // namespace
}  // namespace redline

// The two ends of a sweep whose runs are done in other processes, which may share no disk with this one.
// Between them go only bytes and the numbers of runs.
#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "study/sweeps/sweep.hpp"

namespace redline::python {

/// The end that keeps the results.
class SweepSender {
 public:
  SweepSender(const io::SweepPlan& plan, io::SweepStore& store, const io::Hooks& hooks);

  /// The plan with all of its inputs, for a SweepWorker.
  [[nodiscard]] std::string pack() const;
  /// How many of the missing runs have yet to be taken.
  [[nodiscard]] int untaken() const;
  /// The next of those, and at most `count`.
  std::vector<int> take(int count);
  /// The runs from this one on need not be done, even if they were taken.
  [[nodiscard]] int needed() const { return store_.needed(); }
  /// Stores a SweepWorker's answer, and returns how many runs it held.
  int accept(std::string_view answer);
  /// Records a run as out of memory, when no worker lived to say so.
  void give_up(int run, const std::string& message);

 private:
  const io::SweepPlan& plan_;
  io::SweepStore& store_;
  const io::Hooks& hooks_;
  std::vector<int> missing_;
  int taken_ = 0;
  int accepted_ = 0;
};

/// The end that does the runs. Any number of threads may use it.
class SweepWorker {
 public:
  /// `scratch` is an empty folder of its own. Throws InputError if another release packed the plan.
  SweepWorker(std::string_view packed, const std::filesystem::path& scratch);

  /// Does the first of `runs`, and the next ones until `seconds` have passed.
  [[nodiscard]] std::string perform(const std::vector<int>& runs, double seconds,
                                    const io::Hooks& hooks) const;

 private:
  std::unique_ptr<io::SweepPlan> plan_;
};

}  // namespace redline::python

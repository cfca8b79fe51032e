#include "study/runs/parallel.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <mutex>
#include <system_error>
#include <thread>

#include "base/control_groups.hpp"

namespace redline::io {
namespace {

constexpr std::chrono::milliseconds kHookInterval(20);

std::atomic<bool> workers_halted = false;
std::atomic<int> workers_at_work = 0;

class JobQueue {
 public:
  JobQueue(int count, const std::function<void(int, const Hooks&)>& job) : count_(count), job_(job) {}

  void work() {
    ++workers_at_work;
    const Hooks hooks{[this] { return stopped_ || workers_halted; }, {}, {}};
    try {
      for (int index = next_++; index < count_ && !stopped_; index = next_++) {
        if (workers_halted) throw Cancelled();
        job_(index, hooks);
        if (++done_ == count_) stop(nullptr);
      }
    } catch (...) {
      stop(std::current_exception());
    }
    --workers_at_work;
  }

  void supervise(const Hooks& hooks) {
    do {
      if (hooks.cancelled && hooks.cancelled()) throw Cancelled();
      if (hooks.progress) hooks.progress(done_, count_);
    } while (!wait_for_stop());
  }

  void stop(const std::exception_ptr& failure) {
    const std::scoped_lock lock(mutex_);
    if (!stopped_.exchange(true)) failure_ = failure;
    changed_.notify_all();
  }

  /// Once the workers have ended.
  void throw_any_failure() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  bool wait_for_stop() {
    std::unique_lock lock(mutex_);
    return changed_.wait_for(lock, kHookInterval, [this] { return stopped_.load(); });
  }

  int count_;
  const std::function<void(int, const Hooks&)>& job_;
  std::atomic<int> next_ = 0;
  std::atomic<int> done_ = 0;
  std::atomic<bool> stopped_ = false;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::exception_ptr failure_;
};

/// A limit on memory or on processes may allow fewer threads than are wanted. One is enough.
void start_workers(std::vector<std::thread>& workers, int wanted, JobQueue& queue) {
  try {
    while (std::ssize(workers) < wanted) workers.emplace_back(&JobQueue::work, &queue);
  } catch (const std::system_error& error) {
    if (workers.empty()) throw std::system_error(error.code(), "cannot start a thread");
  }
}

}  // namespace

void for_each_in_parallel(int count, std::optional<int> threads, const Hooks& hooks,
                          const std::function<void(int index, const Hooks&)>& job) {
  if (count == 0) return;
  const int wanted = std::clamp(threads ? *threads : usable_processors(), 1, count);
  JobQueue queue(count, job);
  std::vector<std::thread> workers;
  try {
    start_workers(workers, wanted, queue);
    if (std::ssize(workers) < wanted && hooks.warn)
      hooks.warn(fmt::format("only {} of {} threads could be started", workers.size(), wanted));
    queue.supervise(hooks);
  } catch (...) {
    queue.stop(std::current_exception());
  }
  for (std::thread& worker : workers) worker.join();
  queue.throw_any_failure();
  if (hooks.progress) hooks.progress(count, count);
}

int halt_all_workers() {
  workers_halted = true;
  return workers_at_work;
}

}  // namespace redline::io

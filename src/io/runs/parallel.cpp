#include "io/runs/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <mutex>
#include <thread>

namespace redline::io {
namespace {

constexpr std::chrono::milliseconds kHookInterval(20);

class JobQueue {
 public:
  JobQueue(int count, const std::function<void(int, const Hooks&)>& job) : count_(count), job_(job) {}

  void work() {
    const Hooks hooks{[this] { return stopped_.load(); }, {}, {}};
    try {
      for (int index = next_++; index < count_ && !stopped_; index = next_++) {
        job_(index, hooks);
        if (++done_ == count_) stop(nullptr);
      }
    } catch (...) {
      stop(std::current_exception());
    }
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

}  // namespace

void for_each_in_parallel(int count, std::optional<int> threads, const Hooks& hooks,
                          const std::function<void(int index, const Hooks&)>& job) {
  if (count == 0) return;
  const int wanted = threads.value_or(static_cast<int>(std::thread::hardware_concurrency()));
  JobQueue queue(count, job);
  std::vector<std::thread> workers;
  try {
    while (std::ssize(workers) < std::clamp(wanted, 1, count)) workers.emplace_back(&JobQueue::work, &queue);
    queue.supervise(hooks);
  } catch (...) {
    queue.stop(std::current_exception());
  }
  for (std::thread& worker : workers) worker.join();
  queue.throw_any_failure();
  if (hooks.progress) hooks.progress(count, count);
}

}  // namespace redline::io

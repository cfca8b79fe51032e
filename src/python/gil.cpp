#include "python/gil.hpp"

#include <unistd.h>

#include <atomic>
#include <chrono>
#include <cstdlib>
#include <exception>
#include <thread>
#include <utility>

#include "study/runs/parallel.hpp"

namespace redline::python {
namespace {

/// Work stops at its next period, node or iteration. One that takes longer must not hold up the exit.
constexpr std::chrono::seconds kLongestWaitAtExit(5);

/// Kept here because PyGILState_Ensure, which would look it up, crashes once the interpreter is gone.
thread_local PyThreadState* released_state = nullptr;
std::atomic<int> threads_without_gil = 0;
pid_t loading_process = 0;
std::terminate_handler earlier_terminate = nullptr;

void release_gil() {
  ++threads_without_gil;
  released_state = PyEval_SaveThread();
}

void take_gil() {
  --threads_without_gil;
  or_sleep(PyEval_RestoreThread, std::exchange(released_state, nullptr));
}

/// After Python, exit() destroys static tables and the BLAS's buffers, which running work still uses.
void wait_for_work_to_stop() {
  if (getpid() != loading_process) return;  // a forked child has the counts, but not the threads
  const auto deadline = std::chrono::steady_clock::now() + kLongestWaitAtExit;
  while (io::halt_all_workers() + threads_without_gil > 0 && std::chrono::steady_clock::now() < deadline)
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
}

/// nanobind runs Python code inside noexcept functions of its own, for one to convert a pathlib.Path. A
/// thread that is ended there comes here, with no C++ exception.
[[noreturn]] void terminate_unless_left_behind() {
  if (python_is_shutting_down() && gettid() != getpid() && !std::current_exception()) sleep_for_ever();
  if (earlier_terminate != nullptr) earlier_terminate();
  std::abort();
}

}  // namespace

void prepare_for_shutdown() {
  if (std::exchange(loading_process, getpid()) != 0) return;
  earlier_terminate = std::set_terminate(terminate_unless_left_behind);
  Py_AtExit(wait_for_work_to_stop);
}

bool python_is_shutting_down() {
#if PY_VERSION_HEX >= 0x030D0000
  return Py_IsFinalizing() != 0;
#else
  return _Py_IsFinalizing() != 0;
#endif
}

void sleep_for_ever() {
  for (;;) pause();
}

GilReleased::GilReleased() { release_gil(); }

GilReleased::~GilReleased() { take_gil(); }

GilHeld::GilHeld() : was_released_(released_state != nullptr) {
  if (was_released_) take_gil();
}

GilHeld::~GilHeld() {
  if (was_released_) release_gil();
}

}  // namespace redline::python

// What the parts of the module share.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include <chrono>
#include <span>
#include <stdexcept>
#include <utility>
#include <vector>

#include "python/gil.hpp"

namespace redline::python {

void bind_study(nb::module_& module);
void bind_runs(nb::module_& module);
void bind_info(nb::module_& module);
void bind_simulation(nb::module_& module);
void bind_solver(nb::module_& module);

template <class Value>
using ArrayIn = nb::ndarray<const Value, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
using TableIn = nb::ndarray<const double, nb::ndim<2>, nb::c_contig, nb::device::cpu>;

template <class Value>
using ArrayOut = nb::ndarray<nb::numpy, Value, nb::ndim<1>>;

template <class Value>
std::span<const Value> span_of(const ArrayIn<Value>& array) {
  return {array.data(), array.size()};
}

template <class Value>
std::vector<Value> vector_of(const ArrayIn<Value>& array) {
  return {array.data(), array.data() + array.size()};
}

/// As the result of a property, it keeps the object that it looks into alive.
template <class Value, class Vector>
ArrayOut<Value> view_of(Vector& values) {
  static_assert(sizeof(Value) == sizeof(values[0]));
  return ArrayOut<Value>(reinterpret_cast<Value*>(values.data()), {values.size()});
}

/// A message may quote a file in any encoding.
inline nb::object lenient_text(std::string_view text) {
  return nb::steal(PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "backslashreplace"));
}

inline nb::list lenient_texts(const std::vector<std::string>& texts) {
  nb::list list;
  for (const std::string& text : texts) list.append(lenient_text(text));
  return list;
}

/// As os.fsdecode.
inline nb::object path_text(std::string_view bytes) {
  return or_raise(PyUnicode_DecodeFSDefaultAndSize(bytes.data(), std::ssize(bytes)));
}

/// Lets Python handle Ctrl-C during work that has released the GIL. Taking the GIL can mean waiting for
/// another thread, so it is done seldom.
class SignalPoll {
 public:
  /// Throws what the signal's handler raises.
  void operator()() {
    if (Clock::now() < next_) return;
    const GilHeld gil;
    next_ = Clock::now() + kInterval;
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
  }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr std::chrono::milliseconds kInterval{100};

  Clock::time_point next_ = Clock::now() + kInterval;
};

/// Keeps other threads out of an object whose work has released the GIL. Make it while holding the GIL.
class SoleUse {
 public:
  explicit SoleUse(bool& in_use) : in_use_(in_use) {
    if (std::exchange(in_use, true))
      throw std::runtime_error("this object is at work in another thread; give each thread its own");
  }
  SoleUse(const SoleUse&) = delete;
  SoleUse& operator=(const SoleUse&) = delete;
  ~SoleUse() { in_use_ = false; }

 private:
  bool& in_use_;
};

}  // namespace redline::python

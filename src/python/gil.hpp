// Releasing and taking the GIL, in threads that may outlive the interpreter.
//
// Once Python is shutting down, a daemon thread that asks for the GIL is ended by pthread_exit, which unwinds
// its stack. That aborts the process at the first noexcept function or catch (...), and runs destructors that
// need the GIL. So here such a thread sleeps for ever where it stands, as Python itself has it do from 3.14.
// Use these in place of nanobind's guards, and run Python code only through call_python or or_sleep.
#pragma once

#include <nanobind/nanobind.h>

namespace redline::python {

namespace nb = nanobind;

/// Once, when the module is loaded.
void prepare_for_shutdown();

/// Needs no GIL.
bool python_is_shutting_down();

[[noreturn]] void sleep_for_ever();

/// Calls a function of Python's C API. Those throw nothing, so what is caught is the thread's end.
template <class Function, class... Arguments>
auto or_sleep(Function function, Arguments... arguments) {
  try {
    return function(arguments...);
  } catch (...) {
    sleep_for_ever();
  }
}

/// Takes over a new reference from the C API, or throws the error for which there is none.
inline nb::object or_raise(PyObject* result) {
  if (result == nullptr) throw nb::python_error();
  return nb::steal(result);
}

/// Python code gives up the GIL and asks for it again whenever it likes.
template <class... Arguments>
nb::object call_python(nb::handle callable, Arguments&&... arguments) {
  const nb::tuple packed = nb::make_tuple(std::forward<Arguments>(arguments)...);
  return or_raise(or_sleep(PyObject_CallObject, callable.ptr(), packed.ptr()));
}

inline nb::object import_python(const char* module) {
  return or_raise(or_sleep(PyImport_ImportModule, module));
}

class GilReleased {
 public:
  GilReleased();
  GilReleased(const GilReleased&) = delete;
  GilReleased& operator=(const GilReleased&) = delete;
  ~GilReleased();
};

/// Suspends this thread's GilReleased, if it has one. Only for a thread that Python called us on.
class GilHeld {
 public:
  GilHeld();
  GilHeld(const GilHeld&) = delete;
  GilHeld& operator=(const GilHeld&) = delete;
  ~GilHeld();

 private:
  bool was_released_;
};

}  // namespace redline::python

#include <system_error>

#include "python/binding.hpp"
#include "redline/error.hpp"
#include "results/summary.hpp"
#include "study/runs/failure.hpp"

namespace redline::python {
namespace {

template <class Error>
void translate_error(const std::exception_ptr& thrown, void* type) {
  try {
    std::rethrow_exception(thrown);
  } catch (const Error& error) {
    PyErr_SetObject(static_cast<PyObject*>(type), lenient_text(error.what()).ptr());
  }
}

void translate_lack_of_memory(const std::exception_ptr& thrown, void* type) {
  try {
    std::rethrow_exception(thrown);
  } catch (const std::exception& error) {
    const std::optional<io::Failure> failure = io::failure_of(error);
    if (!failure || failure->status != io::RunStatus::out_of_memory) throw;
    PyErr_SetObject(static_cast<PyObject*>(type), lenient_text(failure->message).ptr());
  }
}

/// Later translators are tried first, so a class must come after its base.
PyObject* bind_error(nb::module_& module, const std::string& name, PyObject* base, const char* doc,
                     void (*translate)(const std::exception_ptr&, void*)) {
  PyObject* type = PyErr_NewExceptionWithDoc(("redline." + name).c_str(), doc, base, nullptr);
  module.attr(name.c_str()) = nb::handle(type);
  nb::register_exception_translator(translate, type);
  return type;
}

void bind_all(nb::module_& module) {
  prepare_for_shutdown();
  module.attr("version") = io::version();
  bind_error(module, "InputError", PyExc_ValueError, "A bad file, option or problem.",
             translate_error<InputError>);
  PyObject* no_solution = bind_error(module, "NoSolutionError", PyExc_RuntimeError,
                                     "A period that has no dispatch.", translate_error<NoSolutionError>);
  bind_error(module, "NumericalError", no_solution,
             "A period that rounding errors kept the solver from answering.",
             translate_error<NumericalError>);
  bind_error(module, "TooLargeError", PyExc_MemoryError, "A problem that does not fit in memory.",
             translate_lack_of_memory);
  nb::register_exception_translator(translate_error<std::system_error>, PyExc_OSError);
  // A notebook or a Dask worker rightly keeps objects to the end.
  nb::set_leak_warnings(false);
  bind_study(module);
  bind_runs(module);
  bind_info(module);
  bind_simulation(module);
  bind_solver(module);
}

}  // namespace
}  // namespace redline::python

NB_MODULE(_core, module) {  // NOLINT(performance-unnecessary-value-param)
  redline::python::bind_all(module);
}

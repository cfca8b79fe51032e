#include <system_error>

#include "io/results/summary.hpp"
#include "python/binding.hpp"
#include "redline/error.hpp"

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

template <class Error>
void bind_error(nb::module_& module, const std::string& name, PyObject* base, const char* doc) {
  PyObject* type = PyErr_NewExceptionWithDoc(("redline." + name).c_str(), doc, base, nullptr);
  module.attr(name.c_str()) = nb::handle(type);
  nb::register_exception_translator(translate_error<Error>, type);
}

void bind_all(nb::module_& module) {
  module.attr("version") = io::version();
  bind_error<InputError>(module, "InputError", PyExc_ValueError, "A bad file, option or problem.");
  bind_error<NoSolutionError>(module, "NoSolutionError", PyExc_RuntimeError,
                              "A period that has no dispatch.");
  nb::register_exception_translator(translate_error<std::system_error>, PyExc_OSError);
  // A notebook or a Dask worker rightly keeps objects to the end.
  nb::set_leak_warnings(false);
  bind_study(module);
  bind_runs(module);
  bind_simulation(module);
  bind_solver(module);
}

}  // namespace
}  // namespace redline::python

NB_MODULE(_core, module) {  // NOLINT(performance-unnecessary-value-param)
  redline::python::bind_all(module);
}

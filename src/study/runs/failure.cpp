#include "study/runs/failure.hpp"

#include <new>
#include <stdexcept>

#include "formats/text/valid_utf8.hpp"
#include "redline/error.hpp"

namespace redline::io {
namespace {

template <class Error>
bool is_a(const std::exception& error) {
  return dynamic_cast<const Error*>(&error) != nullptr;
}

}  // namespace

std::optional<Failure> failure_of(const std::exception& error) {
  if (is_a<InputError>(error)) return Failure{RunStatus::bad_input, error.what()};
  if (is_a<NumericalError>(error)) return Failure{RunStatus::numerical_failure, error.what()};
  if (is_a<NoSolutionError>(error)) return Failure{RunStatus::no_solution, error.what()};
  if (is_a<TooLargeError>(error))
    return Failure{RunStatus::out_of_memory, std::string("out of memory: ") + error.what()};
  // The standard library's own messages name only its internals.
  if (is_a<std::bad_alloc>(error) || is_a<std::length_error>(error))
    return Failure{RunStatus::out_of_memory,
                   "out of memory: the problem needs more than this process can get"};
  return std::nullopt;
}

bool record_failure(RunRow& row, const std::exception& error) {
  const std::optional<Failure> failure = failure_of(error);
  if (!failure) return false;
  row.status = failure->status;
  row.error = valid_utf8(failure->message);
  return true;
}

}  // namespace redline::io

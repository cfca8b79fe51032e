#pragma once

#include <stdexcept>

namespace redline {

/// A bad file, option or problem. The message names the place and the cause. Exit status 2.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A period that has no dispatch. The message names the period and what cannot be met. Exit status 3.
class NoSolutionError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A period that rounding errors kept the solver from answering. It may well have a dispatch.
class NumericalError : public NoSolutionError {
 public:
  using NoSolutionError::NoSolutionError;
};

/// A problem that would not fit in memory, refused before it is tried. The message gives its size.
class TooLargeError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace redline

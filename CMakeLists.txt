cmake_minimum_required(VERSION 3.22)
project(redline VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Emergency economic dispatch on a warm-started interior-point solver")

option(REDLINE_NATIVE "Compile for this machine's CPU; when off, kernels are chosen at run time" ON)
option(REDLINE_UNITY "Compile many files as one: fast from cold, slower after an edit" ON)
option(REDLINE_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(REDLINE_BENCHMARKS "Build the benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(REDLINE_PYTHON "Build the Python module" OFF)
option(REDLINE_FUZZ "Build the fuzzers, with Clang" OFF)
option(REDLINE_WERROR "Treat compiler warnings as errors" OFF)
set(REDLINE_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

include(cmake/compiler.cmake)
include(cmake/layers.cmake)
include(third_party/dependencies.cmake)

foreach(layer ${REDLINE_LAYERS})
  if(REDLINE_PYTHON OR NOT layer STREQUAL python)
    add_subdirectory(src/${layer})
  endif()
endforeach()
redline_check_all_headers_owned()

include(cmake/install.cmake)
include(cmake/debian_package.cmake)

if(REDLINE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

if(REDLINE_FUZZ)
  add_subdirectory(tests/fuzz)
endif()

if(REDLINE_BENCHMARKS)
  add_subdirectory(bench)
endif()

# What find_package(redline) reads. It defines redline::solver, and redline::simulation where that can be linked.
# Ask for `COMPONENTS simulation` to be told why it cannot.
include(CMakeFindDependencyMacro)
find_dependency(fmt)
find_dependency(Threads)

list(PREPEND CMAKE_MODULE_PATH ${CMAKE_CURRENT_LIST_DIR})
find_dependency(CHOLMOD)
find_dependency(KLU)
list(POP_FRONT CMAKE_MODULE_PATH)

include(${CMAKE_CURRENT_LIST_DIR}/redline-targets.cmake)
set(redline_solver_FOUND TRUE)

# The readers need three more libraries, which a user of the solver alone need not have.
set(redline_simulation_FOUND FALSE)
if(EXISTS ${CMAKE_CURRENT_LIST_DIR}/redline-simulation-targets.cmake)
  find_package(ZLIB QUIET)
  find_package(Iconv QUIET)
  find_package(tomlplusplus QUIET)
  if(ZLIB_FOUND AND Iconv_FOUND AND tomlplusplus_FOUND)
    include(${CMAKE_CURRENT_LIST_DIR}/redline-simulation-targets.cmake)
    set(redline_simulation_FOUND TRUE)
  endif()
endif()

foreach(redline_component ${redline_FIND_COMPONENTS})
  if(redline_FIND_REQUIRED_${redline_component} AND NOT redline_${redline_component}_FOUND)
    set(redline_FOUND FALSE)
    string(CONCAT redline_NOT_FOUND_MESSAGE "Redline's component ${redline_component} is missing. It has solver, "
           "and simulation if that was installed and the headers of zlib, iconv and toml++ are found.")
  endif()
endforeach()

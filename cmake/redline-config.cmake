# What find_package(redline) reads. It defines redline::solver.
include(CMakeFindDependencyMacro)
find_dependency(fmt)
find_dependency(Threads)

list(PREPEND CMAKE_MODULE_PATH ${CMAKE_CURRENT_LIST_DIR})
find_dependency(CHOLMOD)
list(POP_FRONT CMAKE_MODULE_PATH)

include(${CMAKE_CURRENT_LIST_DIR}/redline-targets.cmake)

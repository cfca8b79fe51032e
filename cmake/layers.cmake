# The folders of src, lowest first. Each is a library, and may use only those before it.
set(REDLINE_LAYERS base linalg solver grid schema sampling model dispatch commitment simulation
                   formats options results verify study report cli python)

include(${CMAKE_CURRENT_LIST_DIR}/include_rules.cmake)

# redline_layer(NAME [USES layer...] [LIBRARIES target...] [HEADERS header...]
#               [OPTIMISE flag] [COLD pattern...])
#
# Makes the library redline::NAME from the sources in and below the current folder.
#   USES         Configuring fails if a file includes a header of any other layer.
#   HEADERS      The public headers that it owns, relative to include/redline. It also owns those in
#                include/redline/NAME that no lower layer has claimed.
#   OPTIMISE     For a layer without numerical kernels, its level in a release build in place of -O3. Sanitizer
#                builds leave such a layer unoptimised, since optimising instrumented code is slow.
#   COLD         Sources of the layer that handle a few kilobytes a run, and get less optimisation than the rest.
function(redline_layer name)
  cmake_parse_arguments(LAYER "" "OPTIMISE" "USES;LIBRARIES;HEADERS;COLD" ${ARGN})
  redline_claim_headers(${name} ${LAYER_HEADERS})
  redline_check_uses(${name} ${LAYER_USES})
  list(TRANSFORM LAYER_USES PREPEND redline::)

  set(target redline_${name})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  if(sources)
    set(scope PUBLIC)
    add_library(${target} STATIC)
    target_link_libraries(${target} PRIVATE ${LAYER_LIBRARIES})
  else()
    set(scope INTERFACE)
    add_library(${target} INTERFACE)
  endif()
  add_library(redline::${name} ALIAS ${target})
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${name})
  target_compile_features(${target} ${scope} cxx_std_20)
  target_include_directories(${target} ${scope}
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/src>)
  target_link_libraries(${target} ${scope} ${LAYER_USES})

  if(LAYER_OPTIMISE AND REDLINE_SANITIZE)
    target_compile_options(${target} PRIVATE -O0)
  elseif(LAYER_OPTIMISE)
    target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:${LAYER_OPTIMISE}>)
    if(LAYER_OPTIMISE STREQUAL -O2 AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
      # Scans of a file's bytes are three times as fast vectorised, which GCC otherwise leaves to -O3.
      target_compile_options(${target} PRIVATE -fvect-cost-model=dynamic)
    endif()
  endif()
  if(LAYER_COLD AND NOT REDLINE_SANITIZE)
    redline_split_cold(${target} sources ${LAYER_COLD})
  endif()
  if(sources)
    target_sources(${target} PRIVATE ${sources})
  endif()
endfunction()

# Takes the files that match the patterns out of the list named `hot`, and compiles them into `target` with less
# optimisation. They need a target of their own, since a file with its own options drops out of a unity build.
function(redline_split_cold target hot)
  set(cold "")
  foreach(pattern ${ARGN})
    file(GLOB matches ${pattern})
    if(NOT matches)
      message(FATAL_ERROR "${CMAKE_CURRENT_SOURCE_DIR}: no file matches COLD ${pattern}")
    endif()
    list(APPEND cold ${matches})
  endforeach()
  list(FILTER cold EXCLUDE REGEX "/main\\.cpp$")
  list(REMOVE_ITEM ${hot} ${cold})
  set(${hot} ${${hot}} PARENT_SCOPE)

  add_library(${target}_cold OBJECT ${cold})
  foreach(property INCLUDE_DIRECTORIES COMPILE_DEFINITIONS LINK_LIBRARIES)
    get_property(value TARGET ${target} PROPERTY ${property})
    set_property(TARGET ${target}_cold PROPERTY ${property} ${value})
  endforeach()
  target_compile_options(${target}_cold PRIVATE $<$<CONFIG:Release>:-O1>)
  target_sources(${target} PRIVATE $<TARGET_OBJECTS:${target}_cold>)
endfunction()

# redline_layer(NAME [USES layer...] [LIBRARIES target...])
#
# Makes the library redline::NAME from the sources in the current folder. Configuring fails if one of its
# files includes a header of a layer that is not in USES.
set(REDLINE_LAYERS base linalg solver grid model dispatch commitment simulation io report cli python)

function(redline_check_includes name allowed)
  file(GLOB_RECURSE files ${PROJECT_SOURCE_DIR}/src/${name}/*.?pp
       ${PROJECT_SOURCE_DIR}/include/redline/${name}/*.hpp)
  foreach(file ${files})
    file(STRINGS ${file} includes REGEX "^#include \"")
    foreach(include ${includes})
      string(REGEX REPLACE "^#include \"(redline/)?([a-z]+)/.*" "\\2" layer "${include}")
      if(include MATCHES "redline/(dispatch/|simulation/state)")
        set(layer model)  # the settings, the result and the state that its components read and write
      endif()
      if(layer IN_LIST REDLINE_LAYERS AND NOT layer IN_LIST allowed)
        message(FATAL_ERROR "${file}: the layer ${name} may not use ${layer}")
      endif()
    endforeach()
  endforeach()
endfunction()

function(redline_layer name)
  cmake_parse_arguments(LAYER "" "" "USES;LIBRARIES" ${ARGN})
  redline_check_includes(${name} "${name};${LAYER_USES}")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  add_library(redline_${name} STATIC ${sources})
  add_library(redline::${name} ALIAS redline_${name})
  set_target_properties(redline_${name} PROPERTIES EXPORT_NAME ${name})
  target_compile_features(redline_${name} PUBLIC cxx_std_20)
  target_include_directories(redline_${name} PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/src>)
  list(TRANSFORM LAYER_USES PREPEND redline::)
  target_link_libraries(redline_${name} PUBLIC ${LAYER_USES} PRIVATE ${LAYER_LIBRARIES})
  # Optimising instrumented code is slow, and repays only the layers that compute.
  if(REDLINE_SANITIZE AND name MATCHES "^(io|report|cli)$")
    target_compile_options(redline_${name} PRIVATE -O0)
  endif()
endfunction()

# redline_source_options(OPTION file...)
#
# Compiles some files with an option of their own, except in a unity build, which they would drop out of.
function(redline_source_options option)
  if(NOT CMAKE_UNITY_BUILD)
    set_source_files_properties(${ARGN} PROPERTIES COMPILE_OPTIONS ${option})
  endif()
endfunction()

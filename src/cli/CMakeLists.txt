set(uses "")
foreach(layer ${REDLINE_LAYERS})
  if(TARGET redline::${layer})
    list(APPEND uses ${layer})
  endif()
endforeach()
redline_layer(cli USES ${uses} LIBRARIES CLI11::CLI11 fmt::fmt)
# Parsing a command line takes no time, and CLI11 compiles several times faster unoptimised.
set_source_files_properties(program.cpp PROPERTIES COMPILE_OPTIONS -O0
                            COMPILE_DEFINITIONS REDLINE_VERSION="${PROJECT_VERSION}")

add_executable(redline main.cpp)
target_link_libraries(redline PRIVATE redline::cli)

set(uses "")
foreach(layer ${REDLINE_LAYERS})
  if(TARGET redline::${layer})
    list(APPEND uses ${layer})
  endif()
endforeach()
redline_layer(cli USES ${uses} LIBRARIES CLI11::CLI11 fmt::fmt)
# A front takes no time, and compiles several times faster with less optimisation; CLI11 above all.
target_compile_options(redline_cli PRIVATE $<$<CONFIG:Release>:-O1>)
redline_source_options(-O0 program.cpp)

add_executable(redline main.cpp)
target_link_libraries(redline PRIVATE redline::cli)

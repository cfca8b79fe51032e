redline_layer(cli USES base solver grid schema commitment simulation formats options results verify study report NO_NUMERICS
              LIBRARIES CLI11::CLI11 fmt::fmt
              COLD *.cpp)
# CLI11 takes several times as long to compile with any optimisation, and parses one line.
set_source_files_properties(program.cpp PROPERTIES COMPILE_OPTIONS -O0)

add_executable(redline main.cpp)
target_link_libraries(redline PRIVATE redline::cli)

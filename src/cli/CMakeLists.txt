redline_layer(cli USES base solver grid schema commitment simulation formats options results verify study report
              LIBRARIES CLI11::CLI11 fmt::fmt
              OPTIMISE -Og)

add_executable(redline main.cpp)
target_link_libraries(redline PRIVATE redline::cli)

# libFuzzer programs for the parsers; docs/inputs.md shows how to run them. The parsers are compiled again
# here, with coverage and sanitizers, so that the rest of the library need not be.
if(NOT CMAKE_CXX_COMPILER_ID MATCHES Clang)
  message(FATAL_ERROR "REDLINE_FUZZ needs Clang: configure with -DCMAKE_CXX_COMPILER=clang++")
endif()

set(src ${PROJECT_SOURCE_DIR}/src)
file(GLOB_RECURSE parsers CONFIGURE_DEPENDS ${src}/formats/*.cpp)
list(APPEND parsers ${src}/commitment/problem.cpp ${src}/commitment/units/unit_model.cpp
                    ${src}/commitment/units/cheapest_schedule.cpp)
add_library(fuzzed_parsers STATIC ${parsers} ${src}/grid/network.cpp ${src}/grid/series.cpp
                                  ${src}/grid/ac/data_faults.cpp)
target_include_directories(fuzzed_parsers PUBLIC ${PROJECT_SOURCE_DIR}/include ${src})
target_link_libraries(fuzzed_parsers PUBLIC fmt::fmt ZLIB::ZLIB Iconv::Iconv FastFloat::fast_float
                      xxHash::xxhash nlohmann_json::nlohmann_json tomlplusplus::tomlplusplus redline::linalg)
target_compile_definitions(fuzzed_parsers PUBLIC _GLIBCXX_ASSERTIONS REDLINE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_compile_options(fuzzed_parsers PUBLIC -O1 -gline-tables-only -fsanitize=fuzzer-no-link,address,undefined
                                             -fno-sanitize-recover=all)
target_link_options(fuzzed_parsers PUBLIC -fsanitize=fuzzer,address,undefined)

add_custom_target(fuzzers)
foreach(name contingencies tables matpower mat psse rts mps lp cbf pglib_uc uncertainty)
  add_executable(fuzz_${name} ${name}.cpp)
  target_link_libraries(fuzz_${name} PRIVATE fuzzed_parsers)
  add_dependencies(fuzzers fuzz_${name})
endforeach()

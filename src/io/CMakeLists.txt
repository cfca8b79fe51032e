redline_layer(io USES base linalg solver grid model dispatch simulation
              LIBRARIES Eigen3::Eigen fmt::fmt ZLIB::ZLIB Iconv::Iconv FastFloat::fast_float xxHash::xxhash
                        nlohmann_json::nlohmann_json tomlplusplus::tomlplusplus Threads::Threads)
target_compile_definitions(redline_io PRIVATE REDLINE_VERSION="${PROJECT_VERSION}")
# These handle a few kilobytes a run, and compile several times faster with less optimisation.
file(GLOB cold_sources options/*.cpp runs/*.cpp results/identity.cpp results/result_folder.cpp
     results/run_table.cpp results/stored_state.cpp results/summary.cpp verify/verify.cpp)
redline_source_options($<$<CONFIG:Release>:-O1> ${cold_sources})

# Other people's files.
redline_layer(formats USES base linalg solver grid schema commitment
              HEADERS io/cbf.hpp io/lp.hpp io/mps.hpp io/read_study.hpp
              LIBRARIES fmt::fmt ZLIB::ZLIB Iconv::Iconv tomlplusplus::tomlplusplus
                        $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>
                        $<BUILD_INTERFACE:FastFloat::fast_float> $<BUILD_INTERFACE:xxHash::xxhash>
              OPTIMISE -O2
              COLD contingencies/*.cpp inputs/time_limits.cpp
                   inputs/read_study.cpp matpower/dormant_faults.cpp matpower/extensions.cpp
                   rts/ac_table.cpp rts/heat_rates.cpp rts/pointers.cpp rts/reserve_table.cpp rts/source_tables.cpp
                   rts/start_rules.cpp rts/storage_table.cpp rts/unit_table.cpp rts/unread_data.cpp
                   matpower/market_data.cpp matpower/mat_file.cpp pglib_uc/*.cpp tables/*.cpp text/suggest.cpp
                   rts/outage_columns.cpp text/toml_file.cpp uncertainty/*.cpp
                   inputs/missing_costs.cpp psse/*.cpp)

# redline::io is all that the headers in redline/io need, with the simulator.
add_library(redline_io INTERFACE)
add_library(redline::io ALIAS redline_io)
set_target_properties(redline_io PROPERTIES EXPORT_NAME io)
target_link_libraries(redline_io INTERFACE redline::simulation redline::formats)

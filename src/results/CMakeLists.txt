# Our own files.
add_compile_definitions(REDLINE_VERSION="${PROJECT_VERSION}")
redline_layer(results USES base linalg solver grid schema sampling commitment simulation formats options
              LIBRARIES fmt::fmt nlohmann_json::nlohmann_json
              OPTIMISE -O2 COLD ac_*.cpp commitment_writer.cpp flow_writer.cpp identity.cpp moved_inputs.cpp parts.cpp
                                result_folder.cpp risk/risk_tables.cpp run_table.cpp state_json.cpp
                                stored_state.cpp summary.cpp)

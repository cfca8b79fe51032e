redline_layer(simulation USES base linalg solver grid schema sampling model dispatch commitment
              LIBRARIES fmt::fmt Threads::Threads)
redline_forbid_includes(IN simulation OF grid/dc)

# Whoever links the simulator can also read a study for it. The layer itself does not use the readers.
target_link_libraries(redline_simulation INTERFACE redline::formats)

# Runs, comparisons and sweeps, and advice on their options.
redline_layer(study USES base grid schema simulation formats options results NO_NUMERICS
              LIBRARIES fmt::fmt Threads::Threads
              COLD advice/*.cpp runs/*.cpp sweeps/*.cpp)

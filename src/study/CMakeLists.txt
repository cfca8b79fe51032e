# Runs, comparisons and sweeps, and advice on their options.
redline_layer(study USES base grid schema simulation formats options results
              LIBRARIES fmt::fmt Threads::Threads
              OPTIMISE -Og)

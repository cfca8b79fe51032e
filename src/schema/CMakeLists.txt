# The plain structs that say what is to be simulated and what came of it. They have no code, so the readers and the
# auditor can share them with the model without depending on it.
redline_layer(schema USES base linalg solver grid
              HEADERS dispatch/settings.hpp dispatch/result.hpp simulation/state.hpp simulation/study.hpp
                      simulation/uncertainty.hpp)

redline_layer(dispatch USES base linalg solver grid schema model LIBRARIES fmt::fmt)

# The choice of zones and the prices work with any engine and any formulation.
redline_forbid_includes(IN dispatch/zones dispatch/pricing
                        OF dispatch/engines model/formulations grid/dc
                        EXCEPT dispatch/engines/engine.hpp model/formulations/formulation.hpp)

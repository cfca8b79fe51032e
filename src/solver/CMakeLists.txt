redline_layer(solver USES base linalg LIBRARIES fmt::fmt)

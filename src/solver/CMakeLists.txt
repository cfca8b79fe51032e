redline_layer(solver USES linalg LIBRARIES fmt::fmt)

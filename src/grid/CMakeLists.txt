redline_layer(grid USES base linalg LIBRARIES fmt::fmt)

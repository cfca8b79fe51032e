redline_layer(grid USES linalg LIBRARIES fmt::fmt)

redline_layer(model USES base linalg solver grid LIBRARIES fmt::fmt)

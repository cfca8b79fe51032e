redline_layer(model USES base linalg solver grid schema LIBRARIES fmt::fmt)

redline_layer(commitment USES base linalg solver grid schema LIBRARIES fmt::fmt)

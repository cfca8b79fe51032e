redline_layer(dispatch USES linalg solver grid LIBRARIES fmt::fmt)

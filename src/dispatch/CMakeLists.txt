redline_layer(dispatch USES base linalg solver grid model LIBRARIES fmt::fmt)

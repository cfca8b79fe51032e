redline_layer(commitment USES base linalg solver grid model)

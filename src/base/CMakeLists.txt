redline_layer(base)

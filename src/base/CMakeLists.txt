redline_layer(base HEADERS error.hpp)

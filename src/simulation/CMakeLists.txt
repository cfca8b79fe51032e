redline_layer(simulation USES linalg solver grid dispatch LIBRARIES fmt::fmt Threads::Threads)

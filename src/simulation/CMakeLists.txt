redline_layer(simulation USES base linalg solver grid model dispatch LIBRARIES fmt::fmt Threads::Threads)

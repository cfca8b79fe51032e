redline_layer(linalg LIBRARIES Eigen3::Eigen SuiteSparse::CHOLMOD)

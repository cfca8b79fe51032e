redline_layer(linalg LIBRARIES $<BUILD_INTERFACE:Eigen3::Eigen> SuiteSparse::CHOLMOD Threads::Threads ${CMAKE_DL_LIBS})

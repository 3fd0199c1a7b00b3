slipwave_layer(USES slipwave_physics Eigen3::Eigen PRIVATE OpenMP::OpenMP_CXX)

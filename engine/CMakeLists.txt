slipwave_layer(USES slipwave_interface slipwave_schemes PRIVATE Eigen3::Eigen OpenMP::OpenMP_CXX)

slipwave_layer(USES slipwave_physics PRIVATE Eigen3::Eigen OpenMP::OpenMP_CXX)
slipwave_hot_loops(NATIVE interface_operator.cpp)

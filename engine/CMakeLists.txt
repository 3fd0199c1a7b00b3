slipwave_layer(USES slipwave_interface slipwave_schemes PRIVATE OpenMP::OpenMP_CXX)

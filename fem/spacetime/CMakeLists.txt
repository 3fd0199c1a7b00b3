slipwave_layer(USES slipwave_physics Eigen3::Eigen PRIVATE OpenMP::OpenMP_CXX)
# The product's short loops must be unrolled for their sums to stay in registers.
set_source_files_properties(operator.cpp PROPERTIES
                            COMPILE_OPTIONS "-O3;-ffp-contract=fast;-Wno-psabi")
slipwave_hot_loops(NATIVE operator.cpp)

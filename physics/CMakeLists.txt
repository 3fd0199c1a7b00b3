slipwave_layer(USES fmt::fmt PRIVATE Eigen3::Eigen)

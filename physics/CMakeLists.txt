slipwave_layer(USES fmt::fmt)

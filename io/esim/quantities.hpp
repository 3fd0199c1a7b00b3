#pragma once

#include <vector>

#include "io/esim/scenario_reader.hpp"
#include "io/output/traces.hpp"

namespace slipwave {

/// The five fields of `State`, in its order.
std::vector<Quantity> state_quantities();
/// The state, then the displacement, at each receiver.
TraceLayout trace_layout(const EsimInput& input);

}  // namespace slipwave

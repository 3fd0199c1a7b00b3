#pragma once

#include <array>
#include <string>
#include <vector>

#include "fem/spacetime/model.hpp"
#include "io/input/output_options.hpp"
#include "io/output/traces.hpp"

namespace slipwave::spacetime {

/// vx vy vz sxx syy szz syz sxz sxy
const std::vector<Quantity>& state_quantities();
/// In that order.
std::array<double, 9> components(const State3& state);

/// The nine, then pressure, and velocity as a vector.
std::vector<std::string> snapshot_fields();

TraceLayout trace_layout(const Model& model, const OutputOptions& output);

}  // namespace slipwave::spacetime

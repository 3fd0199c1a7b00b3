#pragma once

#include "interface/markers.hpp"

namespace slipwave {

/// Throws InputError, with the place and a spacing that would do, for what falls between the
/// nodes: thin layers, narrow gaps, small inclusions and short cracks.
void check_clearances(const Geometry& geometry, const Markers& markers);

}  // namespace slipwave

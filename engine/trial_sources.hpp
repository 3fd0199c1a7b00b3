#pragma once

#include <vector>

#include "engine/kicks.hpp"
#include "engine/layout.hpp"
#include "engine/load.hpp"

namespace slipwave {

/// One step's kicks where w = 1: the transpose of interpolation on six by six nodes, which no
/// interface may cut. A moment is the force -moment . grad(delta).
/// `smooth` widens it to twelve by twelve, so that it spares the scheme's false waves near two
/// cells in length, which a small time step hardly damps.
std::vector<Kick> plain_source(const Layout& layout, const LoadPoint& point, bool smooth);

/// Patterns of kicks about `load`, of equal energy, from which to build its source: Gaussians
/// times polynomials, on each side of the interfaces near by. They push solids and press fluids.
/// `deviation` is that of the Gaussians, in cells.
std::vector<std::vector<Kick>> trial_sources(const Layout& layout, const Load& load,
                                             double deviation);

}  // namespace slipwave

#pragma once

#include <array>
#include <vector>

#include "engine/load.hpp"
#include "engine/model.hpp"

namespace slipwave {

/// One field of one node that a source drives.
struct Target {
  GridNode node;
  int field = 0;
  std::array<double, 3> sizes{};  ///< Step n adds these times w at steps n - 1, n and n + 1.
};

/// Whether the fits and their damping reach the nodes that a plain source at `x` would kick.
bool needs_calibration(const Markers& markers, Vec2 x);

/// The kicks, in SI units, that radiate as `load` does, beside or on interfaces.
///
/// There the step M is not its own adjoint, so the transpose of interpolation is no source. But
/// on smooth waves it is. Let G = sum of g(n) M^n play a source with a smooth pulse, and T reverse
/// time. For any pattern e, reciprocity gives the energy product of G e with the load's true wave:
/// it is the load's work on G T G e, which receivers measure well. So the sum of patterns whose
/// wave is nearest to the true one, in energy, follows from short runs on a window of the model.
std::vector<Target> calibrate(const Model& model, const Load& load);

}  // namespace slipwave

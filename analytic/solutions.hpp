#pragma once

// Exact solutions of 2-D elastodynamics in unbounded media; docs/exact.md says how they are found.
// Making one is cheap: it does its work once, when first asked for values, from any thread.
// A snapshot shares work between its points, so ask for all of them in one call.

#include <array>
#include <vector>

#include "physics/contact.hpp"
#include "physics/exact_field.hpp"
#include "physics/material.hpp"
#include "physics/sources.hpp"

namespace slipwave {

/// Where and when values are wanted. A solution throws std::out_of_range beyond it.
struct Window {
  Vec2 center;
  double radius = 0;
  double start = 0;
  double end = 0;
  double spacing = 1;  ///< Of the grid: the scale of "on the curve" and "on the source".
};

/// The materials on sides 0 and 1 of an interface, and the constant contact between them.
struct Junction {
  std::array<Material, 2> sides;
  ContactLaw law;
};

/// The sum of all sources' waves. A point source adds nothing within 1e-3 spacings of itself.
ExactField exact_full_space(const Material& medium, const std::vector<PlaneWave>& plane_waves,
                            const std::vector<PointSource>& point_sources, const Window& window);

/// `normal` is a unit vector from side 0 to side 1. Each wave comes from the side that it leaves
/// behind, and must not graze the line.
ExactField exact_line(Vec2 point, Vec2 normal, const Junction& junction,
                      const std::vector<PlaneWave>& plane_waves, const Window& window);

/// The waves come from outside, which is side 1.
ExactField exact_circle(Vec2 center, double radius, const Junction& junction,
                        const std::vector<PlaneWave>& plane_waves, const Window& window);

}  // namespace slipwave

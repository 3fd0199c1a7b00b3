#pragma once

#include <array>
#include <vector>

#include "physics/vec2.hpp"

namespace slipwave {

/// A force and a moment at a point that has a foothold, given in node coordinates.
struct LoadPoint {
  Vec2 at;
  Vec2 force;                      ///< N/m
  std::array<double, 3> moment{};  ///< mxx, mxy, myy in N
};

/// Points close together that act with one wavelet: a point source, or a piece of a transducer.
using Load = std::vector<LoadPoint>;

}  // namespace slipwave

#pragma once

#include "physics/vec2.hpp"

namespace slipwave {

/// Nodes at origin + (i, j) * spacing, for 0 <= i < nx and 0 <= j < ny.
struct Grid {
  Vec2 origin;
  double spacing = 1;
  int nx = 0;
  int ny = 0;

  Vec2 position(int i, int j) const { return {origin.x + i * spacing, origin.y + j * spacing}; }
  Vec2 last() const { return position(nx - 1, ny - 1); }
  /// `x` in node indices.
  Vec2 coordinates(Vec2 x) const { return (x - origin) / spacing; }
};

}  // namespace slipwave

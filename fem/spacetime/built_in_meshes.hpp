#pragma once

#include <string>
#include <vector>

#include "fem/spacetime/mesh.hpp"

namespace slipwave::spacetime {

/// A box along the axes. As a region, it may reach beyond the mesh.
struct Block {
  std::string name;
  Vec3 low;
  Vec3 high;
};

/// Six tetrahedra to a cell, no edge of a cell longer than `spacing`, and a plane of nodes at each
/// side of each block. Later blocks paint over earlier ones, and the rest is the region `box.name`.
/// The faces are xmin, xmax, ymin, ymax, zmin and zmax.
Mesh box_mesh(const Block& box, double spacing, const std::vector<Block>& blocks = {});

/// A region of a ball, from the previous shell out to `radius`.
struct Shell {
  std::string name;
  double radius = 0;
};

/// A cube's mesh blown up into concentric spheres. Its one face is "surface".
Mesh ball_mesh(const Vec3& center, const std::vector<Shell>& shells, double spacing);

}  // namespace slipwave::spacetime

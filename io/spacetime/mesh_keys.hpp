#pragma once

#include <optional>

#include "io/input/common_keys.hpp"
#include "io/spacetime/input.hpp"

namespace slipwave::spacetime {

struct MeshInput {
  Mesh mesh;                     ///< Empty after a mistake.
  std::optional<Bounds> bounds;  ///< Of a box.
};

/// The key `mesh`: generates a box or a ball, or reads a Gmsh file.
MeshInput read_mesh(Entry entry, const MemoryGuard& guard);

}  // namespace slipwave::spacetime

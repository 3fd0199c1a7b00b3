#pragma once

#include <vector>

#include "interface/extensions.hpp"

namespace slipwave {

/// The part of a node's quadrature weight that lies beyond an interface.
///
/// A sum over nodes integrates a smooth function to high order, but one that jumps only to first.
/// The integral of each node's cubic cardinal function over the far side mends that: this share of
/// the node counts with the far side's polynomial instead of its own value.
struct Overhang {
  GridNode node;
  double share = 0;
  int far_material = 0;
  Probe far_value;
};

/// For the nodes of `nodes` near a smooth interface.
std::vector<Overhang> find_overhangs(const Geometry& geometry, const Markers& markers,
                                     const Extensions& extensions, const Box& nodes);

}  // namespace slipwave

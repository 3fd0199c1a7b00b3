#pragma once

#include "engine/model.hpp"
#include "interface/extensions.hpp"
#include "interface/markers.hpp"
#include "interface/node_map.hpp"

namespace slipwave {

/// A model laid on its nodes: what the parts of a simulation are built from.
struct Layout {
  explicit Layout(const Model& source);

  const Scenario& scenario() const { return model.scenario(); }
  const Geometry& geometry() const { return model.geometry(); }
  const Domain& domain() const { return model.geometry().domain(); }
  const Material& material(GridNode n) const { return geometry().materials()[map.material(n)]; }

  const Model& model;
  NodeMap map;
  Extensions extensions;
  /// Stored values times this power of two are in SI units. It keeps the sources' velocities near
  /// one, far from the limits of single precision.
  double scale;
};

}  // namespace slipwave

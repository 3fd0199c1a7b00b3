#pragma once

#include <vector>

#include "fem/spacetime/surfaces.hpp"

namespace slipwave::spacetime {

/// The ties between the vertices of each node on an interface, as an orthogonal projection.
///
/// Velocity is shared between solids, and pressure between fluids. The nodal mode also ties normal
/// velocity and traction, with one normal for each smooth piece of interface around the node: with
/// one for each facet, a curved interface would lock.
class Continuity {
 public:
  Continuity(const Space& space, const std::vector<InterfaceFacet>& facets, InterfaceMode mode);

  /// Removes the part of `values` that breaks the ties.
  template <class Real>
  void project(Real* values) const;

  /// How many values the ties determine.
  int count() const;

 private:
  /// The velocities, or the stresses, of one node.
  struct Tie {
    std::vector<int> indices;
    Eigen::MatrixXd forbidden;  ///< Orthonormal columns.
  };
  std::vector<Tie> ties_;
};

}  // namespace slipwave::spacetime

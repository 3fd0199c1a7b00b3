#pragma once

#include <string>
#include <vector>

#include "fem/spacetime/locator.hpp"
#include "fem/spacetime/space.hpp"

namespace slipwave::spacetime {

struct BoundaryFacet {
  Triangle vertices{};
  Vec3 normal;  ///< Outward.
  double area = 0;
  int condition = 0;  ///< Into the scenario's boundaries.
  BoundaryCondition::Kind kind{};
  Mat3 impedance;  ///< Zero unless it absorbs.
};

/// Side a is the fluid next to a solid, and otherwise the region of the lower number.
struct InterfaceFacet {
  Triangle a{};  ///< Vertices
  Triangle b{};  ///< At the same nodes.
  Vec3 normal;   ///< From a to b.
  double area = 0;
};

/// Where face integrals act.
struct Surfaces {
  std::vector<BoundaryFacet> boundary;
  std::vector<InterfaceFacet> interfaces;
};

/// The integral of phi_i phi_j over a triangle.
inline double facet_mass(double area, int i, int j) {
  return area * (i == j ? 2 : 1) / 12;
}

/// Gives each boundary facet its condition. Throws InputError if conditions collide or lie inside
/// the mesh, or if volumes touch without sharing their nodes.
Surfaces find_surfaces(const Scenario& scenario, const std::vector<Facet>& facets,
                       const Space& space, const Locator& locator,
                       std::vector<std::string>& warnings);

}  // namespace slipwave::spacetime

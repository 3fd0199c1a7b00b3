#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

#include "physics/elastic3d.hpp"

namespace slipwave::spacetime {

using Triangle = std::array<int, 3>;

struct Element {
  std::array<int, 4> nodes{};  ///< In either orientation.
  int region = 0;
  std::int64_t tag = 0;  ///< Its number in the mesh file, for messages.
};

/// A named set of triangles. Faces may overlap, and need not cover the boundary.
struct Face {
  std::string name;
  std::vector<Triangle> triangles;
};

struct Mesh {
  std::vector<Vec3> nodes;
  std::vector<Element> elements;
  std::vector<std::string> regions;  ///< Their names; each has elements.
  std::vector<Face> faces;
};

/// The geometry of one element. phi_k is the linear function that is 1 at corner k, 0 at the rest.
struct Tetrahedron {
  Tetrahedron(const Mesh& mesh, int element);

  /// The edge of a cube that holds six such elements.
  double size() const { return std::cbrt(6 * volume); }
  /// phi_k(x), the barycentric coordinates.
  Eigen::Vector4d weights(const Vec3& x) const {
    return Eigen::Vector4d::UnitX() + gradients.transpose() * (x - corners.col(0));
  }

  Eigen::Matrix<double, 3, 4> corners;
  Eigen::Matrix<double, 3, 4> gradients;  ///< grad phi_k
  double volume;
  bool right_handed;
};

/// phi_k at one point of the 4-point rule, which integrates quadratics with equal weights.
inline Eigen::Vector4d quadrature_point(int point) {
  const double low = (5 - std::sqrt(5.0)) / 20;
  return Eigen::Vector4d::Constant(low) + (1 - 4 * low) * Eigen::Vector4d::Unit(point);
}

/// A triangle on the outer boundary or between two regions.
struct Facet {
  Triangle nodes{};  ///< Increasing.
  int inside = 0;    ///< An element.
  int outside = -1;  ///< The element that the normal points into; -1 on the boundary.
  Vec3 normal;       ///< Of unit length.
  double area = 0;

  bool on_boundary() const { return outside < 0; }
};

/// All facets, ordered by their nodes. Throws InputError, naming the elements, if one is flat or
/// if neighbours overlap.
std::vector<Facet> find_facets(const Mesh& mesh);

/// "(x, y, z)", for messages.
std::string to_text(const Vec3& x);

}  // namespace slipwave::spacetime

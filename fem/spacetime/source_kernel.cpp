#include "fem/spacetime/source_kernel.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <map>
#include <set>
#include <utility>

namespace slipwave::spacetime {
namespace {

/// In widths of the Gaussian.
constexpr double kKernelReach = 5;

using Quadratic = Eigen::Matrix<double, 10, 1>;

Quadratic monomials(const Vec3& r) {
  Quadratic m;
  m << 1, r, r.cwiseAbs2(), r[1] * r[2], r[0] * r[2], r[0] * r[1];
  return m;
}

/// The elements of the source's region that are joined to it within `radius`.
std::vector<int> support(const Model& model, const Place& place, double radius) {
  const Vec3 center = model.position(place);
  std::map<int, std::vector<int>> around;  // The elements at each vertex within reach.
  for (const int element : model.locator.near(center, radius)) {
    for (const int vertex : model.space.vertices_of(element)) {
      if ((model.space.position(vertex) - center).norm() <= radius) {
        around[vertex].push_back(element);
      }
    }
  }
  std::vector<int> found{place.element};
  std::set<int> seen{place.element};
  for (std::size_t next = 0; next < found.size(); ++next) {
    for (const int vertex : model.space.vertices_of(found[next])) {
      for (const int element : std::exchange(around[vertex], {})) {
        if (seen.insert(element).second) found.push_back(element);
      }
    }
  }
  return found;
}

/// The size of the elements around `place`. One element alone may be a sliver.
double local_size(const Model& model, const Place& place) {
  const Mesh& mesh = model.scenario.mesh;
  const Tetrahedron own(mesh, place.element);
  double size = 0;
  for (int k = 0; k < 4; ++k) {
    const int vertex = model.space.vertices_of(place.element)[k];
    double volume = 0;
    int count = 0;
    for (const int element : model.locator.near(own.corners.col(k), 0)) {
      const auto& corners = model.space.vertices_of(element);
      if (std::find(corners.begin(), corners.end(), vertex) == corners.end()) continue;
      volume += Tetrahedron(mesh, element).volume;
      ++count;
    }
    size += place.weights[k] * std::cbrt(6 * volume / count);
  }
  return size;
}

}  // namespace

std::vector<KernelShare> source_kernel(const Model& model, const Place& place) {
  const Vec3 center = model.position(place);
  const double width = local_size(model, place);
  const std::vector<int> elements = support(model, place, kKernelReach * width);

  // Calls visit(index of the element, phi, monomials, Gaussian weight) by the 4-point rule.
  const auto integrate = [&](const auto& visit) {
    for (std::size_t e = 0; e < elements.size(); ++e) {
      const Tetrahedron shape(model.scenario.mesh, elements[e]);
      for (int point = 0; point < 4; ++point) {
        const Eigen::Vector4d phi = quadrature_point(point);
        const Vec3 r = (shape.corners * phi - center) / width;
        visit(e, phi, monomials(r), shape.volume / 4 * std::exp(-r.squaredNorm() / 2));
      }
    }
  };
  Eigen::Matrix<double, 10, 10> moments = Eigen::Matrix<double, 10, 10>::Zero();
  integrate([&](std::size_t, const Eigen::Vector4d&, const Quadratic& m, double weight) {
    moments += weight * m * m.transpose();
  });
  // A region of very few elements does not determine a quadratic. This picks the flattest one.
  moments.diagonal().tail<6>().array() += 1e-6 * moments(0, 0);
  const Quadratic quadratic = moments.ldlt().solve(Quadratic::Unit(0));

  std::vector<KernelShare> shares;
  for (const int element : elements) shares.push_back({element, Eigen::Vector4d::Zero()});
  integrate([&](std::size_t e, const Eigen::Vector4d& phi, const Quadratic& m, double weight) {
    shares[e].corners += weight * quadratic.dot(m) * phi;
  });
  return shares;
}

}  // namespace slipwave::spacetime

#include "fem/spacetime/assembly.hpp"

#include <algorithm>
#include <map>
#include <numeric>

namespace slipwave::spacetime {
namespace {

using Exact = Coefficients<double>;

void find_pairs(const Space& space, Exact& c) {
  std::vector<std::vector<int>> rows(space.vertices().size());
  for (int e = 0; e < std::ssize(space.mesh().elements); ++e) {
    for (const int i : space.vertices_of(e)) {
      for (const int j : space.vertices_of(e)) {
        const int column = space.vertices()[j].offset;
        const auto place = std::lower_bound(rows[i].begin(), rows[i].end(), column);
        if (place == rows[i].end() || *place != column) rows[i].insert(place, column);
      }
    }
  }
  c.row_start.push_back(0);
  for (const std::vector<int>& row : rows) {
    c.columns.insert(c.columns.end(), row.begin(), row.end());
    c.row_start.push_back(static_cast<int>(c.columns.size()));
  }
}

void add(Exact::Four& sum, const Vec3& vector, double scalar) {
  for (int d = 0; d < 3; ++d) sum[d] += vector[d];
  sum[3] += scalar;
}

/// u, the weight of the damping in an element: gamma times its slowest speed times its size. With
/// the fastest, a solid's shortest waves would lose vp / vs times as much as those of a fluid.
double viscosity(const Space& space, int element, const Tetrahedron& shape, double damping) {
  double speed = 0;
  for (const int v : space.vertices_of(element)) speed += space.speeds(v).slowest / 4;
  return damping * speed * shape.size();
}

/// (integral of u phi_i)^(-1/2)
std::vector<double> viscous_weights(const Space& space, double damping) {
  std::vector<double> weights(space.vertices().size());
  for (int e = 0; e < std::ssize(space.mesh().elements); ++e) {
    const Tetrahedron shape(space.mesh(), e);
    const double share = viscosity(space, e, shape, damping) * shape.volume / 4;
    for (const int v : space.vertices_of(e)) weights[v] += share;
  }
  for (double& weight : weights) weight = 1 / std::sqrt(weight);
  return weights;
}

void add_volume_integrals(const Space& space, double damping, Exact& c) {
  c.wave.resize(c.columns.size());
  std::vector<double> viscous;
  if (damping > 0) {
    viscous = viscous_weights(space, damping);
    c.gradient.resize(c.columns.size());
    c.damping.resize(c.columns.size());
  }
  for (int e = 0; e < std::ssize(space.mesh().elements); ++e) {
    const Tetrahedron shape(space.mesh(), e);
    const double volume = shape.volume;
    const double u = viscosity(space, e, shape, damping);
    for (int a = 0; a < 4; ++a) {
      const int i = space.vertices_of(e)[a];
      for (int b = 0; b < 4; ++b) {
        const int j = space.vertices_of(e)[b];
        const auto pair =
            std::lower_bound(c.columns.begin() + c.row_start[i],
                             c.columns.begin() + c.row_start[i + 1], space.vertices()[j].offset) -
            c.columns.begin();
        const double wi = space.vertices()[i].weight;
        const double wj = space.vertices()[j].weight;
        const Vec3 gi = shape.gradients.col(a);
        const Vec3 gj = shape.gradients.col(b);
        add(c.wave[pair], wi * wj * volume / 8 * (gj - gi),
            wi * wj * volume * (a == b ? 2 : 1) / 20);
        if (damping == 0) continue;
        add(c.gradient[pair], viscous[i] * wj * u * volume / 4 * gj, 0);
        add(c.damping[pair], viscous[j] * wi * u * volume / 4 * gi,
            -wi * wj * u * volume * gi.dot(gj));
      }
    }
  }
}

void add_face_integrals(const Space& space, const Surfaces& surfaces, Exact& c) {
  std::map<std::pair<int, int>, Exact::FacePair> pairs;
  const auto pair = [&](int i, int j) -> Exact::FacePair& {
    const Exact::FacePair zero{space.vertices()[j].offset, space.is_fluid(j), Vec3::Zero(),
                               Vec3::Zero(), Mat3::Zero()};
    return pairs.try_emplace({i, j}, zero).first->second;
  };
  // Adds <s n, v> to b(s, v) and <w, Z v> to D, for s and w on `rows` and v on `columns`.
  const auto integrate = [&](const Triangle& rows, const Triangle& columns, double area,
                             const Vec3& n, const Mat3& impedance = Mat3::Zero()) {
    for (int a = 0; a < 3; ++a) {
      for (int b = 0; b < 3; ++b) {
        const int i = rows[a];
        const int j = columns[b];
        const double mass =
            space.vertices()[i].weight * space.vertices()[j].weight * facet_mass(area, a, b);
        pair(i, j).strain += mass * n;
        pair(i, j).impedance += mass * impedance;
        pair(j, i).force -= mass * n;
      }
    }
  };
  // Each region's surface gets <s n, v> / 2, the symmetric part of its volume integral. The weak
  // form then subtracts <s n, v> where the velocity is given, and <s_a n, v_a - v_b> at interfaces.
  for (const BoundaryFacet& f : surfaces.boundary) {
    const double share = f.kind == BoundaryCondition::Kind::kVelocity ? -0.5 : 0.5;
    integrate(f.vertices, f.vertices, f.area, share * f.normal, f.impedance);
  }
  for (const InterfaceFacet& f : surfaces.interfaces) {
    integrate(f.a, f.a, f.area, -0.5 * f.normal);
    integrate(f.b, f.b, f.area, -0.5 * f.normal);
    integrate(f.a, f.b, f.area, f.normal);
  }
  c.face_start.assign(space.vertices().size() + 1, 0);
  for (const auto& [vertices, entry] : pairs) {
    ++c.face_start[vertices.first + 1];
    c.faces.push_back(entry);
  }
  std::partial_sum(c.face_start.begin(), c.face_start.end(), c.face_start.begin());
}

std::vector<Coefficients<float>::Four> rounded(const std::vector<Exact::Four>& exact) {
  std::vector<Coefficients<float>::Four> result(exact.size());
  for (std::size_t pair = 0; pair < exact.size(); ++pair) {
    for (int k = 0; k < 4; ++k) result[pair][k] = static_cast<float>(exact[pair][k]);
  }
  return result;
}

}  // namespace

Coefficients<double> assemble(const Space& space, const Surfaces& surfaces, double damping) {
  Exact c;
  find_pairs(space, c);
  add_volume_integrals(space, damping, c);
  add_face_integrals(space, surfaces, c);
  c.scales = space.scales();
  return c;
}

Coefficients<float> to_single(const Coefficients<double>& exact) {
  Coefficients<float> c{exact.row_start,         exact.columns,          rounded(exact.wave),
                        rounded(exact.gradient), rounded(exact.damping), exact.face_start};
  for (const auto& f : exact.faces) {
    c.faces.push_back({f.column, f.fluid, f.strain.cast<float>(), f.force.cast<float>(),
                       f.impedance.cast<float>()});
  }
  for (const auto& scale : exact.scales) {
    c.scales.push_back({scale.velocity.cast<float>(), scale.stress.cast<float>()});
  }
  return c;
}

}  // namespace slipwave::spacetime

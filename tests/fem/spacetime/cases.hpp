#pragma once

#include <random>

#include "fem/spacetime/built_in_meshes.hpp"
#include "fem/spacetime/simulation.hpp"

namespace slipwave::spacetime {

using ConditionKind = BoundaryCondition::Kind;

inline const Filling kWater{"water", Medium::isotropic(1, 1, 0)};
inline const Filling kRock{"rock", Medium::isotropic(2, 1.6, 0.9)};

/// The unit cube with free faces, `cells` to a side. Its nodes are shifted at random, but stay in
/// any plane where a coordinate is a multiple of 1/4. `materials` fill the box, then the blocks.
inline Scenario cube(int cells, const std::vector<Filling>& materials,
                     const std::vector<Block>& blocks = {}) {
  Scenario scenario{.mesh = box_mesh({"box", {0, 0, 0}, {1, 1, 1}}, 1.0 / cells, blocks),
                    .boundaries = {{.kind = ConditionKind::kTraction}},
                    .end = 1};
  std::mt19937 random(7);
  for (Vec3& x : scenario.mesh.nodes) {
    for (double& c : x) {
      if (std::abs(std::remainder(c, 0.25)) > 1e-9) c += (random() % 201 - 100.0) * 0.0015 / cells;
    }
  }
  for (const std::string& region : scenario.mesh.regions) {
    std::size_t index = 0;
    for (std::size_t b = 0; b < blocks.size(); ++b)
      index = blocks[b].name == region ? b + 1 : index;
    scenario.fillings.push_back(materials[index]);
  }
  return scenario;
}

/// Noise in all components, different on the two sides of an interface.
inline State3 noise(const Vec3& x, int region, double) {
  double seed = 1e3 * x.dot(Vec3(1.3, 2.9, 7.1)) + region;
  const auto next = [&] { return std::sin(seed *= 1.7); };
  return {{next(), next(), next()},
          symmetric_tensor({next(), next(), next(), next(), next(), next()})};
}

inline void finish(const Model& model, Simulation& simulation) {
  while (simulation.step() < model.steps) simulation.advance();
}

inline std::vector<State3> final_states(const Scenario& scenario) {
  const Model model(scenario);
  Simulation simulation(model);
  finish(model, simulation);
  return simulation.states();
}

/// The larger of the relative differences in velocity and in stress.
inline double difference(const std::vector<State3>& found, const std::vector<State3>& expected) {
  Eigen::Array2d error = Eigen::Array2d::Zero();
  Eigen::Array2d size = Eigen::Array2d::Zero();
  for (std::size_t v = 0; v < found.size(); ++v) {
    error[0] += (found[v].velocity - expected[v].velocity).squaredNorm();
    error[1] += (found[v].stress - expected[v].stress).squaredNorm();
    size[0] += expected[v].velocity.squaredNorm();
    size[1] += expected[v].stress.squaredNorm();
  }
  return std::sqrt((error / size).maxCoeff<Eigen::PropagateNaN>());
}

/// Starts from `exact`, with its velocity on three faces and its traction on the others. Returns
/// the larger relative L2 error of velocity and stress at the end.
inline double error_against(Scenario scenario, const Field& exact) {
  scenario.initial = exact;
  scenario.boundaries = {{.kind = ConditionKind::kTraction, .field = exact}};
  for (const int face : {0, 2, 4}) {
    scenario.boundaries.push_back({.kind = ConditionKind::kVelocity, .field = exact, .face = face});
  }
  scenario.method.tolerance = 1e-5;
  const Space space(scenario.mesh, scenario.fillings);
  const std::vector<State3> states = final_states(scenario);
  std::vector<State3> found;
  std::vector<State3> expected;
  for (int e = 0; e < std::ssize(scenario.mesh.elements); ++e) {
    const double root_volume = std::sqrt(Tetrahedron(scenario.mesh, e).volume);
    found.resize(found.size() + 4);
    expected.resize(found.size());
    for (int k = 0; k < 4; ++k) {
      const int v = space.vertices_of(e)[k];
      const State3 state = exact(space.position(v), space.vertices()[v].region, scenario.end);
      for (int point = 0; point < 4; ++point) {
        found[4 * e + point].add(root_volume * quadrature_point(point)[k], states[v]);
        expected[4 * e + point].add(root_volume * quadrature_point(point)[k], state);
      }
    }
  }
  return difference(found, expected);
}

}  // namespace slipwave::spacetime

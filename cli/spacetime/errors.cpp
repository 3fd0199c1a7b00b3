#include "cli/spacetime/errors.hpp"

#include <algorithm>

#include "fem/spacetime/source_kernel.hpp"
#include "io/spacetime/quantities.hpp"

namespace slipwave::spacetime {

StateErrors::StateErrors() {
  for (const Quantity& quantity : state_quantities()) fields_.push_back({quantity});
  fields_.push_back({{"velocity", "m/s"}});
  fields_.push_back({{"stress", "Pa"}});
}

void StateErrors::add(const State3& computed, const State3& exact, double weight) {
  const std::array ours = components(computed);
  const std::array theirs = components(exact);
  for (std::size_t k = 0; k < ours.size(); ++k) fields_[k].add(ours[k], theirs[k], weight);
  FieldError& velocity = fields_[ours.size()];
  velocity.error.add((computed.velocity - exact.velocity).norm(), weight);
  velocity.exact.add(exact.velocity.norm(), weight);
  FieldError& stress = fields_.back();
  stress.error.add((computed.stress - exact.stress).norm(), weight);
  stress.exact.add(exact.stress.norm(), weight);
}

void StateErrors::add_mesh(const Model& model, const std::vector<State3>& computed,
                           const std::vector<State3>& exact) {
  const Mesh& mesh = model.scenario.mesh;
  std::vector<bool> left_out(mesh.elements.size());
  for (const Place& source : model.sources) {
    for (const KernelShare& share : source_kernel(model, source)) left_out[share.element] = true;
  }
  for (int e = 0; e < std::ssize(mesh.elements); ++e) {
    if (left_out[e]) continue;
    const std::array<int, 4>& vertices = model.space.vertices_of(e);
    const double volume = Tetrahedron(mesh, e).volume;
    for (int point = 0; point < 4; ++point) {
      State3 ours;
      State3 theirs;
      for (int k = 0; k < 4; ++k) {
        ours.add(quadrature_point(point)[k], computed[vertices[k]]);
        theirs.add(quadrature_point(point)[k], exact[vertices[k]]);
      }
      add(ours, theirs, volume / 4);
      add(computed[vertices[point]], exact[vertices[point]], 0);  // The maximum is at a corner.
    }
  }
}

}  // namespace slipwave::spacetime

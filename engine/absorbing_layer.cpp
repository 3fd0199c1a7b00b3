#include "engine/absorbing_layer.hpp"

#include <algorithm>
#include <cmath>

#include "engine/incident.hpp"

namespace slipwave {

template <class Real>
AbsorbingLayer<Real>::AbsorbingLayer(const Layout& layout, const std::optional<ExactField>& exact)
    : scale_(layout.scale) {
  const Scenario& scenario = layout.scenario();
  const double cells = scenario.absorbing_cells;
  const auto depth = [&](int index, int count) {
    return std::max({0, -index, index - count + 1}) / cells;
  };
  layout.domain().nodes.for_each([&](GridNode n) {
    const double profile =
        std::pow(depth(n.i, scenario.grid.nx), 2) + std::pow(depth(n.j, scenario.grid.ny), 2);
    if (profile == 0) return;
    nodes_.push_back(n);
    shares_.push_back(static_cast<Real>(1 - std::exp(-12 * scenario.cfl / cells * profile)));
  });
  incident_ = track_incident(layout, exact, nodes_);
  if (incident_) incident_states_.resize(nodes_.size());
}

template <class Real>
void AbsorbingLayer<Real>::apply(Fields<Real>& fields, double time) {
  if (incident_) {
#pragma omp single
    incident_(time, incident_states_);
  }
#pragma omp for schedule(static)
  for (std::size_t n = 0; n < nodes_.size(); ++n) {
    for (int field = 0; field < kFields; ++field) {
      const auto incident = static_cast<Real>(incident_ ? incident_states_[n][field] / scale_ : 0);
      fields(field, nodes_[n]) += shares_[n] * (incident - fields(field, nodes_[n]));
    }
  }
}

template class AbsorbingLayer<float>;
template class AbsorbingLayer<double>;

}  // namespace slipwave

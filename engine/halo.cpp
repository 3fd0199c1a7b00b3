#include "engine/halo.hpp"

#include <algorithm>

#include "engine/incident.hpp"
#include "physics/errors.hpp"

namespace slipwave {
namespace {

/// A ring wide enough for stencils and receivers, and whatever the fits read beyond it.
std::vector<GridNode> nodes_read(const Layout& layout) {
  const Box& updated = layout.domain().nodes;
  const Scenario& scenario = layout.scenario();
  const bool interpolates = !scenario.receivers.empty() || !scenario.transducers.empty() ||
                            !scenario.point_sources.empty();
  const Box ring = updated.grown(interpolates ? 4 : 2);
  std::vector<GridNode> nodes;
  const auto add = [&](GridNode n) {
    if (!updated.contains(n)) nodes.push_back(n);
  };
  Box{ring.i0, ring.i1, ring.j0, updated.j0}.for_each(add);
  Box{ring.i0, ring.i1, updated.j1, ring.j1}.for_each(add);
  Box{ring.i0, updated.i0, updated.j0, updated.j1}.for_each(add);
  Box{updated.i1, ring.i1, updated.j0, updated.j1}.for_each(add);
  for (const Patch& patch : layout.extensions.patches()) {
    for (const Zone& zone : patch.zones) std::ranges::for_each(zone.nodes, add);
  }
  std::sort(nodes.begin(), nodes.end());
  nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
  std::erase_if(nodes, [&](GridNode n) { return layout.material(n).is_vacuum(); });
  return nodes;
}

}  // namespace

double fold_sign(const FoldedNode& folded, int field) {
  const auto [x, y] = folded.mirrored;
  return (field == kVx && x) || (field == kVy && y) || (field == kSxy && x != y) ? -1 : 1;
}

Halo::Halo(const Layout& layout, const std::optional<ExactField>& exact) : scale_(layout.scale) {
  const Box& updated = layout.domain().nodes;
  const auto is_exact = [&](Edge edge) {
    return layout.scenario().boundaries[edge] == Boundary::kExact;
  };
  std::vector<Vec2> exact_positions;
  for (const GridNode n : nodes_read(layout)) {
    const FoldedNode folded = layout.domain().fold(n);
    if (!(folded.node == n)) {
      copies_.push_back({n, folded});
    } else if ((n.i < updated.i0 && is_exact(kLeft)) || (n.i >= updated.i1 && is_exact(kRight)) ||
               (n.j < updated.j0 && is_exact(kBottom)) || (n.j >= updated.j1 && is_exact(kTop))) {
      exact_.nodes.push_back(n);
      exact_positions.push_back(layout.scenario().grid.position(n.point()));
    } else {
      incident_.nodes.push_back(n);
    }
  }
  if (!exact_.nodes.empty()) {
    if (!exact)
      throw InputError("boundaries: \"exact\" needs an exact solution; use \"absorbing\"");
    exact_.tracker = exact->track(exact_positions);
  }
  incident_.tracker = track_incident(layout, exact, incident_.nodes);
  // Zeros stay where they are, except where the last tile of a row overshoots.
  if (!incident_.tracker)
    std::erase_if(incident_.nodes, [&](GridNode n) { return n.i < updated.i1; });
  for (Imposed* imposed : {&exact_, &incident_}) imposed->states.resize(imposed->nodes.size());
}

template <class Real>
void Halo::impose(Fields<Real>& fields, double time) {
  for (Imposed* imposed : {&exact_, &incident_}) {
    if (imposed->tracker) imposed->tracker(time, imposed->states);
    for (std::size_t n = 0; n < imposed->nodes.size(); ++n) {
      fields.set(imposed->nodes[n], imposed->states[n], 1 / scale_);
    }
  }
}

template <class Real>
void Halo::fold(Fields<Real>& fields) const {
  for (const Copy& copy : copies_) {
    for (int field = 0; field < kFields; ++field) {
      fields(field, copy.to) =
          static_cast<Real>(fold_sign(copy.from, field)) * fields(field, copy.from.node);
    }
  }
}

template void Halo::impose(Fields<float>&, double);
template void Halo::impose(Fields<double>&, double);
template void Halo::fold(Fields<float>&) const;
template void Halo::fold(Fields<double>&) const;

}  // namespace slipwave

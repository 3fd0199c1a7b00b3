#include "engine/trial_run.hpp"

#include <algorithm>
#include <cmath>

#include "interface/conditions.hpp"

namespace slipwave {

State energy_dual(const Material& material, const State& u) {
  const double mean = (u[kSxx] + u[kSyy]) / (4 * (material.lambda() + material.mu()));
  const double compliance = material.is_solid() ? 1 / material.mu() : 0;
  const double deviator = (u[kSxx] - u[kSyy]) * compliance / 4;
  return {material.density * u[kVx], material.density * u[kVy], mean + deviator,
          u[kSxy] * compliance, mean - deviator};
}

TrialRun::TrialRun(const Model& window)
    : layout_(window),
      current_(layout_.domain().nodes),
      next_(current_),
      saved_(current_),
      halo_(layout_, std::nullopt),
      fits_(
          layout_.extensions,
          Fitter(window.geometry(), window.markers(), window.scenario().esim, window.dt()),
          window.scenario().esim.order, window.markers().all().size(),
          [this](GridNode n) { return current_.offset(n); }, current_.field_stride()),
      filter_(layout_, current_),
      tiles_(layout_),
      overhangs_(find_overhangs(window.geometry(), window.markers(), layout_.extensions,
                                layout_.domain().nodes)) {
  add_places();
  add_memories();
}

void TrialRun::add_places() {
  const Domain& domain = layout_.domain();
  const auto edge_weight = [&](GridNode n) {
    const auto [on_x, on_y] = on_mirror(domain, n);
    return (on_x ? 0.5 : 1) * (on_y ? 0.5 : 1);
  };
  std::vector<double> kept(domain.nodes.size(), 1);
  for (const Overhang& overhang : overhangs_)
    kept[domain.nodes.index(overhang.node)] -= overhang.share;
  domain.nodes.for_each([&](GridNode n) {
    if (layout_.material(n).is_vacuum()) return;
    nodes_.push_back(n);
    places_.push_back({&layout_.material(n), edge_weight(n) * kept[domain.nodes.index(n)]});
  });
  const std::vector<Material>& materials = layout_.geometry().materials();
  std::erase_if(overhangs_, [&](const Overhang& overhang) {
    return materials[overhang.far_material].is_vacuum();
  });
  for (const Overhang& overhang : overhangs_) {
    places_.push_back(
        {&materials[overhang.far_material], edge_weight(overhang.node) * overhang.share});
  }
}

/// A spring holds K [u]^2 / 2, and a mass M <v>^2 / 2.
void TrialRun::add_memories() {
  const std::vector<Marker>& markers = layout_.model.markers().all();
  const std::vector<Material>& materials = layout_.geometry().materials();
  const double h = layout_.domain().grid.spacing;
  for (int n = 0; n < std::ssize(markers); ++n) {
    const Marker& marker = markers[n];
    if (marker.state != n || layout_.domain().nodes.excess(marker.point) > 1) continue;
    const LocalContact contact(materials[marker.material[0]], materials[marker.material[1]],
                               marker.law, h);
    for (const Direction direction : {kNormal, kTangential}) {
      const SpringMass law = contact.law(direction);
      if (law.stiffness > 0 && std::isfinite(law.stiffness))
        memories_.push_back({kMemories * n + direction, law.stiffness * marker.length * h});
      if (law.mass > 0)
        memories_.push_back({kMemories * n + 2 + direction, law.mass * marker.length / h});
    }
  }
}

void TrialRun::clear() {
  current_ = Fields<double>(current_.nodes());
  std::ranges::fill(fits_.state(), 0);
  fits_.apply(current_.data());
}

void TrialRun::advance(std::span<const Kick> kicks, double amplitude) {
  if (!filter_.empty()) {
    filter_.apply(current_, fits_.values());
    halo_.fold(current_);
  }
  tiles_.advance_passes(current_, fits_.values(), next_);
  tiles_.advance_blocks(current_, next_);
  for (const Kick& kick : kicks) next_(kick.field, kick.node) += amplitude * kick.size;
  halo_.impose(next_, 0);
  halo_.fold(next_);
  fits_.advance_state();
  fits_.apply(next_.data());
  std::swap(current_, next_);
}

void TrialRun::save() {
  saved_ = current_;
  saved_memories_.assign(fits_.state().begin(), fits_.state().end());
}

/// Stresses and [u] change sign.
void TrialRun::restore_reversed() {
  current_ = saved_;
  for (const GridNode n : nodes_) {
    for (const int field : {kSxx, kSxy, kSyy}) current_(field, n) *= -1;
  }
  for (std::size_t n = 0; n < saved_memories_.size(); ++n)
    fits_.state()[n] = n % kMemories < 2 ? -saved_memories_[n] : saved_memories_[n];
  halo_.fold(current_);
  fits_.apply(current_.data());
}

void TrialRun::sample(double* values) const {
  for (const GridNode n : nodes_) values = std::ranges::copy(current_.get(n), values).out;
  for (const Overhang& overhang : overhangs_)
    values = std::ranges::copy(fits_.evaluate(overhang.far_value), values).out;
  for (const Memory& memory : memories_) *values++ = fits_.state()[memory.index];
}

void TrialRun::dual(const double* values, double* result) const {
  for (const Place& place : places_) {
    State state;
    for (double& value : state) value = place.weight * *values++;
    result = std::ranges::copy(energy_dual(*place.material, state), result).out;
  }
  for (const Memory& memory : memories_) *result++ = memory.weight * *values++;
}

}  // namespace slipwave

#include "engine/model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/mistakes.hpp"
#include "engine/source_checks.hpp"
#include "interface/clearance.hpp"
#include "interface/markers.hpp"
#include "interface/node_map.hpp"
#include "physics/errors.hpp"

namespace slipwave {
namespace {

Domain domain_of(const Scenario& scenario) {
  Domain domain{scenario.grid};
  std::array<int, 4> layer{};
  for (const Edge edge : {kLeft, kRight, kBottom, kTop}) {
    const Boundary boundary = scenario.boundaries[edge];
    if (boundary == Boundary::kAbsorbing) layer[edge] = scenario.absorbing_cells;
    if (boundary == Boundary::kSymmetric) domain.folds[edge] = Fold::kMirror;
    if (boundary != Boundary::kPeriodic) continue;
    domain.folds[edge] = Fold::kWrap;
    if (edge == kRight || edge == kTop) layer[edge] = -1;
  }
  domain.nodes = {-layer[kLeft], scenario.grid.nx + layer[kRight], -layer[kBottom],
                  scenario.grid.ny + layer[kTop]};
  return domain;
}

/// A free or rigid edge is a line with vacuum or a wall on its right.
Geometry geometry_of(const Scenario& scenario) {
  std::vector<Material> materials = scenario.materials;
  std::vector<Interface> interfaces = scenario.interfaces;
  const Vec2 low = scenario.grid.origin;
  const Vec2 high = scenario.grid.last();
  const std::array<Line, 4> lines{Line{{low.x, high.y}, low}, Line{{high.x, low.y}, high},
                                  Line{low, {high.x, low.y}}, Line{high, {low.x, high.y}}};
  for (const Edge edge : {kLeft, kRight, kBottom, kTop}) {
    const Boundary boundary = scenario.boundaries[edge];
    if (boundary != Boundary::kFree && boundary != Boundary::kRigid) continue;
    interfaces.push_back({lines[edge], static_cast<int>(materials.size()), {}, true});
    materials.push_back(Material::vacuum());
    materials.back().rigid = boundary == Boundary::kRigid;
  }
  return {domain_of(scenario), std::move(materials), scenario.background, interfaces};
}

/// A periodic edge joins the two sides of the model, so they must match.
void check_seams(const Geometry& geometry, const Markers& markers) {
  const Domain& domain = geometry.domain();
  for (const Edge edge : {kLeft, kBottom}) {
    if (domain.folds[edge] != Fold::kWrap) continue;
    const Vec2 axis = edge == kLeft ? Vec2{1, 0} : Vec2{0, 1};
    const double period = (edge == kLeft ? domain.grid.nx : domain.grid.ny) - 1;
    std::array<std::vector<Vec2>, 2> ends;  // On the near and on the far edge, moved to the near.
    for (const Stretch& stretch : markers.stretches()) {
      for (const int end : {0, 1}) {
        const Vec2 x =
            geometry.interfaces()[stretch.interface].curve.at(stretch.arcs.end_at(end)).point;
        if (std::abs(dot(x, axis)) < 1e-3) ends[0].push_back(x);
        if (std::abs(dot(x, axis) - period) < 1e-3) ends[1].push_back(x - period * axis);
      }
    }
    for (const int side : {0, 1}) {
      for (const Vec2 x : ends[side]) {
        const auto meets = [&](Vec2 other) { return norm(other - x) < 0.01; };
        const auto differs = [&](double shift) {
          const Vec2 beside = x + shift * left_of(axis);
          return geometry.material_at(beside) != geometry.material_at(beside + period * axis);
        };
        if (std::ranges::any_of(ends[1 - side], meets) && !differs(-0.1) && !differs(0.1)) continue;
        throw InputError(fmt::format(
            "boundaries: an interface meets a periodic edge at {}, and nothing like it meets the "
            "opposite edge there: repeat the shape one period away, or keep it inside the grid",
            geometry.describe(x + side * period * axis)));
      }
    }
  }
}

void check_positions(const Scenario& scenario, const Geometry& geometry, Mistakes& mistakes) {
  const auto check = [&](Vec2 position, const std::string& what) {
    const Vec2 x = scenario.grid.coordinates(position);
    if (geometry.foothold(x)) return;
    mistakes.note(
        fmt::format("{} at {} lies in vacuum: move it onto the surface or into a material", what,
                    geometry.describe(x)));
  };
  for (const Receiver& receiver : scenario.receivers) {
    check(receiver.position, fmt::format("receiver \"{}\"", receiver.name));
  }
  for (const PointSource& source : scenario.point_sources) check(source.position, "the source");
}

/// In cells: that of the slowest wave, where the spectrum has fallen to a twentieth.
double shortest_wavelength(const Scenario& scenario, const std::vector<Material>& materials) {
  double frequency = 0;
  for (const Wavelet* wavelet : scenario.wavelets())
    frequency = std::max(frequency, wavelet->highest_frequency(0.05));
  double slowest = kInfinity;
  for (const Material& material : materials) {
    slowest = std::min(slowest, material.slowest_speed());
  }
  return slowest / frequency / scenario.grid.spacing;
}

}  // namespace

Model::Model(Scenario scenario)
    : scenario_(std::move(scenario)),
      geometry_(std::make_shared<Geometry>(geometry_of(scenario_))),
      markers_(std::make_shared<Markers>(*geometry_, scenario_.esim)) {
  points_per_wavelength_ = shortest_wavelength(scenario_, materials_in_use());
  Mistakes mistakes;
  mistakes.attempt([&] { check_seams(*geometry_, *markers_); });
  mistakes.attempt([&] { check_clearances(*geometry_, *markers_); });
  check_positions(scenario_, *geometry_, mistakes);
  for (int index = 0; index < std::ssize(scenario_.transducers); ++index) {
    mistakes.attempt([&] {
      std::ranges::move(place_elements(*geometry_, scenario_.transducers[index], index),
                        std::back_inserter(elements_));
    });
  }
  check_sources(*this, mistakes);
  mistakes.report();
  double fastest = 0;
  for (const Material& material : materials_in_use()) fastest = std::max(fastest, material.vp);
  if (fastest == 0) throw InputError("the grid holds only vacuum: give it a material");
  const double span = scenario_.end - scenario_.start;
  const double steps = span * fastest / (scenario_.cfl * scenario_.grid.spacing);
  steps_ = static_cast<std::int64_t>(std::ceil(steps * (1 - 1e-12)));
  dt_ = span / static_cast<double>(steps_);
}

void Model::keep_time_step(double dt) {
  if (dt == dt_) return;
  dt_ = dt;
  steps_ =
      static_cast<std::int64_t>(std::ceil((scenario_.end - scenario_.start) / dt * (1 - 1e-12)));
  scenario_.end = time(steps_);
}

std::vector<Material> Model::materials_in_use() const {
  // Any material but the one that fills the whole domain borders a stretch.
  std::vector<bool> used(geometry_->materials().size());
  used[geometry_->material_at({})] = true;
  for (const Stretch& stretch : markers_->stretches()) {
    for (const int material : stretch.material) used[material] = true;
  }
  std::vector<Material> materials;
  for (std::size_t n = 0; n < used.size(); ++n) {
    if (used[n] && !geometry_->materials()[n].is_vacuum())
      materials.push_back(geometry_->materials()[n]);
  }
  return materials;
}

std::vector<int> Model::material_row(int j) const {
  return slipwave::material_row(*geometry_, j, 0, scenario_.grid.nx);
}

std::vector<Outline> Model::outlines() const {
  std::vector<Outline> outlines;
  for (const Stretch& stretch : markers_->stretches()) {
    if (stretch.interface >= std::ssize(scenario_.interfaces)) continue;
    const Curve& curve = geometry_->interfaces()[stretch.interface].curve;
    const int count = static_cast<int>(std::ceil(2 * stretch.arcs.length()));
    bool drawing = false;
    for (int n = 0; n <= count; ++n) {
      const Vec2 x = curve.at(stretch.arcs.begin + stretch.arcs.length() * n / count).point;
      const bool inside = scenario_.grid.nodes().excess(x) < 1e-3;
      if (inside && !drawing) outlines.push_back({stretch.interface});
      if (inside) outlines.back().points.push_back(scenario_.grid.position(x));
      drawing = inside;
    }
  }
  std::erase_if(outlines, [](const Outline& outline) { return outline.points.size() < 2; });
  return outlines;
}

std::int64_t Model::points() const {
  return geometry_->domain().nodes.size();
}

}  // namespace slipwave

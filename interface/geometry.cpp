#include "interface/geometry.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "physics/errors.hpp"

namespace slipwave {
namespace {

/// Walks in strides that cannot miss `box`, so a curve far larger than the grid costs little.
std::vector<Interval> arcs_near(const Curve& curve, const Box& box) {
  std::vector<Interval> arcs;
  for (double arc = curve.begin(); arc < curve.end();) {
    const double excess = box.excess(curve.at(arc).point);
    const double next = std::min(arc + std::max(1.0, excess - 1.5), curve.end());
    if (excess < 2) {
      if (arcs.empty() || arcs.back().end != arc) arcs.push_back({arc, next});
      arcs.back().end = next;
    }
    arc = next;
  }
  return arcs;
}

/// From one end of a curve to the other, or to where the curve comes back: at least a cell.
double room_from_itself(const PlacedInterface& interface, int end) {
  const Curve& curve = interface.curve;
  const double arc = end == 0 ? curve.begin() : curve.end();
  const Vec2 tip = curve.at(arc).point;
  double room = curve.length();
  for (const Interval& arcs : interface.in_domain) {
    for (int n = 0; n <= arcs.length(); ++n) {
      const double distance = norm(curve.at(arcs.begin + n).point - tip);
      if (std::abs(arcs.begin + n - arc) > 1 + 2 * distance) room = std::min(room, distance);
    }
  }
  return std::max(room, 1.0);
}

}  // namespace

Geometry::Geometry(const Domain& domain, std::vector<Material> materials, int background,
                   const std::vector<Interface>& interfaces)
    : domain_(domain), materials_(std::move(materials)), background_(background) {
  const Box box = domain_.unfolded();
  for (const Interface& interface : interfaces) {
    const int index = static_cast<int>(interfaces_.size());
    PlacedInterface placed{place(interface.shape, domain_.grid, box.grown(kHalo)),
                           interface.material, interface.contact, interface.is_edge};
    const Curve& curve = placed.curve;
    const auto crossing = curve.self_crossing();
    if (crossing && (curve.closed() || box.excess(*crossing) < 0)) {
      throw InputError(fmt::format(
          "interfaces.{}.shape crosses itself at {}: put its points in order along the curve, or "
          "add points where it turns sharply",
          index, describe(*crossing)));
    }
    if (placed.material && (placed.stops[0] || placed.stops[1])) {
      throw InputError(fmt::format(
          "interfaces.{}.shape ends inside the grid at {}, so its material has no border there: "
          "extend it to the edge of the grid, or close it",
          index, describe(curve.at(placed.stops[0] ? curve.begin() : curve.end()).point)));
    }
    placed.in_domain = arcs_near(curve, box);
    for (const Interval& arcs : placed.in_domain) {
      for (int n = 0; n <= arcs.length(); ++n) buckets_.add(curve.at(arcs.begin + n).point, index);
    }
    if (placed.material) painters_.push_back(index);
    interfaces_.push_back(std::move(placed));
  }
  std::ranges::reverse(painters_);
  for (int index = 0; index < std::ssize(interfaces_); ++index) {
    PlacedInterface& placed = interfaces_[index];
    placed.tips = {tip_of(index, 0), tip_of(index, 1)};
    for (const int end : {0, 1}) {
      for (int n = 1; n < placed.reach(end) + 1; ++n) {
        const double arc = end == 0 ? placed.curve.begin() - n : placed.curve.end() + n;
        buckets_.add(placed.curve.at(arc).point, index);
      }
    }
  }
}

std::optional<Tip> Geometry::tip_of(int index, int end) const {
  const PlacedInterface& placed = interfaces_[index];
  if (!placed.stops[end]) return std::nullopt;
  const Vec2 x = placed.curve.at(end == 0 ? placed.curve.begin() : placed.curve.end()).point;
  // A folded edge has the tip's image beyond it.
  double room = std::min(-2 * domain_.unfolded().excess(x), room_from_itself(placed, end));
  const int first_visible = painter(x);
  for (const int other : interfaces_near(x, kHalo)) {
    if (other != index && other >= first_visible)
      room = std::min(room, interfaces_[other].curve.distance(x));
  }
  return room < kTouching ? std::nullopt : std::optional(Tip(room));
}

Geometry Geometry::cropped(const Domain& part) const {
  Geometry geometry = *this;
  geometry.domain_ = part;
  return geometry;
}

bool Geometry::is_overlaid(int index, const CurvePoint& at) const {
  return std::ranges::any_of(interfaces_near(at.point, 1), [&](int other) {
    if (other <= index) return false;
    const PlacedInterface& interface = interfaces_[other];
    const Projection foot = interface.curve.project(at.point);
    return std::abs(foot.distance) < kTouching && interface.covers(foot.arc, kBeside) &&
           std::abs(cross(interface.curve.at(foot.arc).normal, at.normal)) < 1e-3;
  });
}

int Geometry::painter(Vec2 x) const {
  const auto found = std::ranges::find_if(
      painters_, [&](int index) { return interfaces_[index].curve.side(x) == 0; });
  return found == painters_.end() ? kBackground : *found;
}

int Geometry::material_of(int painter) const {
  return painter == kBackground ? background_ : interfaces_[painter].material.value();
}

std::vector<int> Geometry::interfaces_near(Vec2 x, double radius) const {
  return buckets_.near(x, radius + 1);
}

std::optional<GridNode> Geometry::anchor(Vec2 x,
                                         const std::function<bool(GridNode)>& eligible) const {
  constexpr double kReach = 2.6;
  std::vector<GridNode> nodes;
  Box::around(x, kReach).intersection(domain_.unfolded()).for_each([&](GridNode n) {
    if (norm(n.point() - x) < kReach && (!eligible || eligible(n))) nodes.push_back(n);
  });
  std::ranges::stable_sort(nodes, {}, [&](GridNode n) { return norm(n.point() - x); });

  const int own_painter = painter(x);
  std::vector<std::pair<const PlacedInterface*, Projection>> feet;
  for (const int index : interfaces_near(x, kReach)) {
    const Projection foot = interfaces_[index].curve.project(x);
    if (index > own_painter && std::abs(foot.distance) < kReach)
      feet.emplace_back(&interfaces_[index], foot);
  }
  const auto found = std::ranges::find_if(nodes, [&](GridNode n) {
    return painter(n.point()) == own_painter && std::ranges::none_of(feet, [&](const auto& near) {
             const std::optional<double> arc =
                 near.first->curve.crossing_arc(near.second, n.point());
             return arc && near.first->covers(*arc, 1);
           });
  });
  return found == nodes.end() ? std::nullopt : std::optional(*found);
}

std::optional<Vec2> Geometry::foothold(Vec2 x) const {
  constexpr double kRounding = 0.05;
  const auto filled = [&](Vec2 at) { return !materials_[material_at(at)].is_vacuum(); };
  if (filled(x)) return x;
  for (const int index : interfaces_near(x, kRounding)) {
    const Curve& curve = interfaces_[index].curve;
    const Projection foot = curve.project(x);
    const CurvePoint surface = curve.at(foot.arc);
    for (const double depth : {-kBeside, kBeside}) {
      const Vec2 inside = surface.point + depth * surface.normal;
      if (std::abs(foot.distance) < kRounding && filled(inside)) return inside;
    }
  }
  return std::nullopt;
}

std::string Geometry::describe(Vec2 x) const {
  const Vec2 metres = domain_.grid.position(x);
  return fmt::format("({:.6g}, {:.6g}) m", metres.x, metres.y);
}

}  // namespace slipwave

#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "interface/buckets.hpp"
#include "interface/description.hpp"
#include "interface/domain.hpp"
#include "interface/shapes.hpp"
#include "interface/tip.hpp"
#include "physics/material.hpp"

namespace slipwave {

/// How far off a curve to look for what lies on either side, in cells.
inline constexpr double kBeside = 1e-5;
/// Curves closer than this touch, in cells.
inline constexpr double kTouching = 1e-3;

struct Interval {
  double begin = 0;
  double end = 0;

  double length() const { return end - begin; }
  double end_at(int which) const { return which == 0 ? begin : end; }
};

/// An interface in node coordinates.
struct PlacedInterface : PlacedShape {
  std::optional<int> material;
  Contact contact;
  bool is_edge = false;
  std::vector<Interval> in_domain;  ///< The arcs that come within two cells of the domain.
  /// The ends that stop on neither another interface nor an edge.
  std::array<std::optional<Tip>, 2> tips;

  /// How far it acts past an end of its curve.
  double reach(int end) const { return tips[end] ? tips[end]->reach() : 0; }
  /// Whether it acts at the arc of a projection, which may lie beyond an end that stops.
  bool covers(double arc, double margin) const {
    return !(stops[0] && arc < curve.begin() - reach(0) - margin) &&
           !(stops[1] && arc > curve.end() + reach(1) + margin);
  }
};

/// Which material is where: the interfaces, painted in order over the background.
class Geometry {
 public:
  static constexpr int kBackground = -1;

  /// Throws InputError for a curve that crosses itself or leaves its material without a border.
  Geometry(const Domain& domain, std::vector<Material> materials, int background,
           const std::vector<Interface>& interfaces);

  /// The same shapes, on a part of the domain.
  Geometry cropped(const Domain& part) const;

  const Domain& domain() const { return domain_; }
  const std::vector<Material>& materials() const { return materials_; }
  const std::vector<PlacedInterface>& interfaces() const { return interfaces_; }

  /// The last interface that fills `x`, or kBackground. It hides all before it.
  int painter(Vec2 x) const;
  int material_of(int painter) const;
  int material_at(Vec2 x) const { return material_of(painter(x)); }
  /// All that pass within `radius` of `x`, and some that are farther.
  std::vector<int> interfaces_near(Vec2 x, double radius) const;

  /// Whether an interface after `index` runs along it through `at`.
  bool is_overlaid(int index, const CurvePoint& at) const;

  /// The `eligible` node nearest to `x` with no interface in between, if there is one close by.
  std::optional<GridNode> anchor(Vec2 x, const std::function<bool(GridNode)>& eligible = {}) const;

  /// `x` if it holds a field; for a point typed onto a free surface, one just inside; else nothing.
  std::optional<Vec2> foothold(Vec2 x) const;

  /// `x` in metres, for messages.
  std::string describe(Vec2 x) const;

 private:
  /// Nothing if that end of the interface `index` goes on, or stops on something.
  std::optional<Tip> tip_of(int index, int end) const;

  Domain domain_;
  std::vector<Material> materials_;
  int background_;
  std::vector<PlacedInterface> interfaces_;
  std::vector<int> painters_;  ///< The interfaces with a material, last first.
  Buckets buckets_;
};

}  // namespace slipwave

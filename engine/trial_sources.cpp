#include "engine/trial_sources.hpp"

#include <cmath>
#include <map>

#include "engine/node_weights.hpp"
#include "interface/least_squares.hpp"

namespace slipwave {
namespace {

/// How far off another side still matters, in cells.
constexpr double kOtherSide = 5;
/// Of the patterns' Gaussians, in cells.
constexpr double kDeviation = 1.2;
/// Of the polynomials on sides other than the load's own.
constexpr int kOtherDegree = 2;

struct Side {
  bool own = false;
  int material = 0;

  friend auto operator<=>(Side, Side) = default;  // NOLINT(modernize-use-nullptr)
};

/// One load point's share in one node.
struct NodeShare {
  GridNode node;
  Vec2 axis;    ///< The direction of the force, so that patterns bend with a transducer.
  Vec2 offset;  ///< Along and across `axis`.
  double weight;
};

void add_shares(const Layout& layout, const LoadPoint& point,
                std::map<Side, std::vector<NodeShare>>& shares) {
  const GridNode anchor = layout.geometry().anchor(point.at).value();
  std::map<Side, std::vector<GridNode>> sides;
  Box::around(point.at, kOtherSide + 2).for_each([&](GridNode n) {
    if (!layout.material(n).is_vacuum())
      sides[{layout.map.sees(anchor, n), layout.map.material(n)}].push_back(n);
  });
  const double force = norm(point.force);
  const Vec2 axis = force > 0 ? point.force / force : Vec2{1, 0};
  for (const auto& [side, nodes] : sides) {
    const auto distance = [&](GridNode n) { return norm(n.point() - point.at); };
    const Vec2 centre = side.own ? point.at : std::ranges::min(nodes, {}, distance).point();
    if (norm(centre - point.at) > kOtherSide) continue;
    for (const GridNode n : nodes) {
      const Vec2 d = n.point() - centre;
      if (norm(d) > 4 * kDeviation) continue;
      shares[side].push_back(
          {n,
           axis,
           {dot(axis, d), cross(axis, d)},
           (force > 0 ? force : 1) * std::exp(-dot(d, d) / (2 * kDeviation * kDeviation))});
    }
  }
}

/// With `push` the patterns are velocities, else pressures.
void add_patterns(const Layout& layout, const std::vector<NodeShare>& shares, int degree, bool push,
                  std::vector<std::vector<Kick>>& patterns) {
  const int components = push ? 2 : 1;
  std::map<GridNode, int> rows;
  for (const NodeShare& share : shares) rows.try_emplace(share.node, components * rows.size());
  Eigen::MatrixXd shapes = Eigen::MatrixXd::Zero(components * std::ssize(rows),
                                                 Eigen::Index{components} * monomial_count(degree));
  for (const NodeShare& share : shares) {
    const Monomials powers = monomials(share.offset);
    for (Eigen::Index column = 0; column < shapes.cols(); ++column) {
      const double value = share.weight * powers[column / components];
      const Vec2 along = !push ? Vec2{1, 0} : column % 2 == 0 ? share.axis : left_of(share.axis);
      shapes(rows[share.node], column) += value * along.x;
      if (push) shapes(rows[share.node] + 1, column) += value * along.y;
    }
  }
  const Eigen::MatrixXd orthonormal = orthogonalise(shapes / shapes.norm()).q;

  const Material& material = layout.material(shares.front().node);
  const double size = 1 / std::sqrt(push ? material.density : 1 / material.lambda());
  for (Eigen::Index column = 0; column < std::min(shapes.rows(), shapes.cols()); ++column) {
    std::vector<Kick>& kicks = patterns.emplace_back();
    for (const auto& [node, row] : rows) {
      add_folded(layout.domain(), {node, push ? kVx : kSxx, size * orthonormal(row, column)},
                 kicks);
      add_folded(layout.domain(),
                 {node, push ? kVy : kSyy, size * orthonormal(row + components - 1, column)},
                 kicks);
    }
  }
}

/// The weights of one axis, in the value and in the derivative at `x`.
struct AxisWeights {
  explicit AxisWeights(double x) {
    // 1 - sin^6(k h / 2)
    constexpr std::array filter{1 / 64.0,  -6 / 64.0, 15 / 64.0, 44 / 64.0,
                                15 / 64.0, -6 / 64.0, 1 / 64.0};
    const NodeWeights sharp(x, 6);
    first = sharp.first - static_cast<int>(filter.size() / 2);
    last = sharp.last + static_cast<int>(filter.size() / 2);
    for (int n = 0; n < 6; ++n) {
      for (std::size_t tap = 0; tap < filter.size(); ++tap) {
        values[n + tap] += filter[tap] * sharp.value(sharp.first + n);
        slopes[n + tap] += filter[tap] * sharp.slope(sharp.first + n);
      }
    }
  }
  double value(int at) const { return values[at - first]; }
  double slope(int at) const { return slopes[at - first]; }

  int first;
  int last;
  std::array<double, 12> values{};
  std::array<double, 12> slopes{};
};

}  // namespace

std::vector<Kick> plain_source(const Layout& layout, const LoadPoint& point) {
  const double h = layout.domain().grid.spacing;
  const AxisWeights along_x(point.at.x);
  const AxisWeights along_y(point.at.y);
  const double density =
      layout.geometry().materials()[layout.geometry().material_at(point.at)].density;
  std::vector<Kick> kicks;
  Box{along_x.first, along_x.last, along_y.first, along_y.last}.for_each([&](GridNode n) {
    const auto [mxx, mxy, myy] = point.moment;
    const Vec2 slope =
        Vec2{along_x.slope(n.i) * along_y.value(n.j), along_x.value(n.i) * along_y.slope(n.j)} / h;
    const Vec2 force = along_x.value(n.i) * along_y.value(n.j) * point.force +
                       Vec2{dot({mxx, mxy}, slope), dot({mxy, myy}, slope)};
    const Vec2 kick = layout.model.dt() / (density * h * h) * force;
    add_folded(layout.domain(), {n, kVx, kick.x}, kicks);
    add_folded(layout.domain(), {n, kVy, kick.y}, kicks);
  });
  return kicks;
}

std::vector<std::vector<Kick>> trial_sources(const Layout& layout, const Load& load,
                                             int own_degree) {
  std::map<Side, std::vector<NodeShare>> sides;
  for (const LoadPoint& point : load) add_shares(layout, point, sides);
  std::vector<std::vector<Kick>> patterns;
  for (const auto& [side, shares] : sides) {
    const int degree = side.own ? own_degree : kOtherDegree;
    if (layout.geometry().materials()[side.material].is_solid()) {
      add_patterns(layout, shares, degree, true, patterns);
      continue;
    }
    // Pushing a fluid leaves eddies, so only a force does it.
    add_patterns(layout, shares, degree + 1, false, patterns);
    if (side.own && norm(load.front().force) > 0) add_patterns(layout, shares, 1, true, patterns);
  }
  return patterns;
}

}  // namespace slipwave

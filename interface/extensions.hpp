#pragma once

#include <array>
#include <span>
#include <vector>

#include "interface/markers.hpp"
#include "interface/monomials.hpp"
#include "interface/node_map.hpp"
#include "interface/patch.hpp"

namespace slipwave {

/// A linear function of the fitted polynomials, the same for each field.
struct Probe {
  struct Part {
    int patch = 0;
    int zone = 0;
    Monomials weights{};
  };
  std::vector<Part> parts;
};

struct WeightedPoint {
  Vec2 point;
  double weight = 1;
};

/// A node whose stencil crosses an interface.
struct IrregularNode {
  static constexpr int kRaw = -1;

  /// The modified value to read at offset (di, dj), or kRaw.
  int value(int di, int dj) const { return values[5 * (dj + 2) + di + 2]; }

  GridNode node;
  std::array<int, 25> values{};
};

/// A node that moves towards its own side's polynomial each step.
struct FilteredNode {
  GridNode node;
  int value = 0;
  double share = 0;
};

/// A node with a whole stencil on its own side, which loses a share of Laplace^2 U each step.
struct SmoothedNode {
  GridNode node;
  double share = 0;
};

/// A node at the end of a crack. Each step it loses `share` of its stress, and trades some of its
/// strain along the crack with its four neighbours. Near two tips it comes once for each.
struct CreepingNode {
  static constexpr std::array<GridNode, 4> kNeighbours{{{-1, 0}, {1, 0}, {0, -1}, {0, 1}}};

  GridNode node;
  double share = 0;
  std::array<double, 4> traded{};
  // By sxx, sxy and syy: their factors in that strain, and the stress of one unit of it.
  std::array<double, 3> strain{};
  std::array<double, 3> stress{};
};

/// Where the smooth extension of each side is needed, and which patch gives it.
class Extensions {
 public:
  /// For `nodes`, and a stencil of `reach` 1 or 2. Throws InputError where a node has no patch to
  /// serve it.
  Extensions(const Geometry& geometry, const Markers& markers, const NodeMap& map, const Box& nodes,
             const EsimOptions& options, int reach, double dt);

  const std::vector<Patch>& patches() const { return patches_; }
  /// The values that each step needs.
  const std::vector<Probe>& values() const { return values_; }
  /// Row by row.
  const std::vector<IrregularNode>& irregular() const { return irregular_; }
  const std::vector<FilteredNode>& filtered() const { return filtered_; }
  /// Row by row.
  const std::vector<SmoothedNode>& smoothed() const { return smoothed_; }
  /// Row by row.
  const std::vector<CreepingNode>& creeping() const { return creeping_; }

  /// The sum over `points` of the polynomial that continues the field of `own`, from the site
  /// nearest to `near`. Empty if no site close by borders that field.
  Probe probe(GridNode own, Vec2 near, std::span<const WeightedPoint> points) const;
  Probe probe(GridNode own, Vec2 at) const { return probe(own, at, std::array{WeightedPoint{at}}); }

 private:
  class ValueTable;

  void find_irregular(const Geometry& geometry, const NodeMap& map, int reach, ValueTable& table);
  void find_filtered(const Geometry& geometry, const NodeMap& map, double dt, ValueTable& table);
  void find_smoothed(const Geometry& geometry, const NodeMap& map, double dt);
  void find_creeping(const Geometry& geometry, const NodeMap& map, double dt);
  /// To the nearest interface, in cells, if that is less than `limit`.
  double distance_to_interface(GridNode node, double limit) const;
  /// Row by row, those of `nodes_` with a field within `radius` of a site.
  std::vector<GridNode> band(const Geometry& geometry, const NodeMap& map, double radius) const;

  const Markers& markers_;
  Box nodes_;
  std::vector<Patch> patches_;  ///< By site.
  std::vector<Probe> values_;
  std::vector<IrregularNode> irregular_;
  std::vector<FilteredNode> filtered_;
  std::vector<SmoothedNode> smoothed_;
  std::vector<CreepingNode> creeping_;
};

}  // namespace slipwave

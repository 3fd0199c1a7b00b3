#include "engine/point_sources.hpp"

#include <fmt/format.h>

#include <cmath>

#include "engine/halo.hpp"
#include "engine/node_weights.hpp"
#include "physics/errors.hpp"

namespace slipwave {

PointSources::PointSources(const Layout& layout) {
  const Domain& domain = layout.domain();
  const double h = domain.grid.spacing;
  double root_energy = 0;
  for (const PointSource& source : layout.scenario().point_sources) {
    const Vec2 x = domain.grid.coordinates(source.position);
    const NodeWeights along_x(x.x, 6);
    const NodeWeights along_y(x.y, 6);
    const Box nodes{along_x.first, along_x.last, along_y.first, along_y.last};
    if (layout.map.any_cut(nodes.grown(2))) {
      throw InputError(fmt::format("the source at {} is within five cells of an interface",
                                   layout.geometry().describe(x)));
    }
    Spread spread{&source.wavelet};
    double kick_energy = 0;
    nodes.for_each([&](GridNode n) {
      // A moment is the force -moment . grad(delta).
      const auto [mxx, mxy, myy] = source.moment;
      const Vec2 slope =
          Vec2{along_x.slope(n.i) * along_y.value(n.j), along_x.value(n.i) * along_y.slope(n.j)} /
          h;
      const Vec2 force = along_x.value(n.i) * along_y.value(n.j) * source.force +
                         Vec2{dot({mxx, mxy}, slope), dot({mxy, myy}, slope)};
      const Vec2 kick = layout.model.dt() / (layout.material(n).density * h * h) * force;
      kick_energy += layout.material(n).density * dot(kick, kick) * h * h / 2;
      const FoldedNode folded = domain.fold(n);
      if (!domain.nodes.contains(folded.node)) return;
      for (const int field : {kVx, kVy}) {
        double size = fold_sign(folded, field) * (field == kVx ? kick.x : kick.y) / layout.scale;
        // A node on a mirror gets the image's kick too.
        for (const int axis : {0, 1}) {
          const GridNode next = axis == 0 ? GridNode{n.i + 1, n.j} : GridNode{n.i, n.j + 1};
          const GridNode before = axis == 0 ? GridNode{n.i - 1, n.j} : GridNode{n.i, n.j - 1};
          if (domain.fold(next).node == domain.fold(before).node) size *= field == axis ? 0 : 2;
        }
        spread.kicks.push_back({folded.node, field, size});
      }
    });
    const double steps = (source.wavelet.end() - source.wavelet.begin()) / layout.model.dt() + 1;
    root_energy += 2 * std::sqrt(kick_energy) * source.wavelet.peak() * steps;
    sources_.push_back(std::move(spread));
  }
  energy_bound_ = root_energy * root_energy;
}

}  // namespace slipwave

#include "engine/kicks.hpp"

namespace slipwave {

std::array<bool, 2> on_mirror(const Domain& domain, GridNode n) {
  const auto mirror = [&](Edge edge) { return domain.folds[edge] == Fold::kMirror; };
  return {(n.i == 0 && mirror(kLeft)) || (n.i == domain.grid.nx - 1 && mirror(kRight)),
          (n.j == 0 && mirror(kBottom)) || (n.j == domain.grid.ny - 1 && mirror(kTop))};
}

void add_folded(const Domain& domain, const Kick& kick, std::vector<Kick>& kicks) {
  const FoldedNode folded = domain.fold(kick.node);
  if (!domain.nodes.contains(folded.node)) return;
  double size = folded.sign(kick.field) * kick.size;
  const auto [on_x, on_y] = on_mirror(domain, folded.node);
  if (on_x) size *= 1 + FoldedNode{.mirrored = {true, false}}.sign(kick.field);
  if (on_y) size *= 1 + FoldedNode{.mirrored = {false, true}}.sign(kick.field);
  if (size != 0) kicks.push_back({folded.node, kick.field, size});
}

}  // namespace slipwave

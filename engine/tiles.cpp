#include "engine/tiles.hpp"

#include <algorithm>
#include <cstring>

namespace slipwave {
namespace {

/// Blocks end on the lines of a lattice, in tiles across and in rows up. A kernel works through the
/// rows beyond a block as well, so they are tall; and they are narrow, so that most can be tall.
constexpr int kBlockTiles = 16;
constexpr int kBlockRows = 64;

/// Joins each block to the one that it stands on, where they are as wide and of one material.
template <class Block>
std::vector<Block> stacked(const std::vector<Block>& blocks, const Box& nodes) {
  std::vector<Block> result;
  std::vector<int> last_at(nodes.width(), -1);
  for (const Block& block : blocks) {
    int& last = last_at[block.nodes.i0 - nodes.i0];
    if (last >= 0 && (block.nodes.j0 - nodes.j0) % kBlockRows != 0) {
      Block& below = result[last];
      if (below.material == block.material && below.nodes.j1 == block.nodes.j0 &&
          below.nodes.i1 == block.nodes.i1) {
        below.nodes.j1 = block.nodes.j1;
        continue;
      }
    }
    last = static_cast<int>(result.size());
    result.push_back(block);
  }
  return result;
}

/// The copy of a tile holds two more rows, and a whole vector more, on each side.
template <class Real>
constexpr std::ptrdiff_t kCopyFieldStride = 3 * kLanes<Real>;
template <class Real>
constexpr std::ptrdiff_t kCopyRowStride = kFields* kCopyFieldStride<Real>;

const IrregularNode* find_irregular(const std::vector<IrregularNode>& all, GridNode n) {
  const auto found = std::partition_point(
      all.begin(), all.end(), [&](const IrregularNode& other) { return other.node < n; });
  return found != all.end() && found->node == n ? &*found : nullptr;
}

}  // namespace

template <class Real>
Tiles<Real>::Tiles(const Layout& layout) : reach_(traits(layout.scenario().scheme.type).reach) {
  const Scenario& scenario = layout.scenario();
  for (const Material& material : layout.geometry().materials()) {
    kernels_.emplace_back();
    if (!material.is_vacuum()) {
      kernels_.back().emplace(scenario.scheme, material, layout.model.dt() / scenario.grid.spacing);
    }
  }
  const Box& nodes = layout.domain().nodes;
  for (int j = nodes.j0; j < nodes.j1; j += kHeight) {
    for (int i = nodes.i0; i < nodes.i1; i += kWidth) {
      const Box tile = Box{i, i + kWidth, j, j + kHeight}.intersection(nodes);
      const int material = layout.map.material({i, j});
      std::vector<Pass> passes;
      if (layout.map.any_cut(tile.grown(reach_))) passes = plan_passes(layout, tile);
      const auto modifies = [](const Pass& pass) { return !pass.overwrites.empty(); };
      if (std::ranges::any_of(passes, modifies)) {
        passes_.push_back(std::move(passes));
      } else if (kernels_[material]) {
        add_block({i, i + kWidth, tile.j0, tile.j1}, material,
                  (i - nodes.i0) % (kBlockTiles * kWidth) != 0);
      }
    }
  }
  blocks_ = stacked(blocks_, nodes);
}

template <class Real>
void Tiles<Real>::add_block(const Box& tile, int material, bool may_join) {
  if (may_join && !blocks_.empty()) {
    Block& last = blocks_.back();
    if (last.material == material && last.nodes.j0 == tile.j0 && last.nodes.i1 == tile.i0) {
      last.nodes.i1 = tile.i1;
      return;
    }
  }
  blocks_.push_back({tile, material});
}

/// Nodes share a pass as long as they want the same value wherever their stencils overlap.
template <class Real>
auto Tiles<Real>::plan_passes(const Layout& layout, const Box& tile) const -> std::vector<Pass> {
  constexpr int kFree = IrregularNode::kRaw - 1;
  const Box read = tile.grown(reach_);
  std::vector<Pass> passes;
  std::vector<std::vector<int>> wanted;  // By pass and node of `read`.
  tile.for_each([&](GridNode node) {
    const int material = layout.map.material(node);
    if (!kernels_[material]) return;
    const IrregularNode* irregular = find_irregular(layout.extensions.irregular(), node);
    const auto value = [&](GridNode n) {
      return irregular == nullptr ? IrregularNode::kRaw
                                  : irregular->value(n.i - node.i, n.j - node.j);
    };
    const Box stencil = Box::around(node.point(), reach_);
    const auto fits = [&](std::size_t pass) {
      bool agrees = passes[pass].material == material;
      stencil.for_each([&](GridNode n) {
        const int other = wanted[pass][read.index(n)];
        agrees = agrees && (other == kFree || other == value(n));
      });
      return agrees;
    };
    std::size_t pass = 0;
    while (pass < passes.size() && !fits(pass)) ++pass;
    if (pass == passes.size()) {
      passes.push_back({{tile.i0, node.j}, 0, material});
      wanted.emplace_back(read.size(), kFree);
    }
    stencil.for_each([&](GridNode n) { wanted[pass][read.index(n)] = value(n); });
    passes[pass].rows = node.j - passes[pass].origin.j + 1;
    passes[pass].keep[passes[pass].rows - 1] |= 1U << (node.i - tile.i0);
  });
  for (std::size_t pass = 0; pass < passes.size(); ++pass) {
    const GridNode origin = passes[pass].origin;
    read.for_each([&](GridNode n) {
      const int value = wanted[pass][read.index(n)];
      const auto offset =
          static_cast<int>((n.j - origin.j) * kCopyRowStride<Real> + n.i - origin.i);
      if (value >= 0) passes[pass].overwrites.push_back({offset, value});
    });
  }
  return passes;
}

template <class Real>
void Tiles<Real>::advance_blocks(const Fields<Real>& in, Fields<Real>& out) const {
#pragma omp for schedule(guided)
  for (const Block& block : blocks_) {
    const GridNode origin{block.nodes.i0, block.nodes.j0};
    kernels_[block.material]->advance(in.view(origin), out.view(origin), block.nodes.width(),
                                      block.nodes.height());
  }
}

template <class Real>
void Tiles<Real>::run_pass(const Pass& pass, const Fields<Real>& in,
                           const PointValue<Real>* modified, Fields<Real>& out, Real* copy) const {
  const FieldView<const Real> source = in.view(pass.origin);
  const FieldView<Real> patched{copy + 2 * kCopyRowStride<Real> + kWidth, kCopyFieldStride<Real>,
                                kCopyRowStride<Real>};
  for (int j = -reach_; j < pass.rows + reach_; ++j) {
    for (int field = 0; field < kFields; ++field) {
      std::memcpy(&patched(field, -kWidth, j), &source(field, -kWidth, j),
                  3 * kWidth * sizeof(Real));
    }
  }
  for (const Overwrite& overwrite : pass.overwrites) {
    for (int field = 0; field < kFields; ++field) {
      patched(field, overwrite.offset, 0) = modified[overwrite.value].field[field];
    }
  }

  alignas(64) Real advanced[kHeight * kFields * kWidth];
  const FieldView<Real> result{advanced, kWidth, kFields * kWidth};
  kernels_[pass.material]->advance({patched.origin, patched.field_stride, patched.row_stride},
                                   result, kWidth, pass.rows);

  const FieldView<Real> target = out.view(pass.origin);
  for (int j = 0; j < pass.rows; ++j) {
    const unsigned keep = pass.keep[j];
    for (int field = 0; field < kFields; ++field) {
      Real* to = &target(field, 0, j);
      const Real* from = &result(field, 0, j);
#pragma omp simd
      for (int i = 0; i < kWidth; ++i) to[i] = (keep >> i & 1U) != 0 ? from[i] : to[i];
    }
  }
}

template <class Real>
void Tiles<Real>::advance_passes(const Fields<Real>& in, const PointValue<Real>* modified,
                                 Fields<Real>& out) const {
  alignas(64) Real copy[(kHeight + 4) * kCopyRowStride<Real>];
#pragma omp for schedule(static)
  for (const std::vector<Pass>& tile : passes_) {
    for (const Pass& pass : tile) run_pass(pass, in, modified, out, copy);
  }
}

template class Tiles<float>;
template class Tiles<double>;

}  // namespace slipwave

#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "engine/fields.hpp"
#include "engine/layout.hpp"
#include "interface/interface_operator.hpp"
#include "schemes/scheme.hpp"

namespace slipwave {

/// Runs the scheme over the grid. Tiles that no interface touches join into blocks, which go
/// straight to the kernel. Each other tile takes a pass per side: a copy with modified values in
/// place of the far side goes through the same kernel, and this side's points are kept.
///
/// Every thread of a parallel region must call the two `advance` functions.
template <class Real>
class Tiles {
 public:
  explicit Tiles(const Layout& layout);

  void advance_blocks(const Fields<Real>& in, Fields<Real>& out) const;
  void advance_passes(const Fields<Real>& in, const PointValue<Real>* modified,
                      Fields<Real>& out) const;

 private:
  static constexpr int kWidth = kLanes<Real>;
  static constexpr int kHeight = 8;

  struct Block {
    Box nodes;
    int material;
  };
  struct Overwrite {
    int offset;  ///< In the copy.
    int value;
  };
  struct Pass {
    GridNode origin;
    int rows = 0;
    int material = 0;
    std::vector<Overwrite> overwrites;
    std::array<std::uint16_t, kHeight> keep{};  ///< By row, a bit per point.
  };

  void add_block(const Box& tile, int material, bool may_join);
  std::vector<Pass> plan_passes(const Layout& layout, const Box& tile) const;
  SLIPWAVE_SIMD_CLONES void run_pass(const Pass& pass, const Fields<Real>& in,
                                     const PointValue<Real>* modified, Fields<Real>& out,
                                     Real* copy) const;

  int reach_;
  std::vector<std::optional<Kernel<Real>>> kernels_;  ///< By material.
  std::vector<Block> blocks_;
  std::vector<std::vector<Pass>> passes_;  ///< By tile.
};

}  // namespace slipwave

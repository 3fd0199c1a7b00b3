#pragma once

#include <array>
#include <cstring>

#include "schemes/ader4.hpp"
#include "schemes/lax_wendroff.hpp"
#include "schemes/simd.hpp"
#include "schemes/taylor.hpp"
#include "schemes/wpalg.hpp"

namespace slipwave {

/// Steps a block with a scheme written for a column one vector wide: `start` reads what lies below
/// the first row, and each `next` gives one row. The columns of a strip climb side by side, so that
/// memory is read along its rows while what they carry stays in the first-level cache.
template <class Column, class Real>
[[gnu::flatten]] void march(const KernelConstants<Real>& constants, FieldView<const Real> in,
                            FieldView<Real> out, int nx, int ny) {
  using V = typename Column::Vector;
  constexpr int kStrip = 16 * kLanes<Real>;
  std::array<Column, kStrip / kWidth<V>> columns;

  const auto around = [&](int i, int j) {
    return Stencil<V>{{&in(0, i, j), in.field_stride, in.row_stride}};
  };
  for (int first = 0; first < nx; first += kStrip) {
    const int end = first + kStrip < nx ? first + kStrip : nx;
    Column* column = columns.data();
    for (int i = first; i < end; i += kWidth<V>) (column++)->start(constants, around(i, 0));

    for (int j = 0; j < ny; ++j) {
      column = columns.data();
      for (int i = first; i < end; i += kWidth<V>) {
        const Fields<V> result = (column++)->next(constants, around(i, j));
        unrolled<kFields>(
            [&](int field) { std::memcpy(&out(field, i, j), &result[field], sizeof(V)); });
      }
    }
  }
}

template <class V, bool fluid>
BlockStep<RealOf<V>> block_step(Scheme scheme) {
  if (scheme.type == SchemeType::kAder4) return march<TaylorColumn<Ader4, V, fluid>>;
  if (scheme.type == SchemeType::kLaxWendroff) return march<TaylorColumn<LaxWendroff, V, fluid>>;
  switch (scheme.limiter) {
    case Limiter::kMinmod:
      return march<WpalgColumn<Limiter::kMinmod, V, fluid>>;
    case Limiter::kSuperbee:
      return march<WpalgColumn<Limiter::kSuperbee, V, fluid>>;
    case Limiter::kVanLeer:
      return march<WpalgColumn<Limiter::kVanLeer, V, fluid>>;
    case Limiter::kNone:
      return march<WpalgColumn<Limiter::kNone, V, fluid>>;
    case Limiter::kMc:
      break;
  }
  return march<WpalgColumn<Limiter::kMc, V, fluid>>;
}

template <class V>
BlockStep<RealOf<V>> block_step(Scheme scheme, bool fluid) {
  return fluid ? block_step<V, true>(scheme) : block_step<V, false>(scheme);
}

}  // namespace slipwave

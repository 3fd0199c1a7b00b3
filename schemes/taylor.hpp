#pragma once

#include <array>

#include "schemes/simd.hpp"
#include "schemes/taylor_terms.hpp"

namespace slipwave {

/// A step by the Taylor series in time, on tensor products of the one-dimensional differences of
/// `Rule`, in factored form. Each row of the input is read once:
///   1. its differences in x are taken;
///   2. the Taylor terms are summed by order b in y, as g[b] = sum over a of C(a, b) Dx^a U;
///   3. Dy^b g[b] is spread over the rows around it, which completes the lowest of them.
template <class Rule, class V, bool fluid>
class TaylorColumn {
 public:
  using Vector = V;
  using Constants = KernelConstants<RealOf<V>>;
  static constexpr int kReach = Rule::kOrder / 2;

  void start(const Constants& constants, Stencil<V> u) {
    TaylorColumn column{};
    unrolled<2 * kReach>([&](int row) { column.read_row(constants, u, row - kReach); });
    *this = column;
  }

  Fields<V> next(const Constants& constants, Stencil<V> u) {
    Fields<V> result = read_row(constants, u, kReach);
    if constexpr (fluid) result[kSyy] = result[kSxx];
    return result;
  }

 private:
  static constexpr int kUnknowns = fluid ? 3 : kFields;
  using ByOrder = std::array<V, Rule::kOrder + 1>;

  Fields<V> read_row(const Constants& constants, Stencil<V> u, int row) {
    constexpr const TaylorTerms& kSeries = kTaylorTerms<Rule::kOrder, fluid>;

    std::array<ByOrder, kUnknowns> dx;
    std::array<ByOrder, kUnknowns> g{};
    unrolled<kSeries.count>([&](auto k) {
      constexpr TaylorTerm kTerm = kSeries.terms[k];
      if constexpr (k == 0 || kSeries.terms[k - 1].from != kTerm.from) {
        dx[kTerm.from] = Rule::differences(u, kTerm.from, row);
      }
      V& sum = g[kTerm.to][kTerm.y_order];
      sum = mul_add(constants.taylor[k], dx[kTerm.from][kTerm.x_order], sum);
    });

    Fields<V> completed{};
    unrolled<kUnknowns>([&](int field) {
      g[field][0] += dx[field][0];
      completed[field] = Rule::spread(g[field], pending_[field]);
    });
    return completed;
  }

  /// The sums so far for the next rows of the result, the lowest first.
  std::array<std::array<V, 2 * kReach>, kUnknowns> pending_;
};

}  // namespace slipwave

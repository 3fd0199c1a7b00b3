#pragma once

// With dU/dt = A dU/dx + B dU/dy, the Taylor series of one step is
//   U(t + dt) = sum over a, b of C(a, b) d^a/dx^a d^b/dy^b U,
//   C(0, 0) = I,   C(a, b) = dt / (a + b) (A C(a - 1, b) + B C(a, b - 1)).

#include <algorithm>
#include <array>
#include <tuple>

#include "physics/state.hpp"

namespace slipwave {

/// Adds `factor` times a derivative of one field to another.
struct TaylorTerm {
  int to;
  int from;
  int x_order;
  int y_order;
  double factor;
  double along_x = 0;  ///< The part of it that comes from A C(a - 1, b).

  constexpr bool operator<(const TaylorTerm& other) const {
    return std::tie(to, y_order, from, x_order) <
           std::tie(other.to, other.y_order, other.from, other.x_order);
  }
};

struct TaylorTerms {
  std::array<TaylorTerm, 77> terms{};
  int count = 0;

  /// Where the terms of one field and one order in y begin. They are sorted.
  constexpr int first(int to, int y_order) const {
    const TaylorTerm lowest{.to = to, .y_order = y_order};
    return std::lower_bound(terms.begin(), terms.begin() + count, lowest) - terms.begin();
  }
};

/// The entries of C that are not zero in every material, for 0 < a + b <= order <= 4. A fluid has
/// one stress, sxx. `dt` is in units of the spacing.
constexpr TaylorTerms taylor_terms(int order, bool fluid, double density, double lambda, double mu,
                                   double dt) {
  // The entries of A (x_order = 1) and of B (y_order = 1).
  const int syy = fluid ? kSxx : kSyy;
  const std::array<TaylorTerm, 10> system{{{kVx, kSxx, 1, 0, 1 / density},
                                           {kVy, syy, 0, 1, 1 / density},
                                           {kSxx, kVx, 1, 0, lambda + 2 * mu},
                                           {kSxx, kVy, 0, 1, lambda},
                                           // In solids only:
                                           {kSyy, kVx, 1, 0, lambda},
                                           {kSyy, kVy, 0, 1, lambda + 2 * mu},
                                           {kVx, kSxy, 0, 1, 1 / density},
                                           {kVy, kSxy, 1, 0, 1 / density},
                                           {kSxy, kVx, 0, 1, mu},
                                           {kSxy, kVy, 1, 0, mu}}};
  TaylorTerms series;
  const auto add = [&series](const TaylorTerm& term) {
    for (int k = 0; k < series.count; ++k) {
      TaylorTerm& old = series.terms[k];
      if (old.to == term.to && old.from == term.from && old.x_order == term.x_order &&
          old.y_order == term.y_order) {
        old.factor += term.factor;
        old.along_x += term.along_x;
        return;
      }
    }
    series.terms[series.count++] = term;
  };

  // Each term, from the identity on, gives rise to those of the next degree.
  for (int from = 0; from < (fluid ? 3 : kFields); ++from) {
    TaylorTerm term{from, from, 0, 0, 1};
    for (int next = series.count;; term = series.terms[next++]) {
      const int degree = term.x_order + term.y_order + 1;
      for (int k = 0; k < (fluid ? 4 : 10); ++k) {
        const TaylorTerm& entry = system[k];
        if (entry.from != term.to || degree > order) continue;
        const double factor = term.factor * entry.factor * dt / degree;
        add({entry.to, from, term.x_order + entry.x_order, term.y_order + entry.y_order, factor,
             factor * entry.x_order});
      }
      if (next == series.count) break;
    }
  }
  std::sort(series.terms.begin(), series.terms.begin() + series.count);
  return series;
}

/// Which terms there are. Their factors, those of a unit material, are of no use.
template <int order, bool fluid>
inline constexpr TaylorTerms kTaylorTerms = taylor_terms(order, fluid, 1, 1, 1, 1);

}  // namespace slipwave

#include "engine/interface_filter.hpp"

namespace slipwave {

template <class Real>
InterfaceFilter<Real>::InterfaceFilter(const Layout& layout, const Fields<Real>& fields)
    : filtered_(layout.extensions.filtered()), creeping_(layout.extensions.creeping()) {
  for (const SmoothedNode& smoothed : layout.extensions.smoothed()) {
    const int lane = (smoothed.node.i - fields.nodes().i0) % kLanes<Real>;
    const GridNode first{smoothed.node.i - lane, smoothed.node.j};
    if (segments_.empty() || !(segments_.back().first == first))
      segments_.push_back({.first = first});
    segments_.back().share[lane] = static_cast<Real>(smoothed.share);
  }
}

/// The square of the nine-point Laplacian, which is nearly isotropic and at most 28.5.
template <class Real>
void InterfaceFilter<Real>::measure(const Fields<Real>& fields, Segment& segment) {
  const FieldView<const Real> u = fields.view(segment.first);
  for (int field = 0; field < kFields; ++field) {
#pragma omp simd
    for (int i = 0; i < kLanes<Real>; ++i) {
      // Differences from the centre, so that a uniform field loses nothing to rounding.
      const Real centre = 4 * u(field, i, 0);
      const auto ring = [&](int a, int b) {
        return (u(field, i + a, b) + u(field, i - a, -b)) +
               (u(field, i - b, a) + u(field, i + b, -a)) - centre;
      };
      const Real sum = -144 * ring(1, 0) - 8 * ring(1, 1) + 18 * ring(2, 0) +
                       8 * (ring(2, 1) + ring(1, 2)) + ring(2, 2);
      // A lane with no share may read what means nothing. Adding 0 drops the sign of its zero.
      segment.loss[field][i] = segment.share[i] * (sum * Real{1.0 / 36}) + 0;
    }
  }
}

template <class Real>
void InterfaceFilter<Real>::subtract(const Segment& segment, Fields<Real>& fields) {
  const FieldView<Real> u = fields.view(segment.first);
  for (int field = 0; field < kFields; ++field) {
#pragma omp simd
    for (int i = 0; i < kLanes<Real>; ++i) u(field, i, 0) -= segment.loss[field][i];
  }
}

template <class Real>
void InterfaceFilter<Real>::apply(Fields<Real>& fields, const PointValue<Real>* fitted) {
  if (filtered_.empty() && segments_.empty()) return;
#pragma omp for schedule(static)
  for (Segment& segment : segments_) measure(fields, segment);
#pragma omp for schedule(static)
  for (const Segment& segment : segments_) subtract(segment, fields);
#pragma omp for schedule(static)
  for (const FilteredNode& filtered : filtered_) {
    for (int field = 0; field < kFields; ++field) {
      Real& value = fields(field, filtered.node);
      value += static_cast<Real>(filtered.share) * (fitted[filtered.value].field[field] - value);
    }
  }
  if (creeping_.empty()) return;
#pragma omp for schedule(static)
  for (const CreepingNode& creeping : creeping_) {
    const State u = fields.get(creeping.node);
    for (int row = 0; row < 3; ++row) {
      const auto [of_xx, of_xy, of_yy] = creeping.loss[row];
      fields(kSxx + row, creeping.node) -=
          static_cast<Real>(of_xx * u[kSxx] + of_xy * u[kSxy] + of_yy * u[kSyy]);
    }
  }
}

template class InterfaceFilter<float>;
template class InterfaceFilter<double>;

}  // namespace slipwave

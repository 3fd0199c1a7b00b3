#pragma once

#include <cstddef>

#include "interface/domain.hpp"
#include "physics/grid.hpp"
#include "physics/simd.hpp"
#include "physics/state.hpp"
#include "schemes/scheme.hpp"

namespace slipwave {

/// The five fields on a box of nodes and its halo, row by row, and within a row field by field.
template <class Real>
class Fields {
 public:
  explicit Fields(const Box& nodes)
      : nodes_(nodes),
        // An odd number of cache lines keeps the rows of a stencil in different cache sets.
        field_stride_((((nodes.width() + kLanes<Real> - 1) / kLanes<Real> + 2) | 1) * kLanes<Real>),
        data_(row_stride() * (nodes.height() + 2 * kHalo)) {
    static_assert(kLanes<Real> >= kHalo);
  }

  const Box& nodes() const { return nodes_; }
  std::ptrdiff_t field_stride() const { return field_stride_; }
  std::ptrdiff_t row_stride() const { return kFields * field_stride_; }
  std::ptrdiff_t offset(GridNode n) const {
    return (n.j - nodes_.j0 + kHalo) * row_stride() + (n.i - nodes_.i0 + kLanes<Real>);
  }
  Real* data() { return data_.data(); }
  const Real* data() const { return data_.data(); }

  Real& operator()(int field, GridNode n) { return data_[offset(n) + field * field_stride_]; }
  Real operator()(int field, GridNode n) const { return data_[offset(n) + field * field_stride_]; }
  FieldView<Real> view(GridNode origin) {
    return {data() + offset(origin), field_stride_, row_stride()};
  }
  FieldView<const Real> view(GridNode origin) const {
    return {data() + offset(origin), field_stride_, row_stride()};
  }

  State get(GridNode n) const {
    State state;
    for (int field = 0; field < kFields; ++field) state[field] = (*this)(field, n);
    return state;
  }
  void set(GridNode n, const State& state, double factor) {
    for (int field = 0; field < kFields; ++field)
      (*this)(field, n) = static_cast<Real>(factor * state[field]);
  }

 private:
  Box nodes_;
  std::ptrdiff_t field_stride_;
  AlignedVector<Real> data_;
};

}  // namespace slipwave

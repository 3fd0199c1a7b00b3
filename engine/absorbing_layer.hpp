#pragma once

#include <optional>
#include <vector>

#include "engine/fields.hpp"
#include "engine/layout.hpp"
#include "physics/exact_field.hpp"

namespace slipwave {

/// Damps all but the incident field in the nodes outside the stated grid.
template <class Real>
class AbsorbingLayer {
 public:
  AbsorbingLayer(const Layout& layout, const std::optional<ExactField>& exact);

  /// Acts on `fields`, which the scheme has just advanced to `time`. Every thread of a parallel
  /// region must call it.
  void apply(Fields<Real>& fields, double time);

 private:
  double scale_;
  std::vector<GridNode> nodes_;
  std::vector<Real> shares_;  ///< Of the scattered field, that a step removes.
  ExactField::Tracker incident_;
  std::vector<State> incident_states_;
};

}  // namespace slipwave

#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <utility>
#include <vector>

#include "engine/fields.hpp"
#include "engine/layout.hpp"
#include "engine/simulation.hpp"
#include "interface/interface_operator.hpp"

namespace slipwave {

/// Interpolation at one point from its own side: nodes beyond an interface count with their
/// modified values.
struct Interpolant {
  /// `x` is in node coordinates, and has a foothold.
  Interpolant(const Layout& layout, Vec2 x);

  /// In stored units.
  template <class Real>
  State operator()(const Fields<Real>& fields, const InterfaceOperator<Real>& fits) const {
    State state = fits.evaluate(beyond);
    for (const auto& [node, weight] : nodes) {
      for (int field = 0; field < kFields; ++field) state[field] += weight * fields(field, node);
    }
    return state;
  }

  std::vector<std::pair<GridNode, double>> nodes;
  Probe beyond;
};

/// Samples the receivers and the transducers after each step, and integrates displacement.
class Receivers {
 public:
  explicit Receivers(const Layout& layout);

  template <class Real>
  void sample(const Fields<Real>& fields, const InterfaceOperator<Real>& fits, std::int64_t step) {
    for (std::size_t n = 0; n < samples_.size(); ++n)
      record(n, interpolants_[n](fields, fits), step);
    std::ranges::fill(elements_, 0);
    for (const ElementPoint& point : element_points_)
      elements_[point.element] += dot(point.weight, velocity(point.interpolant(fields, fits)));
  }
  std::span<const double> elements() const { return elements_; }
  std::span<const ReceiverSample> samples() const { return samples_; }
  void transfer(Archive& archive) {
    archive.transfer_packed<double>("receivers/samples", samples_);
    archive.transfer_packed<double>("receivers/velocities", velocities_);
    archive.transfer_packed<double>("receivers/elements", elements_);
  }

 private:
  struct ElementPoint {
    std::size_t element;
    Vec2 weight;
    Interpolant interpolant;
  };

  void record(std::size_t receiver, State state, std::int64_t step);

  double scale_;
  double dt_;
  std::vector<Interpolant> interpolants_;
  std::vector<ReceiverSample> samples_;
  std::vector<std::array<Vec2, 4>> velocities_;  ///< The latest first.
  std::vector<ElementPoint> element_points_;
  std::vector<double> elements_;
};

}  // namespace slipwave

#pragma once

#include <array>

#include "engine/layout.hpp"

namespace slipwave {

/// How strongly the absorbing layers act, node by node. docs/edges.md gives the reasons.
class LayerProfile {
 public:
  explicit LayerProfile(const Layout& layout);

  /// Whether the layers are perfectly matched. With an interface in them they would be unstable,
  /// and are plain sponges instead.
  bool is_matched() const { return is_matched_; }

  /// 1 - exp(-sigma dt), across x and across y.
  std::array<double, 2> shares(GridNode n) const;

  /// alpha dt. Waves of a lower angular frequency than alpha are not absorbed.
  double frequency_shift() const { return frequency_shift_; }

  /// The weights of f(d) - f(-d), for d = 1, 2, 3, in the derivative along a layer.
  std::array<double, 3> difference_weights() const;

 private:
  const Scenario& scenario_;
  bool is_matched_;
  double courant_ = 0;  ///< Of the fastest material in the layers.
  double frequency_shift_ = 0;
};

}  // namespace slipwave

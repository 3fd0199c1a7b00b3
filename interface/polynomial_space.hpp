#pragma once

#include <Eigen/Core>
#include <vector>

#include "physics/material.hpp"
#include "physics/vec2.hpp"

namespace slipwave {

/// The polynomial states of degree k that one material can have. In a solid the stress is that of
/// a displacement, and in a fluid the velocity is a gradient: the compatibility conditions (4.10)
/// of Lombard & Piraux hold by construction.
class PolynomialSpace {
 public:
  PolynomialSpace(const Material& material, int degree);

  int size() const { return static_cast<int>(evolved_.front().cols()); }

  /// From unknowns to monomial coefficients, field after field.
  const Eigen::MatrixXd& basis() const { return evolved_.front(); }

  /// From unknowns to the five fields of (h d/dt)^rate U at `offset`; zero above the degree.
  Eigen::MatrixXd values(int rate, Vec2 offset) const;

 private:
  std::vector<Eigen::MatrixXd> evolved_;  ///< T^m times the basis, T = A d/dx + B d/dy.
};

}  // namespace slipwave

#include "analytic/contact_conditions.hpp"

#include <Eigen/LU>
#include <cmath>

namespace slipwave {

std::vector<Complex> mismatch(const Junction& junction, Complex s, int side,
                              const InterfaceValues& values) {
  const auto& [sides, law] = junction;
  const double jump = side == 0 ? -1 : 1;
  std::vector<Complex> rows;
  rows.reserve(4);

  if (sides[0].is_solid() && sides[1].is_solid()) {
    // (K + eta s) [v] = s <traction>,   [traction] = M s <v>
    const double mean = law.mean_weight(side);
    for (const Direction d : {kNormal, kTangential}) {
      const auto [stiffness, mass, viscosity] = law.directions[d];
      const Complex v = values.velocity[d];
      const Complex traction = values.traction[d];
      rows.push_back(std::isinf(stiffness + viscosity)
                         ? jump * v
                         : (stiffness + viscosity * s) * jump * v - s * mean * traction);
      rows.push_back(jump * traction - mass * s * mean * v);
    }
    return rows;
  }

  rows.push_back(jump * values.traction[kNormal]);
  if (!sides[0].is_vacuum() && !sides[1].is_vacuum()) {
    rows.push_back(jump * values.velocity[kNormal]);
  }
  if (sides[0].is_solid() || sides[1].is_solid()) rows.push_back(values.traction[kTangential]);
  return rows;
}

std::vector<Complex> cancel(std::span<const std::vector<Complex>> waves,
                            const std::vector<Complex>& incident) {
  using Vector = Eigen::VectorXcd;
  const auto size = std::ssize(incident);
  Eigen::MatrixXcd matrix(size, size);
  for (int w = 0; w < size; ++w) matrix.col(w) = Vector::Map(waves[w].data(), size);
  Vector right = -Vector::Map(incident.data(), size);
  // The rows have different units, which would mislead the pivoting.
  for (int row = 0; row < size; ++row) {
    const double scale = 1 / matrix.row(row).norm();
    matrix.row(row) *= scale;
    right[row] *= scale;
  }
  const Vector amplitudes = matrix.partialPivLu().solve(right);
  return {amplitudes.begin(), amplitudes.end()};
}

}  // namespace slipwave

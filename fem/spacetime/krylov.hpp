#pragma once

#include <Eigen/Core>
#include <functional>

namespace slipwave::spacetime {

enum class Krylov {
  kBiCgStab,  ///< The cheaper one for short steps.
  kGmres,     ///< GMRES(10), which converges for any step.
};

/// Writes the product of a matrix with `values` into `result`.
using LinearMap = std::function<void(const float* values, float* result)>;

/// Runs one of Eigen's solvers from zero, until the residual has shrunk by `reduction` or about
/// `products` are spent. Returns whether it got there.
bool iterate(Krylov method, const LinearMap& matrix, const Eigen::VectorXf& right_side,
             double reduction, int products, Eigen::VectorXf& solution);

}  // namespace slipwave::spacetime

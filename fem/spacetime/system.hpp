#pragma once

#include <cstdint>

#include "fem/spacetime/krylov.hpp"
#include "fem/spacetime/operator.hpp"

namespace slipwave::spacetime {

/// The equations  M dy/dt = L y + F  on the continuous fields, and their implicit solves.
///
/// Eigen's solvers find corrections in single precision, which halves the traffic to memory. The
/// residual that they correct, and that decides convergence, is in double precision.
class System {
 public:
  /// `space` must outlive it.
  System(const Space& space, const Surfaces& surfaces, const Method& method);
  System(const System&) = delete;
  System& operator=(const System&) = delete;

  /// Each writes the product into `result`: M y, and L y.
  void mass(const Vector& y, Vector& result);
  void rate(const Vector& y, Vector& result);
  void project(Vector& y) const { continuity_.project(y.data()); }

  /// Solves  M x = theta L (base + x) + load,  starting from the `x` given. All three vectors must
  /// be continuous fields; `base` is ignored if theta is 0. Returns z^T L z for z = base + x.
  /// Throws RunError if the iteration does not converge.
  double solve(double theta, const Vector& base, const Vector& load, Vector& x);

  /// The largest angular frequency of a system without loss, from below, to about 1 %.
  double highest_frequency();

  /// The iteration's operator products so far.
  std::int64_t products() const { return products_; }

 private:
  /// Adds to `x` what shrinks `residual_`, of the given norm, by about `reduction`.
  void correct(double theta, double norm, double reduction, int products, Vector& x);

  Method method_;
  Continuity continuity_;
  Operator<double> exact_;
  Operator<float> single_;
  Krylov krylov_ = Krylov::kBiCgStab;
  std::int64_t products_ = 0;
  Vector residual_;
  Vector scratch_;
  Eigen::VectorXf right_side_;
  Eigen::VectorXf correction_;
};

}  // namespace slipwave::spacetime

#pragma once

#include <vector>

#include "fem/spacetime/assembly.hpp"
#include "fem/spacetime/continuity.hpp"

namespace slipwave::spacetime {

/// Products with the mass matrix M and with L = A - D - R, where A is skew and carries the waves,
/// D absorbs at faces and R damps grid-scale modes. No result depends on the number of threads.
template <class Real>
class Operator {
 public:
  /// `space` and `continuity` must outlive it.
  Operator(const Space& space, const Continuity& continuity, Coefficients<Real> coefficients);

  /// result = (mass M + rate L) values, projected on the continuous fields.
  void apply(Real mass, Real rate, const Real* values, Real* result);

  const Coefficients<Real>& coefficients() const { return coefficients_; }

 private:
  const Space& space_;
  const Continuity& continuity_;
  Coefficients<Real> coefficients_;
  std::vector<int> blocks_;  ///< Where each run of vertices starts: all fluid, or all solid.
  std::vector<Real> fields_;
  std::vector<typename Coefficients<Real>::Four> gradients_;
};

/// In single precision, results smaller than this are zero. The fringe of a wave would otherwise
/// reach the subnormal numbers, on which processors are a hundred times slower.
inline constexpr float kNegligible = 1e-12F;

}  // namespace slipwave::spacetime

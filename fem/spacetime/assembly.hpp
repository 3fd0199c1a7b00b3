#pragma once

#include <array>
#include <vector>

#include "fem/spacetime/surfaces.hpp"

namespace slipwave::spacetime {

/// The integrals behind  M dy/dt = (A - D - R) y + F,  as scalars for each pair (i, j) of vertices
/// that share an element. Each holds the weights of its two vertices; the materials are applied
/// for each vertex. docs/spacetime-method.md gives the weak form.
template <class Real>
struct Coefficients {
  using Four = std::array<Real, 4>;

  /// What face integrals add to row i for a vertex j. With b(s, v) = sum of s_i : (beta_ij v_j),
  /// the two vectors make A skew.
  struct FacePair {
    int column = 0;  ///< The offset of j's values.
    bool fluid = false;
    Eigen::Matrix<Real, 3, 1> strain;     ///< beta_ij
    Eigen::Matrix<Real, 3, 1> force;      ///< -beta_ji
    Eigen::Matrix<Real, 3, 3> impedance;  ///< D_ij
  };

  std::vector<int> row_start;  ///< Of each vertex's pairs, and their end.
  std::vector<int> columns;    ///< The offset of j's values.
  /// The skew part of the integral of phi_i grad phi_j, then the integral of phi_i phi_j. The
  /// symmetric part is a face integral.
  std::vector<Four> wave;

  // R = K - G^T G damps what the gradient has beyond its local mean. Both are empty without it.
  std::vector<Four> gradient;  ///< G_ij, then 0
  std::vector<Four> damping;   ///< G_ji, then -K_ij

  std::vector<int> face_start;  ///< Of each vertex's face pairs, and their end.
  std::vector<FacePair> faces;
  std::vector<EnergyScale<Real>> scales;
};

Coefficients<double> assemble(const Space& space, const Surfaces& surfaces, double damping);

Coefficients<float> to_single(const Coefficients<double>& exact);

}  // namespace slipwave::spacetime

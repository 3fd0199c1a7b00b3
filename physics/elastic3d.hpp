#pragma once

// The quantities of 3-D elastodynamics. A layer that includes this header links Eigen.

#include <Eigen/Core>
#include <functional>
#include <numbers>

#include "physics/wavelet.hpp"

namespace slipwave::spacetime {

using Vec3 = Eigen::Vector3d;
using Mat3 = Eigen::Matrix3d;
using Vec6 = Eigen::Matrix<double, 6, 1>;
using Mat6 = Eigen::Matrix<double, 6, 6>;

/// A symmetric tensor as (xx, yy, zz, r yz, r xz, r xy) with r = sqrt 2: Mandel's form, in which
/// a : b is the dot product.
inline Vec6 to_mandel(const Mat3& t) {
  constexpr double r = std::numbers::sqrt2;
  return {t(0, 0), t(1, 1), t(2, 2), r * t(1, 2), r * t(0, 2), r * t(0, 1)};
}

/// The symmetric tensor with the components (xx, yy, zz, yz, xz, xy).
inline Mat3 symmetric_tensor(const Vec6& c) {
  return Mat3{{c[0], c[5], c[4]}, {c[5], c[1], c[3]}, {c[4], c[3], c[2]}};
}

inline Mat3 from_mandel(Vec6 m) {
  m.tail<3>() /= std::numbers::sqrt2;
  return symmetric_tensor(m);
}

inline Mat3 symmetric_part(const Mat3& t) {
  return (t + t.transpose()) / 2;
}

/// The field at one place. In a fluid the stress is minus the pressure times the identity.
struct State3 {
  Vec3 velocity = Vec3::Zero();
  Mat3 stress = Mat3::Zero();

  void add(double weight, const State3& other) {
    velocity += weight * other.velocity;
    stress += weight * other.stress;
  }
};

/// A field in space and time. `region` picks the side where it jumps. Safe to call from threads.
using Field = std::function<State3(const Vec3& x, int region, double time)>;

/// The properties at one place:  density dv/dt = div(stress),  d(stress)/dt = stiffness : grad v.
struct Medium {
  Mat3 density = Mat3::Zero();
  Mat6 stiffness = Mat6::Zero();  ///< In Mandel's form; of rank one in a fluid.
  bool fluid = false;

  static Medium from_moduli(const Mat3& density, double lambda, double mu) {
    Medium medium{density, 2 * mu * Mat6::Identity(), mu == 0};
    medium.stiffness.topLeftCorner<3, 3>().array() += lambda;
    return medium;
  }
  static Medium isotropic(double density, double vp, double vs) {
    const double mu = density * vs * vs;
    return from_moduli(density * Mat3::Identity(), density * vp * vp - 2 * mu, mu);
  }

  /// Lame's constants, if the medium is isotropic.
  double lambda() const { return stiffness(0, 1); }
  double mu() const { return stiffness(5, 5) / 2; }
  bool is_isotropic() const {
    const Medium same = from_moduli(density(0, 0) * Mat3::Identity(), lambda(), mu());
    return density.isApprox(same.density) && stiffness.isApprox(same.stiffness);
  }

  /// stiffness : gradient
  Mat3 stress(const Mat3& gradient) const {
    return from_mandel(stiffness * to_mandel(symmetric_part(gradient)));
  }
  /// Christoffel's matrix, C_ijkl n_j n_l.
  Mat3 christoffel(const Vec3& n) const {
    Mat3 matrix;
    for (int k = 0; k < 3; ++k) matrix.col(k) = stress(Vec3::Unit(k) * n.transpose()) * n;
    return matrix;
  }

  bool operator==(const Medium&) const = default;
};

/// density dv/dt = div(stress - moment w delta) + force w delta,
/// strain(v) - compliance : d(stress)/dt = strain_rate w delta.
/// Injecting a volume q each second is a strain rate of q / 3 times the identity.
struct PointSource3 {
  Vec3 position = Vec3::Zero();
  Vec3 force = Vec3::Zero();        ///< N
  Mat3 moment = Mat3::Zero();       ///< N m
  Mat3 strain_rate = Mat3::Zero();  ///< m^3/s
  Wavelet wavelet;
  int region = -1;  ///< Picks the side on an interface; -1 leaves that open.
};

}  // namespace slipwave::spacetime

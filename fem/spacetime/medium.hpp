#pragma once

#include "physics/elastic3d.hpp"

namespace slipwave::spacetime {

/// What keeps `medium` from storing positive energy, as a phrase; null if nothing does.
const char* fault_of(const Medium& medium);

/// The fields per unit of root energy density:  v = velocity a,  stress = stress b,  with the
/// energy density (|a|^2 + |b|^2) / 2. The stress is (xx, yy, zz, yz, xz, xy); that of a fluid is
/// one number, and only stress(0, 0) counts.
template <class Real>
struct EnergyScale {
  Eigen::Matrix<Real, 3, 3> velocity;  ///< density^(-1/2)
  Eigen::Matrix<Real, 6, 6> stress;    ///< stiffness^(1/2)
};
EnergyScale<double> energy_scale(const Medium& medium);

struct SpeedRange {
  double slowest = 0;
  double fastest = 0;
};
/// Of plane waves in any direction. Sampled if the medium is anisotropic, to a few per cent.
SpeedRange speed_range(const Medium& medium);

/// Z such that traction = -Z v for each plane wave that travels along the unit vector `normal`.
Mat3 impedance(const Medium& medium, const Vec3& normal);

/// `medium` with its axes turned by the rotation matrix `turn`.
Medium rotated(const Medium& medium, const Mat3& turn);

}  // namespace slipwave::spacetime

#include "fem/spacetime/medium.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <limits>

namespace slipwave::spacetime {
namespace {

// One solver of dynamic size serves all sizes, which saves much time to compile.
using Small = Eigen::MatrixXd;
using Spectrum = Eigen::SelfAdjointEigenSolver<Small>;

/// Eigenvalues below this fraction of the largest are rounding errors of zero.
constexpr double kZero = 1e-13;

bool is_positive(const Small& matrix) {
  if (!matrix.allFinite()) return false;
  const auto values = Spectrum(matrix, Eigen::EigenvaluesOnly).eigenvalues().eval();
  return values.minCoeff() > kZero * std::abs(values.maxCoeff());
}

/// Of a symmetric matrix. The null space of a singular one stays null.
Small power(const Small& matrix, double exponent) {
  const Spectrum spectrum(matrix);
  auto values = spectrum.eigenvalues().eval();
  const double zero = kZero * values.maxCoeff();
  for (double& value : values) value = value > zero ? std::pow(value, exponent) : 0;
  const Small scaled = spectrum.eigenvectors() * values.asDiagonal();
  return scaled.lazyProduct(spectrum.eigenvectors().transpose());
}

}  // namespace

const char* fault_of(const Medium& medium) {
  if (!is_positive(medium.density)) return "the density is not positive definite";
  if (medium.fluid) {
    return medium.lambda() > 0 && medium.stiffness.allFinite() ? nullptr
                                                               : "the bulk modulus is not positive";
  }
  return is_positive(medium.stiffness) ? nullptr : "the stiffness is not positive definite";
}

EnergyScale<double> energy_scale(const Medium& medium) {
  EnergyScale<double> scale{power(medium.density, -0.5), Mat6::Zero()};
  if (medium.fluid) {
    scale.stress(0, 0) = std::sqrt(medium.lambda());
  } else {
    scale.stress = power(medium.stiffness, 0.5);
    scale.stress.bottomRows<3>() /= std::numbers::sqrt2;
  }
  return scale;
}

SpeedRange speed_range(const Medium& medium) {
  const Mat3 lightness = power(medium.density, -0.5);
  SpeedRange range{std::numeric_limits<double>::infinity(), 0};
  const auto include = [&](const Vec3& direction) {
    Eigen::SelfAdjointEigenSolver<Mat3> waves;
    waves.computeDirect(lightness * medium.christoffel(direction) * lightness,
                        Eigen::EigenvaluesOnly);
    const Vec3 speeds = waves.eigenvalues().cwiseAbs().cwiseSqrt();
    range.slowest = std::min(range.slowest, speeds[medium.fluid ? 2 : 0]);
    range.fastest = std::max(range.fastest, speeds[2]);
  };
  include(Vec3::UnitZ());
  if (medium.is_isotropic()) return range;
  for (int z = 0; z <= 2; ++z) {
    for (int y = -2; y <= 2; ++y) {
      for (int x = -2; x <= 2; ++x) {
        const Vec3 direction(x, y, z);
        if (direction.cwiseAbs().maxCoeff() == 2) include(direction.normalized());
      }
    }
  }
  return range;
}

Mat3 impedance(const Medium& medium, const Vec3& normal) {
  const Mat3 lightness = power(medium.density, -0.5);
  const Mat3 speeds = power(lightness * medium.christoffel(normal) * lightness, 0.5);
  const Mat3 root_density = medium.density * lightness;
  return symmetric_part(root_density * speeds * root_density);
}

Medium rotated(const Medium& medium, const Mat3& turn) {
  Medium result = medium;
  result.density = symmetric_part(turn * medium.density * turn.transpose());
  if (medium.fluid) return result;
  Mat6 bond;
  for (int k = 0; k < 6; ++k) {
    bond.col(k) = to_mandel(turn * from_mandel(Vec6::Unit(k)) * turn.transpose());
  }
  result.stiffness = bond * medium.stiffness * bond.transpose();
  return result;
}

}  // namespace slipwave::spacetime

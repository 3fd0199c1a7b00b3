#include <Eigen/LU>
#include <algorithm>
#include <array>
#include <cmath>

#include "analytic/spacetime/solutions.hpp"

namespace slipwave::spacetime {
namespace {

/// The state of a standing wave, given as a displacement and the stress that goes with it.
State3 standing(const State3& shape, double omega, double phase, double time) {
  const double angle = phase - omega * time;
  return {omega * std::sin(angle) * shape.velocity, std::cos(angle) * shape.stress};
}

/// One solution of the elastic wave equation in a ball, of degree 0 or 1. With f_n = z_n(kr) /
/// (kr)^n for a spherical Bessel function z_n, its displacement is grad f_0 or grad(z f_1) if it is
/// a P wave, and grad(z f_1) - f_0 e_z if it is an S wave.
struct SphericalWave {
  Medium medium;
  bool shear = false;
  bool singular = false;  ///< Of the second kind.

  /// The displacement stands in the place of the velocity.
  State3 at(const Vec3& x, int degree, double omega) const {
    const double modulus = shear ? medium.mu() : medium.stiffness(0, 0);
    const double k = omega * std::sqrt(medium.density(0, 0) / modulus);
    const Vec3 y = k * x;
    const double r = std::max(y.norm(), 1e-8);
    // grad f_n = -f_(n+1) y, by y.
    const auto f = [&](int n) {
      return (singular ? std::sph_neumann(n, r) : std::sph_bessel(n, r)) / std::pow(r, n);
    };
    const double h = degree == 0 ? 1 : y[2];
    const Vec3 dh = degree * Vec3::UnitZ();
    Vec3 u = f(degree) * dh - f(degree + 1) * h * y;
    Mat3 gradient = f(degree + 2) * h * y * y.transpose() -
                    f(degree + 1) * (2 * dh * y.transpose() + h * Mat3::Identity());
    if (shear) {
      u -= f(0) * dh;
      gradient += f(1) * dh * y.transpose();
    }
    return {u, medium.stress(k * gradient)};
  }
};

/// The waves of a fluid core in a solid shell, and the conditions that join them.
class BallWaves {
 public:
  using Conditions = Eigen::Matrix<double, 5, 5>;

  BallWaves(const FluidAndSolid& media, const Ball& ball, int degree)
      : waves{{media.fluid}, {media.solid}, {media.solid, false, true}},
        ball_(ball),
        degree_(degree) {
    if (degree == 0) return;
    waves.push_back({media.solid, true, false});
    waves.push_back({media.solid, true, true});
  }

  /// Rows: the jumps of u_r and t_r at the core, t_r at the surface, and t_theta at both. Degree 0
  /// has no shear, and fills its last two rows with the identity.
  Conditions conditions(double omega) const {
    const Vec3 radial = Vec3(1, 0, 1).normalized();
    const Vec3 polar = Vec3(1, 0, -1).normalized();
    const double stress_unit = waves[1].medium.stiffness(0, 0) / ball_.radius;
    Conditions rows = Conditions::Identity();
    for (int w = 0; w < std::ssize(waves); ++w) {
      const State3 core = waves[w].at(ball_.core_radius * radial, degree_, omega);
      const State3 surface = waves[w].at(ball_.radius * radial, degree_, omega);
      const Vec3 inner = core.stress * radial / stress_unit;
      const Vec3 outer = (w == 0 ? 0 : 1 / stress_unit) * (surface.stress * radial);
      rows.col(w) << core.velocity.dot(radial), inner.dot(radial), outer.dot(radial),
          inner.dot(polar), outer.dot(polar);
    }
    rows.col(0) *= -1;
    return rows;
  }

  /// The root of the determinant that is nearest to `omega`.
  std::optional<double> nearest_root(double omega) const {
    const auto negative = [&](double w) { return conditions(w).determinant() < 0; };
    constexpr double kRatio = 1.002;
    for (double spread = 1; spread < 2; spread *= kRatio) {
      for (double low : {omega * spread, omega / spread / kRatio}) {
        double high = low * kRatio;
        if (negative(low) == negative(high)) continue;
        for (int halving = 0; halving < 50; ++halving) {
          const double middle = (low + high) / 2;
          (negative(middle) == negative(low) ? low : high) = middle;
        }
        return low;
      }
    }
    return std::nullopt;
  }

  /// The null vector at a root: the cofactors of a row, for the row that gives the largest.
  std::array<double, 5> amplitudes(double omega) const {
    Eigen::Matrix<double, 5, 1> best = Eigen::Matrix<double, 5, 1>::Zero();
    for (int row = 0; row < 5; ++row) {
      Conditions rows = conditions(omega);
      Eigen::Matrix<double, 5, 1> cofactors;
      for (int w = 0; w < 5; ++w) {
        rows.row(row).setUnit(w);
        cofactors[w] = rows.determinant();
      }
      if (cofactors.norm() > best.norm()) best = cofactors;
    }
    best /= std::copysign(best.norm(), best[0]) * omega;  // Velocities of the order of 1.
    return {best[0], best[1], best[2], best[3], best[4]};
  }

  std::vector<SphericalWave> waves;  ///< The fluid's, then the solid's.

 private:
  Ball ball_;
  int degree_;
};

}  // namespace

std::optional<Oscillation> ball_mode(const FluidAndSolid& media, const Ball& ball, int degree,
                                     double omega, double phase) {
  const BallWaves system(media, ball, degree);
  const std::optional<double> root = system.nearest_root(omega);
  if (!root) return std::nullopt;
  const std::array<double, 5> amplitudes = system.amplitudes(*root);
  return Oscillation{*root, [=](const Vec3& x, int region, double time) {
                       State3 shape;
                       for (std::size_t w = 0; w < system.waves.size(); ++w) {
                         if (media.is_fluid[region] != (w == 0)) continue;
                         shape.add(amplitudes[w],
                                   system.waves[w].at(x - ball.center, degree, *root));
                       }
                       return standing(shape, *root, phase, time);
                     }};
}

Oscillation box_mode(const std::vector<Medium>& media, double wavenumber, double phase) {
  const auto bulk_modulus = [](const Medium& m) { return m.lambda() + 2 * m.mu() / 3; };
  const double omega =
      wavenumber * std::sqrt(3 * media[0].stiffness(0, 0) / media[0].density(0, 0));
  return {omega, [=](const Vec3& x, int region, double time) {
            const Vec3 s = (wavenumber * x).array().sin();
            const Vec3 c = (wavenumber * x).array().cos();
            const Vec3 u(c[0] * s[1] * s[2], s[0] * c[1] * s[2], s[0] * s[1] * c[2]);
            const Mat3 gradient =
                symmetric_tensor({-s.prod(), -s.prod(), -s.prod(), s[0] * c[1] * c[2],
                                  c[0] * s[1] * c[2], c[0] * c[1] * s[2]});
            State3 shape;
            shape.add(bulk_modulus(media[0]) / bulk_modulus(media[region]) / omega,
                      {u, media[region].stress(wavenumber * gradient)});
            return standing(shape, omega, phase, time);
          }};
}

}  // namespace slipwave::spacetime

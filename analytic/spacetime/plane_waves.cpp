#include <Eigen/Eigenvalues>
#include <array>
#include <complex>

#include "analytic/spacetime/solutions.hpp"

namespace slipwave::spacetime {
namespace {

using Phasor = std::complex<double>;

/// v = amplitude (vx, 0, vz) exp(i omega (p x + q z - t)) in an isotropic medium.
struct SlantWave {
  Phasor vx, vz;
  double p;
  Phasor q;
  Medium medium;
  Phasor amplitude = 1;

  /// The stress, without the amplitude.
  Phasor lateral() const { return -medium.lambda() * (vx * p + vz * q); }
  Phasor szz() const { return lateral() - 2 * medium.mu() * vz * q; }
  Phasor sxz() const { return -medium.mu() * (vx * q + vz * p); }

  State3 at(double x, double z, double omega, double phase) const {
    const Phasor a = amplitude * std::exp(Phasor(0, 1) * (omega * (p * x + q * z) + phase));
    const auto real = [a](Phasor value) { return (a * value).real(); };
    return {{real(vx), 0, real(vz)},
            symmetric_tensor({real(lateral() - 2 * medium.mu() * vx * p), real(lateral()),
                              real(szz()), 0, real(sxz()), 0})};
  }
};

}  // namespace

std::optional<PlaneMode> plane_mode(const Medium& medium, const Vec3& direction, int rank,
                                    const std::optional<Vec3>& polarisation) {
  if (medium.fluid && rank > 0) return std::nullopt;
  const Vec3 n = direction.normalized();
  // christoffel p = speed^2 density p
  using Solver = Eigen::SelfAdjointEigenSolver<Mat3>;
  const Mat3 lightness = Solver(medium.density).operatorInverseSqrt();
  const Solver waves(Mat3(lightness * medium.christoffel(n) * lightness));
  const Mat3 shapes = lightness * waves.eigenvectors();
  const double squared_speed = waves.eigenvalues()[2 - rank];

  Vec3 wanted = polarisation.value_or(shapes.col(2 - rank));
  if (!polarisation) {
    Eigen::Index largest = 0;
    wanted.cwiseAbs().maxCoeff(&largest);
    if ((rank == 0 ? wanted.dot(n) : wanted[largest]) < 0) wanted = -wanted;
  }
  Vec3 v = Vec3::Zero();
  for (int k = 0; k < 3; ++k) {
    if (std::abs(waves.eigenvalues()[k] - squared_speed) > 1e-9 * squared_speed) continue;
    v += shapes.col(k).dot(medium.density * wanted) * shapes.col(k);
  }
  if (!(v.norm() > 1e-6 * wanted.norm())) return std::nullopt;
  v.normalize();
  const double speed = std::sqrt(squared_speed);
  return PlaneMode{n, speed, {v, medium.stress(-v * n.transpose() / speed)}};
}

Field plane_wave(const PlaneMode& mode, const Vec3& origin, std::function<double(double)> signal) {
  return [=](const Vec3& x, int, double time) {
    State3 state;
    state.add(signal(time - mode.travel_time(x - origin)), mode.state);
    return state;
  };
}

Oscillation fluid_on_solid(const FluidAndSolid& media, double level, double angle, double omega,
                           double phase) {
  const Medium& solid = media.solid;
  const double c = std::sqrt(media.fluid.lambda() / media.fluid.density(0, 0));
  const double vp = std::sqrt(solid.stiffness(0, 0) / solid.density(0, 0));
  const double vs = std::sqrt(solid.mu() / solid.density(0, 0));
  const double p = std::sin(angle) / c;
  // Past a critical angle the root is imaginary, and the wave fades upwards.
  const auto q = [p](double speed) { return std::sqrt(Phasor(1 / (speed * speed) - p * p, 0)); };
  const SlantWave incident{c * p, c * q(c), p, q(c), media.fluid};
  SlantWave reflected{c * p, -c * q(c), p, -q(c), media.fluid};
  SlantWave pressure{vp * p, vp * q(vp), p, q(vp), solid};
  SlantWave shear{vs * q(vs), -vs * p, p, q(vs), solid};

  // Mix the solid's two waves so that sxz = 0. Then vz and szz must be continuous.
  pressure.amplitude = shear.sxz();
  shear.amplitude = -pressure.sxz();
  const Phasor vz = pressure.amplitude * pressure.vz + shear.amplitude * shear.vz;
  const Phasor szz = pressure.amplitude * pressure.szz() + shear.amplitude * shear.szz();
  const Phasor determinant = reflected.vz * szz - reflected.szz() * vz;
  reflected.amplitude = (incident.szz() * vz - incident.vz * szz) / determinant;
  const Phasor transmitted =
      (reflected.vz * incident.szz() - reflected.szz() * incident.vz) / determinant;
  pressure.amplitude *= transmitted;
  shear.amplitude *= transmitted;

  const std::array<std::array<SlantWave, 2>, 2> sides{{{pressure, shear}, {incident, reflected}}};
  return {omega, [=, is_fluid = media.is_fluid](const Vec3& x, int region, double time) {
            State3 sum;
            for (const SlantWave& wave : sides[is_fluid[region] ? 1 : 0]) {
              sum.add(1, wave.at(x[0], x[2] - level, omega, phase - omega * time));
            }
            return sum;
          }};
}

}  // namespace slipwave::spacetime

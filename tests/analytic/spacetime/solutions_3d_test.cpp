#include <gtest/gtest.h>

#include "analytic/spacetime/solutions.hpp"

namespace slipwave::spacetime {
namespace {

constexpr double kPi3d = std::numbers::pi;
const FluidAndSolid kMedia{
    Medium::isotropic(1, 1, 0), Medium::isotropic(2, 1.6, 0.9), {true, false}};

/// By central differences, both equations of motion hold at `x`.
void expect_solves(const Field& field, const Medium& medium, int region, const Vec3& x, double t) {
  constexpr double kStep = 1e-3;
  const auto derivative = [&](const Vec3& dx, double dt) {
    State3 slope;
    slope.add(0.5 / kStep, field(x + kStep * dx, region, t + kStep * dt));
    slope.add(-0.5 / kStep, field(x - kStep * dx, region, t - kStep * dt));
    return slope;
  };
  Mat3 gradient;
  Vec3 divergence = Vec3::Zero();
  for (int d = 0; d < 3; ++d) {
    const State3 slope = derivative(Vec3::Unit(d), 0);
    gradient.col(d) = slope.velocity;
    divergence += slope.stress.col(d);
  }
  const State3 rate = derivative(Vec3::Zero(), 1);
  EXPECT_LT((medium.density * rate.velocity - divergence).norm(), 1e-3 * divergence.norm());
  EXPECT_LT((rate.stress - medium.stress(gradient)).norm(), 1e-3 * rate.stress.norm());
}

void expect_joined(const Field& field, const Vec3& x, const Vec3& normal) {
  State3 jump = field(x, 1, 0.3);
  const double size = jump.stress.norm();
  jump.add(-1, field(x, 0, 0.3));
  EXPECT_LT(std::abs(jump.velocity.dot(normal)) + (jump.stress * normal).norm(), 1e-10 * size);
}

TEST(Exact3d, PlaneWavesInACrystal) {
  Medium crystal{symmetric_tensor({1, 1.2, 0.9, 0, 0, 0.1}),
                 Vec6(0, 0, 0, 0.5, 0.6, 0.7).asDiagonal()};
  crystal.stiffness.topLeftCorner<3, 3>() = symmetric_tensor({1, 1.2, 0.8, 0.3, 0.3, 0.4});
  crystal.stiffness(0, 5) = crystal.stiffness(5, 0) = 0.1;
  EXPECT_NEAR(2 * kPi3d * plane_mode(crystal, {1, 2, 2}, 0, {})->speed, 5.812504, 1e-6);
  for (int rank = 0; rank < 3; ++rank) {
    const Field wave = plane_wave(*plane_mode(crystal, {1, 2, 2}, rank, {}), Vec3::Zero(),
                                  [](double t) { return std::sin(t); });
    expect_solves(wave, crystal, 0, {0.1, 0.2, 0.3}, 0.4);
  }
  const auto shear = plane_mode(kMedia.solid, {0, 0, 1}, 1, Vec3(3, 4, 7));
  EXPECT_TRUE(shear->state.velocity.isApprox(Vec3(0.6, 0.8, 0)));
  EXPECT_FALSE(plane_mode(kMedia.solid, {0, 0, 1}, 1, Vec3(0, 0, 1)));
}

TEST(Exact3d, FluidOnSolidBeforeAndPastTheCriticalAngle) {
  for (const double degrees : {0, 20, 50}) {
    const Field field = fluid_on_solid(kMedia, 0.5, degrees * kPi3d / 180, 6, 0.2).field;
    expect_solves(field, kMedia.fluid, 0, {0.1, 0.2, 0.3}, 0.4);
    expect_solves(field, kMedia.solid, 1, {0.1, 0.2, 0.7}, 0.4);
    expect_joined(field, {0.3, 0, 0.5}, Vec3::UnitZ());
  }
}

TEST(Exact3d, BallModes) {
  const Vec3 n = Vec3(2, -3, 6) / 7;
  for (const auto& [degree, omega] : {std::pair(0, 3.493794), std::pair(1, 2.527618)}) {
    const Oscillation mode = *ball_mode(kMedia, {Vec3::Zero(), 0.6, 1}, degree, 1.03 * omega, 0);
    EXPECT_NEAR(mode.omega, omega, 1e-6);
    expect_solves(mode.field, kMedia.fluid, 0, 0.3 * n, 0.4);
    expect_solves(mode.field, kMedia.solid, 1, 0.8 * n, 0.4);
    expect_joined(mode.field, 0.6 * n, n);
    const Mat3 stress = mode.field(n, 1, 0.3).stress;
    EXPECT_LT((stress * n).norm(), 1e-10 * stress.norm());
  }
}

TEST(Exact3d, BoxMode) {
  const Medium solid = Medium::isotropic(2, 1, 0.5);
  const Field field = box_mode({kMedia.fluid, solid}, 2 * kPi3d, 0).field;
  expect_solves(field, kMedia.fluid, 0, {0.1, 0.2, 0.3}, 0.4);
  expect_solves(field, solid, 1, {0.4, 0.3, 0.6}, 0.4);
  expect_joined(field, {0.25, 0.4, 0.7}, Vec3::UnitX());
}

TEST(Exact3d, PointSourcesSolveTheEquations) {
  const Wavelet wavelet{.frequency = 1, .delay = 1.5};
  const Mat3 tensor = symmetric_tensor({1, -2, 0.5, 0.3, 0.7, -1});
  for (const Medium& medium : {kMedia.fluid, kMedia.solid}) {
    const Mat3 allowed = medium.fluid ? Mat3::Identity() : tensor;
    for (const PointSource3& source : {PointSource3{.force = {1, 2, 3}, .wavelet = wavelet},
                                       PointSource3{.moment = allowed, .wavelet = wavelet},
                                       PointSource3{.strain_rate = allowed, .wavelet = wavelet}}) {
      expect_solves(point_source_field(medium, source), medium, 0, {0.3, -0.2, 0.4}, 1.9);
    }
  }
}

/// On a small sphere, the traction balances a force, and the flux is the volume injected.
TEST(Exact3d, PointSourcesHaveTheirStrength) {
  const Wavelet wavelet{.frequency = 1, .delay = 1.5};
  const Field push = point_source_field(kMedia.solid, {.force = {1, 2, 3}, .wavelet = wavelet});
  const Field pump =
      point_source_field(kMedia.fluid, {.strain_rate = Mat3::Identity(), .wavelet = wavelet});
  constexpr double kRadius = 3e-3;
  Vec3 force = Vec3::Zero();
  double flux = 0;
  for (int k = 0; k < 6; ++k) {  // Exact for quadratics on the sphere.
    const Vec3 n = (k < 3 ? 1 : -1) * Vec3::Unit(k % 3);
    const double area = 4 * kPi3d * kRadius * kRadius / 6;
    force -= area * push(kRadius * n, 0, 1.5).stress * n;
    flux += area * pump(kRadius * n, 0, 1.5).velocity.dot(n);
  }
  EXPECT_LT((force - Vec3(1, 2, 3)).norm(), 0.01);
  EXPECT_NEAR(flux, 3, 0.01);
}

}  // namespace
}  // namespace slipwave::spacetime

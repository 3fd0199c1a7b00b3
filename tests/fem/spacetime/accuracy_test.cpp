#include <gtest/gtest.h>

#include <complex>

#include "analytic/spacetime/solutions.hpp"
#include "cases.hpp"

namespace slipwave::spacetime {
namespace {

void expect_convergence(const std::function<double(int cells)>& error, double fine_limit) {
  const double coarse = error(4);
  const double fine = error(12);
  EXPECT_LT(fine, fine_limit);
  EXPECT_GT(std::log(coarse / fine) / std::log(3), 1.5) << coarse << " then " << fine;
}

/// With a constant density and the speed c = c0 (1 + z), v = s^m exp(-i omega t), where s = 1 + z
/// and m^2 + m + (omega / c0)^2 = 0.
TEST(GradedMedium, LinearSpeedsFollowEulersEquation) {
  constexpr double kOmega = 4;
  for (const double vs : {0.0, 0.7}) {
    Filling graded{"graded", Medium::isotropic(2, 1.2, vs)};
    graded.graded = [vs](const Vec3& x) {
      return Medium::isotropic(2, 1.2 * (1 + x[2]), vs * (1 + x[2]));
    };
    const Field exact = [&](const Vec3& x, int, double t) {
      State3 state;
      for (const auto& [speed, axis] : {std::pair(1.2, 2), std::pair(vs, 0)}) {
        if (speed == 0) continue;
        const std::complex m(-0.5, std::sqrt(std::pow(kOmega / speed, 2) - 0.25));
        const std::complex v = std::pow(1 + x[2], m) * std::polar(1.0, -kOmega * t);
        Mat3 strain = Mat3::Zero();
        strain(axis, 2) = (v * m / (1 + x[2]) / std::complex(0.0, -kOmega)).real();
        state.add(1, {v.real() * Vec3::Unit(axis), graded.at(x).stress(strain)});
      }
      return state;
    };
    expect_convergence([&](int cells) { return error_against(cube(cells, {graded}), exact); },
                       0.03);
  }
}

/// With density and stiffness both in proportion to s, the displacement is J0(k s) cos(omega t).
TEST(GradedMedium, LinearDensityFollowsBesselsEquation) {
  const Vec3 n = Vec3(1, 2, 2) / 3;
  const auto scale = [&](const Vec3& x) { return 0.3 + n.dot(x); };
  Filling graded = kRock;
  graded.graded = [&](const Vec3& x) { return Medium::isotropic(scale(x), 1.6, 0.9); };
  const Field exact = [&](const Vec3& x, int, double t) -> State3 {
    constexpr double k = 3;
    const double angle = 1.6 * k * t + 0.7;
    return {-1.6 * std::sin(angle) * std::cyl_bessel_j(0, k * scale(x)) * n,
            graded.at(x).stress(-std::cos(angle) * std::cyl_bessel_j(1, k * scale(x)) * n *
                                n.transpose())};
  };
  expect_convergence([&](int cells) { return error_against(cube(cells, {graded}), exact); }, 0.03);
}

class Junction : public testing::TestWithParam<InterfaceMode> {};
INSTANTIATE_TEST_SUITE_P(BothModes, Junction,
                         testing::Values(InterfaceMode::kWeak, InterfaceMode::kNodal));

/// Two solids side by side on a fluid. They differ only in constants that a wave in the x-z plane
/// feels through syy alone, so it crosses all three interfaces, and syy jumps between the solids.
TEST_P(Junction, OfTwoSolidsAndAFluidPassesAnObliqueWave) {
  Filling other = kRock;
  Mat6& c = other.medium.stiffness;
  c(0, 1) = c(1, 0) = c(1, 2) = c(2, 1) = c(0, 1) / 2;
  c(1, 1) *= 0.7;
  c(3, 3) *= 0.4;
  const std::vector<Block> blocks{{"left", {0, 0, 0.5}, {0.5, 1, 1}},
                                  {"right", {0.5, 0, 0.5}, {1, 1, 1}}};
  const Field two_media =
      fluid_on_solid({kWater.medium, kRock.medium, {true, false, false}}, 0.5, 0.35, 4, 0.8).field;
  const Field exact = [&](const Vec3& x, int region, double t) {
    State3 state = two_media(x, region, t);
    if (region == 2) state.stress(1, 1) /= 2;
    return state;
  };
  expect_convergence(
      [&](int cells) {
        Scenario scenario = cube(cells, {kWater, kRock, other}, blocks);
        scenario.method.interfaces = GetParam();
        return error_against(scenario, exact);
      },
      0.05);
}

TEST_P(Junction, OfTwoFluidsAndASolidKeepsAStandingWave) {
  const std::vector<Filling> materials{
      kWater, {"oil", Medium::isotropic(0.4, 1, 0)}, {"rock", Medium::isotropic(2, 1, 0.5)}};
  const std::vector<Block> blocks{{"oil", {0, 0, 0.5}, {1, 1, 1}},
                                  {"rock", {0.5, 0.5, 0.5}, {1, 1, 1}}};
  const Field exact =
      box_mode({materials[0].medium, materials[1].medium, materials[2].medium}, std::numbers::pi, 0)
          .field;
  expect_convergence(
      [&](int cells) {
        Scenario scenario = cube(cells, materials, blocks);
        scenario.method.interfaces = GetParam();
        return error_against(scenario, exact);
      },
      0.05);
}

TEST(Contrast, AirOnSteelInSiUnits) {
  const Filling air{"air", Medium::isotropic(1.2, 340, 0)};
  const Filling steel{"steel", Medium::isotropic(7850, 5900, 3200)};
  const Field exact =
      fluid_on_solid({air.medium, steel.medium, {true, false}}, 0.5, 0.03, 1000, -0.2).field;
  expect_convergence(
      [&](int cells) {
        Scenario scenario = cube(cells, {air, steel}, {{"steel", {0, 0, 0.5}, {1, 1, 1}}});
        scenario.end = 1e-3;
        return error_against(scenario, exact);
      },
      0.05);
}

TEST(TimeWeighting, HasOrderTwoOrFour) {
  for (const auto& [weighting, order] :
       {std::pair(TimeWeighting::kCrankNicolson, 2), std::pair(TimeWeighting::kMilneSimpson, 4)}) {
    Scenario scenario = cube(2, {kRock});
    scenario.boundaries[0].pressure = 1;
    scenario.boundaries[0].wavelet = {.frequency = 1, .delay = 1.5};
    scenario.end = 2;
    scenario.method = {.time_weighting = weighting, .tolerance = 1e-12};
    std::vector<std::vector<State3>> results;
    for (const int steps : {50, 100, 200}) {
      scenario.steps = steps;
      results.push_back(final_states(scenario));
    }
    EXPECT_NEAR(std::log2(difference(results[0], results[1]) / difference(results[1], results[2])),
                order, 0.2);
  }
}

}  // namespace
}  // namespace slipwave::spacetime

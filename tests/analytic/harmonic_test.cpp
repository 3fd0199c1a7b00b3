// The pieces that work at one frequency: Bessel functions and plane-wave coefficients.

#include <gtest/gtest.h>

#include <algorithm>
#include <numbers>

#include "analytic/bessel.hpp"
#include "analytic/contact_conditions.hpp"
#include "analytic/plane_coefficients.hpp"
#include "fixtures.hpp"

namespace slipwave {
namespace {

using std::numbers::pi;

TEST(Bessel, MatchesTheStandardLibraryOnBothAxes) {
  for (const double x : {1e-6, 0.3, 1.99, 2.01, 7.0, 16.9, 17.1, 90.0}) {
    for (const int n : {0, 1}) {
      EXPECT_NEAR(scaled_bessel_k(x)[n].real() / std::exp(x) / std::cyl_bessel_k(n, x), 1, 1e-12);
      // K_n(ix) = pi / 2 (-i)^(n+1) (J_n - i Y_n)
      const Complex expected = pi / 2 * std::pow(Complex(0, -1), n + 1) *
                               Complex(std::cyl_bessel_j(n, x), -std::cyl_neumann(n, x));
      EXPECT_LT(std::abs(scaled_bessel_k({0, x})[n] * std::polar(1.0, -x) / expected - 1.0), 1e-11);
    }
    const auto i = bessel_i_ratios(x, 12);
    EXPECT_NEAR(scaled_bessel_i0(x, i[0]).real() * std::exp(x) / std::cyl_bessel_i(0, x), 1, 1e-12);
    EXPECT_NEAR(i[11].real() * std::cyl_bessel_i(11, x) / std::cyl_bessel_i(12, x), 1, 1e-12);
    EXPECT_NEAR(bessel_k_ratios(x, 12)[11].real() * std::cyl_bessel_k(11, x),
                std::cyl_bessel_k(12, x), 1e-12 * std::cyl_bessel_k(12, x));
  }
}

constexpr Vec2 kUp{0, 1};

/// The power that leaves the line y = 0, over the power that arrives.
double flux_ratio(const std::array<Material, 2>& sides, WaveType wave, Vec2 direction,
                  const Coefficients& coefficients) {
  const auto flux = [](const HarmonicWave& harmonic) {
    const auto& u = harmonic.state;
    return std::abs((u[kSxy] * std::conj(u[kVx]) + u[kSyy] * std::conj(u[kVy])).real());
  };
  const Incidence incidence(sides, kUp, wave, direction);
  double leaving = 0;
  for (const int side : {0, 1}) {
    for (int kind = 0; kind < wave_count(sides[side]); ++kind) {
      leaving += std::norm(coefficients[side][kind]) *
                 flux(leaving_wave(sides[side], kind, incidence.along, side == 0 ? -kUp : kUp));
    }
  }
  return leaving / flux(incidence.incident);
}

double flux_ratio(const Junction& junction, WaveType wave, Vec2 direction) {
  return flux_ratio(junction.sides, wave, direction,
                    contact_coefficients(junction, kUp, wave, direction, kOmega));
}

TEST(Coefficients, ConserveEnergyUnlessTheContactIsViscous) {
  const std::array sides{kAluminium, kPlexiglass};
  for (const double angle : {-90.0, -70.0, -40.0, -5.0}) {
    const Vec2 d = direction(angle);
    for (const WaveType wave : {WaveType::kP, WaveType::kSV}) {
      for (const double stiffness : {0.0, 1e4, 1e9, 1e14, kInfinity}) {
        const Junction junction{sides, law({stiffness, 2000}, {stiffness / 7, 500})};
        EXPECT_NEAR(flux_ratio(junction, wave, d), 1, 1e-12);
        EXPECT_NEAR(flux_ratio(junction, wave, -d), 1, 1e-12);
      }
      EXPECT_NEAR(flux_ratio({{kWater, kPlexiglass}}, wave, d), 1, 1e-12);
      EXPECT_NEAR(flux_ratio({{Material::vacuum(), kPlexiglass}}, wave, d), 1, 1e-12);
      EXPECT_LT(flux_ratio({sides, law({1e8, 0, 1e6}, {1e8, 0, 1e6})}, wave, d), 0.99);
      for (const Material& layer : {kWater, kAluminium}) {
        const auto coefficients = layer_coefficients(sides, layer, 11, kUp, wave, d, kOmega);
        EXPECT_NEAR(flux_ratio(sides, wave, d, coefficients), 1, 1e-12);
      }
    }
    EXPECT_NEAR(flux_ratio({{kAluminium, kWater}}, WaveType::kP, d), 1, 1e-12);
    EXPECT_NEAR(flux_ratio({{kOil, kWater}}, WaveType::kP, d), 1, 1e-12);
  }
}

TEST(Coefficients, TheOneSidedFormGainsEnergyFromOneSideAndLosesItFromTheOther) {
  const Junction junction{{kPlexiglass, kPlexiglass},
                          law({1e9, 2000}, {1e7, 1000}, ContactForm::kOneSided)};
  const Vec2 d = direction(-90 + 57.19);  // The angle of incidence of the paper's Test 1.
  EXPECT_NEAR(flux_ratio(junction, WaveType::kP, d), 0.878, 1e-3);
  EXPECT_NEAR(flux_ratio(junction, WaveType::kP, -d), 1.254, 1e-3);
}

TEST(Layer, TransmitsAsTheClosedFormAtNormalIncidence) {
  const double phase = kOmega * 11 / kAluminium.vp;
  const double ratio = kAluminium.impedance() / kWater.impedance();
  const Complex expected =
      1.0 / Complex(std::cos(phase), (ratio + 1 / ratio) / 2 * std::sin(phase));
  const auto found =
      layer_coefficients({kWater, kWater}, kAluminium, 11, kUp, WaveType::kP, -kUp, kOmega);
  EXPECT_LT(std::abs(found[0][0] - expected), 1e-13);
}

/// The largest difference between the coefficients of a layer and of the contact that models it.
double model_error(const Material& layer, double thickness, WaveType wave, double incidence,
                   ContactForm form = ContactForm::kSymmetric) {
  Junction junction{{kAluminium, kPlexiglass}, Contact::thin_layer(layer, thickness).at({}, 0)};
  junction.law.form = form;
  const Vec2 d = direction(incidence - 90);
  const auto model = contact_coefficients(junction, kUp, wave, d, kOmega);
  const auto real = layer_coefficients(junction.sides, layer, thickness, kUp, wave, d, kOmega);
  double error = 0;
  for (const int side : {0, 1}) {
    for (const int kind : {0, 1}) {
      error = std::max(error, std::abs(model[side][kind] - real[side][kind]));
    }
  }
  return error;
}

TEST(Layer, AThinOneActsAsItsContact) {
  const Material epoxy{"epoxy", 1150, 2500, 1100};
  const auto order = [](const Material& layer, WaveType wave, double incidence,
                        ContactForm form = ContactForm::kSymmetric) {
    const double thin = model_error(layer, 0.05, wave, incidence, form);
    const double measured = std::log2(model_error(layer, 0.1, wave, incidence, form) / thin);
    std::printf("%s, %s at %g degrees%s: error %.1e, order %.2f\n", layer.name.c_str(),
                wave == WaveType::kP ? "P" : "SV", incidence,
                form == ContactForm::kSymmetric ? "" : ", one-sided", thin, measured);
    return measured;
  };
  for (const WaveType wave : {WaveType::kP, WaveType::kSV}) {
    EXPECT_NEAR(order(epoxy, wave, 0), 3, 0.05);
    EXPECT_NEAR(order(epoxy, wave, 0, ContactForm::kOneSided), 2, 0.05);
    // The model leaves out the layer's stiffness in its own plane, and Poisson's coupling.
    EXPECT_NEAR(order(epoxy, wave, 20), 1, 0.05);
  }
  EXPECT_NEAR(order(kWater, WaveType::kP, 0), 3, 0.05);
  EXPECT_NEAR(order(kWater, WaveType::kP, 20), 1, 0.05);
}

TEST(Layer, AThinOneActsAsItsContactInTheLimitOfSoftLayers) {
  // At a fixed stiffness the contact's effect stays of order one, while its error vanishes.
  const auto error = [](double thickness) {
    const double vs = std::sqrt(5e8 * thickness / 1000);
    return model_error({"", 1000, 2 * vs, vs}, thickness, WaveType::kP, 20);
  };
  EXPECT_LT(error(0.01), 1e-3);
  EXPECT_NEAR(std::log2(error(0.02) / error(0.01)), 1, 0.05);
}

}  // namespace
}  // namespace slipwave

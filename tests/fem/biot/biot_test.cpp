#include <gtest/gtest.h>
#include <omp.h>

#include <algorithm>
#include <numbers>

#include "analytic/porous_layers.hpp"
#include "fem/biot/elements.hpp"
#include "fem/biot/model.hpp"

namespace slipwave::biot {
namespace {

using std::numbers::pi;
using Type = PorousSource::Type;

const Wavelet kPulse{.type = Wavelet::Type::kGaussianDerivative, .frequency = 50};
const std::array<Complex, 1> kUnit{1};

PorousRock berea(PorousRock::Fluid fluid = {1000, 2.25e9, 1e-3}) {
  return {"berea", {2650, 36e9}, {8e9, 6e9, 0.19, 1.875e-13, (1 + 1 / 0.19) / 2}, fluid};
}

Scenario homogeneous() {
  return {{{berea()}, {{0, 400}}, {{.position = 100, .wavelet = kPulse}}}, 0, 0.15};
}

Scenario gas_layer() {
  Scenario scenario = homogeneous();
  scenario.end = 0.3;
  scenario.column.rocks.push_back(berea({100, 22e6, 1.5e-5}));
  scenario.column.layers = {{0, 250}, {1, 50}, {0, 100}};
  return scenario;
}

Table traces(const Model& model, bool exact, std::vector<double> points, int steps = 1200) {
  const Scenario& scenario = model.scenario;
  Table table{.points = std::move(points)};
  for (int n = 0; n <= steps; ++n) table.times.push_back(scenario.end * n / steps);
  Table none;
  synthesise(
      exact ? exact_response(scenario.column) : element_response(scenario.column, model.mesh),
      scenario.column.sources, exact ? reference_band(scenario, model.demand) : model.band,
      {&table}, none);
  return table;
}

/// The largest relative L2 error of any field at any one point.
double worst_error(const Scenario& scenario, const std::vector<double>& points) {
  const Model model(scenario);
  const Table found = traces(model, false, points);
  const Table exact = traces(model, true, points);
  double worst = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (int field = 0; field < kPorousFields; ++field) {
      double error = 0;
      double size = 0;
      for (std::size_t j = 0; j < exact.times.size(); ++j) {
        error += std::pow(found.at(j, i)[field] - exact.at(j, i)[field], 2);
        size += std::pow(exact.at(j, i)[field], 2);
      }
      if (const double relative = std::sqrt(error / size); !(relative <= worst)) worst = relative;
    }
  }
  std::printf("%zu elements, %d frequencies: worst error %.1e\n", model.mesh.elements(),
              model.band.frequencies.count, worst);
  return worst;
}

// Literal values in these tests come from a separate program.

TEST(Rock, ViscousCorrectionMatchesTheKelvinFunctions) {
  EXPECT_LT(std::abs(viscous_correction({0, 1}) - Complex(1.00086700, 0.04163777)), 1e-8);
  EXPECT_LT(std::abs(viscous_correction({0, 100}) - Complex(2.17576844, 1.72972621)), 1e-8);
  EXPECT_LT(std::abs(viscous_correction({0, 1e8 + 1e-2}) - viscous_correction({0, 1e8 - 1e-2})),
            1e-6);
}

TEST(Rock, BereaHasItsSpeedsAndAttenuations) {
  for (const auto& row : std::vector<std::array<double, 6>>{
           {1, 3068.730, 1.640991e-8, 4.123345, 41499.5, 0.656267},
           {50, 3068.730, 8.204942e-7, 29.13924, 829.990, 0.0928649},
           {1e3, 3068.731, 1.640087e-5, 128.8309, 41.5001, 0.0210041},
           {1e4, 3068.785, 1.555453e-4, 365.7746, 4.15642, 0.00738820},
           {1e5, 3069.624, 2.851487e-4, 584.4851, 0.470788, 0.00415985}}) {
    const auto [fast, slow] = berea().waves(row[0]);
    const std::array found{fast.velocity, fast.inverse_quality, slow.velocity, slow.inverse_quality,
                           slow.decay_length};
    for (int n = 0; n < 5; ++n) EXPECT_NEAR(found[n] / row[n + 1], 1, 3e-6) << row[0] << ' ' << n;
  }
}

TEST(Rock, AZenerFrameHasItsQualityAtItsFrequency) {
  PorousRock rock = berea({1e-3, 1, 1e-3});  // Next to no fluid.
  rock.frame.loss = {20, 50};
  EXPECT_NEAR(rock.waves(50)[0].inverse_quality, 1.0 / 20, 1e-6);
  EXPECT_NEAR(rock.waves(500)[0].inverse_quality, 2 * 10 / (1 + 100.0) / 20, 1e-6);
}

TEST(Elements, ALongWaveTravelsAtGassmannsSpeed) {
  const double saturated =
      8e9 + std::pow(1 - 8 / 36.0, 2) / (0.19 / 2.25e9 + 0.81 / 36e9 - 8e9 / 36e9 / 36e9);
  const double speed = std::sqrt((saturated + 4 * 6e9 / 3) / (0.81 * 2650 + 0.19 * 1000));
  EXPECT_NEAR(berea().waves(1e-3)[0].velocity / speed, 1, 1e-12);

  const Model model(homogeneous());
  const auto fields = element_response(model.scenario.column, model.mesh)({0, 2 * pi}, kUnit,
                                                                          std::array{200.0, 300.0});
  const double delay = std::arg(fields[0][kStress] / fields[1][kStress]) / (2 * pi);
  EXPECT_NEAR(100 / delay / speed, 1, 1e-7);
}

TEST(Exact, GivesTheHomogeneousValuesAt50Hz) {
  const auto fields = exact_response(homogeneous().column)({0, 100 * pi}, kUnit, std::array{200.0});
  EXPECT_LT(std::abs(fields[0][kSolidVelocity] / Complex(5.183685e-9, 4.908579e-9) - 1.0), 1e-6);
  EXPECT_LT(std::abs(fields[0][kPressure] / Complex(0.01303776, 0.01234548) - 1.0), 1e-6);
}

TEST(Exact, GivesThePeaksOfTheGasLayer) {
  const Table table = traces(Model(gas_layer()), true, {350, 249.9});
  EXPECT_NEAR(table.at(434, 0)[kSolidVelocity] / 8.98898e-7, 1, 1e-5);
  EXPECT_NEAR(table.at(434, 0)[kPressure] / 2.26084, 1, 1e-5);
  EXPECT_NEAR(table.at(434, 0)[kStress] / -6.44518, 1, 1e-5);
  EXPECT_NEAR(table.at(300, 1)[kFluidFlux] / 1.88703e-9, 1, 1e-5);
}

TEST(Elements, ErrAsLinearElementsOnAUniformMesh) {
  Scenario scenario = homogeneous();
  const std::array point{300.0};
  const Complex exact = exact_response(scenario.column)({0, 100 * pi}, kUnit, point)[0][0];
  for (const auto& [h, error] :
       {std::pair{2.0, 3.6e-2}, {1, 8.9e-3}, {0.5, 2.2e-3}, {0.25, 5.6e-4}}) {
    scenario.mesh = {h, h};
    const Model model(scenario);
    const Complex found =
        element_response(scenario.column, model.mesh)({0, 100 * pi}, kUnit, point)[0][0];
    EXPECT_NEAR(std::abs(found / exact - 1.0) / error, 1, 0.03);
    EXPECT_FALSE(model.warnings().empty());
  }
}

TEST(Elements, ConvergeAtSecondOrderOnTheGasLayer) {
  Scenario scenario = gas_layer();
  std::vector<double> errors;
  for (const double refinement : {1, 2, 4}) {
    scenario.mesh = {1, 0.02, 0.2, refinement};
    errors.push_back(worst_error(scenario, {100.1, 200, 249.9, 350}));
  }
  EXPECT_NEAR(errors[0], 3.4e-2, 0.05e-2);
  EXPECT_NEAR(errors[1], 6.8e-3, 0.05e-3);
  EXPECT_NEAR(errors[2], 1.7e-3, 0.05e-3);
  EXPECT_NEAR(std::log2(errors[1] / errors[2]), 2, 0.05);
}

TEST(Defaults, AreWithinOnePercentAlsoNearSourcesAndInterfaces) {
  const std::vector<double> points{0, 99.9, 100, 100.1, 200, 249.9, 250, 250.1, 299.9, 300.1, 400};
  Scenario scenario = gas_layer();
  EXPECT_TRUE(Model(scenario).warnings().empty());
  EXPECT_LT(worst_error(scenario, points), 1e-2);

  scenario.column.sources = {{Type::kForce, 250, {0.3, -1}, {.frequency = 30, .delay = 0.05}},
                             {Type::kDipole, 100, {0.81, 0.19}, kPulse}};
  scenario.column.rocks[0].frame.loss = {30, 40};
  EXPECT_LT(worst_error(scenario, points), 1e-2);

  scenario = gas_layer();
  scenario.column.rocks[1].frame.permeability = 1e-20;
  scenario.column.rocks[0].frame.permeability = 1e-10;
  EXPECT_LT(worst_error(scenario, points), 1e-2);
}

TEST(Defaults, AreWithinOnePercentWhenTheSlowWaveTravels) {
  Scenario scenario = gas_layer();
  scenario.end = 40e-6;
  scenario.column.layers = {{0, 0.02}, {1, 0.002}, {0, 0.008}};
  scenario.column.sources = {{Type::kForce, 0.01, {1, 1}, {.frequency = 3e5, .delay = 5e-6}}};
  const std::vector<double> points{0, 0.0101, 0.0199, 0.021, 0.03};
  EXPECT_LT(worst_error(scenario, points), 1e-2);
  scenario.column.rocks[0].fluid.viscosity = 0;
  EXPECT_LT(worst_error(scenario, points), 1e-2);
}

TEST(Defaults, AreWithinOnePercentForAWaveletWithKinks) {
  Scenario scenario = homogeneous();
  scenario.end = 0.04;
  scenario.column.layers = {{0, 60}};
  const Wavelet sine{.type = Wavelet::Type::kTruncatedSine, .frequency = 50};
  for (const Type type : {Type::kForce, Type::kDipole}) {
    scenario.column.sources = {{type, 10, {1, 0}, sine}};
    EXPECT_LT(worst_error(scenario, {10.1, 60}), 1e-2);
  }
}

TEST(Elements, ForcesAreReciprocal) {
  Scenario scenario = gas_layer();
  scenario.column.sources = {{Type::kForce, 249.95, {1, 0}, kPulse},
                             {Type::kForce, 250.1, {0, 1}, kPulse}};
  const Model model(scenario);
  for (const auto& response :
       {element_response(scenario.column, model.mesh), exact_response(scenario.column)}) {
    const Complex there =
        response({0, 300}, std::array<Complex, 2>{1, 0}, std::array{250.1})[0][kFluidFlux];
    const Complex back =
        response({0, 300}, std::array<Complex, 2>{0, 1}, std::array{249.95})[0][kSolidVelocity];
    EXPECT_LT(std::abs(there / back - 1.0), 1e-7);
  }
}

TEST(Synthesis, EnergyEqualsTheSourcesWorkWithoutViscosity) {
  Scenario scenario = homogeneous();
  scenario.end = 0.06;
  scenario.column.rocks[0].fluid.viscosity = 0;
  scenario.column.sources = {{Type::kForce, 200, {1, 0.5}, kPulse}};
  const Model model(scenario);
  Table source{.points = {200}};
  for (int n = 0; n <= 600; ++n) source.times.push_back(n * 1e-4);
  Table profiles{{0.05, 0.06}, model.mesh.midpoints()};
  synthesise(element_response(scenario.column, model.mesh), scenario.column.sources, model.band,
             {&source}, profiles);
  double work = 0;
  for (int n = 0; n <= 600; ++n) {
    work += 1e-4 * kPulse(source.times[n]) * (source.at(n, 0)[0] + 0.5 * source.at(n, 0)[1]);
  }
  EXPECT_NEAR(model.energy(profiles, 0) / work, 1, 1e-3);
  EXPECT_NEAR(model.energy(profiles, 1) / work, 1, 1e-3);
}

TEST(Synthesis, ALossyFrameIsCausal) {
  Scenario scenario = homogeneous();
  scenario.column.rocks[0].frame.loss = {10, 50};
  scenario.column.sources[0].wavelet.delay = 0.02;
  const Model model(scenario);
  // Summed over real frequencies, so that no damping could hide a precursor.
  const Spectra spectra =
      real_spectra(exact_response(scenario.column), scenario.column.sources, model.band, {300});
  const auto stress = [&](double t) {
    Complex sum = 0;
    for (std::size_t k = 0; k < spectra.values.size(); ++k) {
      sum += spectra.values[k][kStress] * std::polar(1.0, 2 * pi * spectra.frequencies[k] * t);
    }
    return 2 * sum.real() / model.band.frequencies.period;
  };
  const Table table = traces(model, false, {300}, 150);
  double peak = 0;
  for (const auto& fields : table.values) peak = std::max(peak, std::abs(fields[kStress]));
  for (int n = 0; n <= 150; ++n) {
    EXPECT_NEAR(stress(table.times[n]), n < 70 ? 0 : table.at(n, 0)[kStress],
                (n < 70 ? 1e-5 : 5e-3) * peak);
  }
}

TEST(Synthesis, IsTheSameOnAnyNumberOfThreads) {
  Scenario scenario = gas_layer();
  scenario.mesh.refinement = 0.2;
  const Model model(scenario);
  const auto run = [&](int threads) {
    omp_set_num_threads(threads);
    Table history{{0.05, 0.1}, {200, 350}};
    Table profiles{{0.05, 0.1}, model.mesh.midpoints()};
    synthesise(element_response(scenario.column, model.mesh), scenario.column.sources, model.band,
               {&history}, profiles);
    return std::pair(history.values, profiles.values);
  };
  EXPECT_EQ(run(3), run(1));
}

}  // namespace
}  // namespace slipwave::biot

// Values from a separate program, which is good to 1e-5 of the peak.

#include <gtest/gtest.h>

#include <algorithm>

#include "fixtures.hpp"

namespace slipwave {
namespace {

struct Reference {
  Vec2 position;
  double time;
  State state;
};

void expect_agreement(const ExactField& field, const std::vector<Reference>& references) {
  std::vector<Vec2> points;
  double velocity = 0;
  double stress = 0;
  for (const auto& [position, time, u] : references) {
    points.push_back(position);
    velocity = std::max({velocity, std::abs(u[kVx]), std::abs(u[kVy])});
    stress = std::max({stress, std::abs(u[kSxx]), std::abs(u[kSxy]), std::abs(u[kSyy])});
  }
  const auto tracker = field.track(points);
  std::vector<State> states(points.size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    tracker(references[i].time, states);
    const State snapshot = state_at(field, points[i], references[i].time);
    for (int f = 0; f < kFields; ++f) {
      const double tolerance = 1e-5 * (f < kSxx ? velocity : stress);
      EXPECT_NEAR(states[i][f], references[i].state[f], tolerance) << i << kFieldNames[f];
      EXPECT_NEAR(snapshot[f], references[i].state[f], tolerance) << i << kFieldNames[f];
    }
  }
}

Wavelet sine(double frequency, int smoothness) {
  return {.type = Wavelet::Type::kTruncatedSine, .frequency = frequency, .smoothness = smoothness};
}

ExactField small_circle(const Material& inside, const ContactLaw& contact = {}) {
  return exact_circle({121.3, 119.1}, 30, {{inside, kPlexiglass}, contact},
                      {{.origin = {88, 0}, .wavelet = sine(50, 6)}}, {{120, 120}, 170, 0, 0.028});
}

PlaneWave papers_wave(double angle) {
  return {.direction = direction(angle), .amplitude = -2e-3 / 2800, .wavelet = sine(49.9, 2)};
}

TEST(Reference, CircleWithSpringsAndMass) {
  expect_agreement(
      small_circle(kAluminium, law({1e9, 1000}, {2e8, 1000})),
      {{{85, 119}, 0.0128333, {-2.371466, -0.005813608, 1742645, -11817.85, 1259785}},
       {{100, 130}, 0.0256667, {0.2128924, -0.09330063, 885573.7, 57486.41, 792279.9}},
       {{121, 119}, 0.0233333, {0.04077615, 0.001768846, 5098708, -20176.46, 104518.2}},
       {{140, 100}, 0.0245, {-0.273292, 0.446558, 1561801, -707454.4, 8646.315}}});
}

TEST(Reference, CircleWithViscosity) {
  expect_agreement(
      small_circle(kAluminium, law({1e8, 0, 1e6}, {1e8, 0, 1e6})),
      {{{85, 119}, 0.0151667, {-1.081301, -0.002943788, -924009, -5093.202, -497594.6}},
       {{100, 130}, 0.0245, {0.1157872, -0.03823834, 323572.1, -133570, -159725.6}},
       {{121, 119}, 0.0233333, {0.1279924, 0.001078068, 883161.1, 157.846, -1002497}},
       {{140, 100}, 0.0233333, {-0.1328217, 0.1840634, 992603.9, -300155.6, -264174.8}}});
}

TEST(Reference, CircleOfWater) {
  expect_agreement(small_circle(kWater),
                   {{{85, 119}, 0.0128333, {-1.270457, -0.002548513, 5483083, -3673.809, 2595822}},
                    {{100, 130}, 0.0186667, {-1.768549, 0.451166, 2687194, 0, 2687194}},
                    {{121, 119}, 0.0268333, {2.409654, 0.005614172, -3725731, 0, -3725731}},
                    {{140, 100}, 0.028, {0.03263583, 0.2184415, -349375.8, 0, -349375.8}}});
}

TEST(Reference, Hole) {
  expect_agreement(
      small_circle(Material::vacuum()),
      {{{85, 119}, 0.0151667, {-1.390412, -0.005541355, -1814165, -9850.828, -958673.4}},
       {{95, 140}, 0.0105, {1.962141, -0.4847665, -1542697, -943910.3, -145138.4}},
       {{121, 155}, 0.028, {-1.112772, 0.5434098, 1598073, 758253.8, -931630.7}}});
}

TEST(Reference, Moment) {
  const PointSource source{.position = {0.3, 0.1},
                           .moment = {1, 0.5, -2},
                           .wavelet = {.frequency = 40, .delay = 0.0375}};
  expect_agreement(
      exact_full_space(kPlexiglass, {}, {source}, {{}, 150, 0, 0.1}),
      {{{40, 10}, 0.0625, {-2.657051e-10, -4.49222e-10, 0.0004505674, 0.001064991, -0.0007885725}},
       {{-20, 55},
        0.0791667,
        {3.338938e-10, 4.453193e-10, 0.00115233, 0.0002161913, -0.001213781}}});
}

TEST(Reference, LinePastTheCriticalAngle) {
  const PlaneWave wave{WaveType::kSV, direction(-50), {60, 150}, 1, sine(30, 6)};
  const Junction junction{{kAluminium, kPlexiglass}, law({1e9}, {1e9})};
  expect_agreement(
      exact_line({0, 90}, unit({-20, 200}), junction, {wave}, {{100, 100}, 150, 0, 0.07}),
      {{{90, 120}, 0.0408333, {1.067679, 1.002127, -2199600, 338977.4, 2542332}},
       {{100, 95}, 0.0641667, {0.0733706, -0.7956329, 275215.7, 3862695, 2515540}},
       {{110, 80}, 0.07, {0.006518725, -0.5013585, -371058.5, 4881110, -640349.3}}});
}

TEST(Reference, PapersTest1) {
  const Junction junction{{kPlexiglass, kPlexiglass},
                          law({1e9, 2000}, {1e7, 1000}, ContactForm::kOneSided)};
  expect_agreement(
      exact_line({168, 17}, unit({-236, 73}), junction, {papers_wave(40)},
                 {{200, 200}, 290, 0.1, 0.15}),
      {{{150, 26}, 0.1, {-1.84774e-09, -4.202169e-09, -0.002683609, -0.001341087, 0.01128228}},
       {{200, 26}, 0.10625, {8.598733e-10, 4.596653e-09, -0.003062663, -0.0071272, -0.005676257}},
       {{260, 26}, 0.13125, {4.587614e-08, -3.316552e-07, -0.1529386, 0.5425484, 0.1454596}},
       {{190, 162}, 0.1020833, {6.906387e-07, 6.051978e-07, -2.462614, -0.7426792, -2.22841}}});
}

TEST(Reference, PapersTest2) {
  const Junction junction{{kPlexiglass, kPlexiglass},
                          law({1e9, 1000}, {1e9, 1000}, ContactForm::kOneSided)};
  expect_agreement(
      exact_circle({330.5, 300}, 100, junction, {papers_wave(0)}, {{300, 300}, 430, 0.08, 0.2}),
      {{{200, 300}, 0.085, {9.238654e-07, 0, -3.104188, 0, -1.552094}},
       {{260, 330}, 0.115, {5.199909e-08, 6.644539e-08, -0.1751856, -0.1031036, -0.02217364}},
       {{330, 300}, 0.125, {-7.240073e-07, 0, 2.432665, 0, 1.21774}},
       {{380, 240}, 0.2, {4.351371e-08, 1.903987e-07, 0.3416127, 0.07645748, 0.6329087}}});
}

}  // namespace
}  // namespace slipwave

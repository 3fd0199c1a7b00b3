// The solutions in space and time, against the equations that they must satisfy.

#include <gtest/gtest.h>

#include <numbers>

#include "fixtures.hpp"

namespace slipwave {
namespace {

const Wavelet kRicker{.frequency = 50};
const Window kWindow{.radius = 100, .start = -0.05, .end = 0.03};
constexpr double kRadius = 20;

/// The fourth-order central difference of `f` at 0.
template <class Function>
double slope(Function f, double h) {
  return (8 * (f(h) - f(-h)) - (f(2 * h) - f(-2 * h))) / (12 * h);
}

/// `speed` is the size of the velocity, against which the residuals are measured.
void expect_wave_equation(const ExactField& field, const Material& medium, Vec2 x, double time,
                          double speed) {
  constexpr double kStep = 0.05;
  std::vector<Vec2> points;
  for (const Vec2 axis : {Vec2{1, 0}, Vec2{0, 1}}) {
    for (int n = -2; n <= 2; ++n) points.push_back(x + n * kStep * axis);
  }
  const auto samples = field.snapshot(points, time);
  const auto tracker = field.track({&x, 1});
  State dx, dy, dt;
  for (int f = 0; f < kFields; ++f) {
    dx[f] = slope([&](double n) { return samples[2 + std::lround(n)].state[f]; }, 1) / kStep;
    dy[f] = slope([&](double n) { return samples[7 + std::lround(n)].state[f]; }, 1) / kStep;
    dt[f] = slope(
        [&](double shift) {
          State u;
          tracker(time + shift, {&u, 1});
          return u[f];
        },
        3e-5);
  }
  const double acceleration = 1e-5 * speed * kOmega;
  const double strain_rate = acceleration / medium.slowest_speed();
  const double stress_rate = acceleration * medium.impedance();
  const double div = dx[kVx] + dy[kVy];
  EXPECT_GT(norm(velocity(dt)), 100 * acceleration);
  EXPECT_NEAR(dt[kVx], (dx[kSxx] + dy[kSxy]) / medium.density, acceleration);
  EXPECT_NEAR(dt[kVy], (dx[kSxy] + dy[kSyy]) / medium.density, acceleration);
  EXPECT_NEAR(dt[kSxx], medium.lambda() * div + 2 * medium.mu() * dx[kVx], stress_rate);
  EXPECT_NEAR(dt[kSyy], medium.lambda() * div + 2 * medium.mu() * dy[kVy], stress_rate);
  EXPECT_NEAR(dt[kSxy], medium.mu() * (dx[kVy] + dy[kVx]), stress_rate);
  EXPECT_NEAR(samples[2].div, div, strain_rate);
  EXPECT_NEAR(samples[2].curl, dx[kVy] - dy[kVx], strain_rate);
}

void expect_contact_conditions(const ExactField& field, const Junction& junction, Vec2 x,
                               Vec2 normal, double time) {
  const auto tracker = field.track(std::array{x - 1e-7 * normal, x});
  const auto& [sides, contact] = junction;
  const double stress = 1e-5 * sides[1].impedance();
  for (const Direction d : {kNormal, kTangential}) {
    const Vec2 e = d == kNormal ? normal : left_of(normal);
    // w0 f0 + w1 f1 of the velocity or the traction, as a function of a shift in time.
    const auto mix = [&](bool of_velocity, double w0, double w1) {
      return [=](double shift) {
        std::array<State, 2> u;
        tracker(time + shift, u);
        return of_velocity ? dot(e, w0 * velocity(u[0]) + w1 * velocity(u[1]))
                           : dot(e, w0 * traction(u[0], normal) + w1 * traction(u[1], normal));
      };
    };
    const auto velocity_jump = mix(true, -1, 1);
    const double traction_jump = mix(false, -1, 1)(0);
    if (!sides[0].is_solid() || !sides[1].is_solid()) {
      EXPECT_NEAR(traction_jump, 0, stress);
      if (d == kNormal && !sides[0].is_vacuum()) {
        EXPECT_NEAR(velocity_jump(0), 0, 1e-5);
      }
      continue;
    }
    const double w1 = contact.form == ContactForm::kSymmetric ? 0.5 : 0;
    const auto [stiffness, mass, viscosity] = contact.directions[d];
    EXPECT_NEAR(traction_jump, mass * slope(mix(true, 1 - w1, w1), 3e-5), stress);
    if (std::isinf(stiffness)) {
      EXPECT_NEAR(velocity_jump(0), 0, 1e-5);
    } else {
      EXPECT_NEAR(stiffness * velocity_jump(0) + viscosity * slope(velocity_jump, 3e-5),
                  slope(mix(false, 1 - w1, w1), 3e-5), kOmega * stress);
    }
  }
}

const std::vector<Junction> kJunctions{
    {{kAluminium, kPlexiglass}},
    {{kAluminium, kPlexiglass}, law({1e9, 2000, 1e6}, {1e8, 500, 1e5})},
    {{kPlexiglass, kAluminium}, law({1e9, 1000}, {1e9, 1000}, ContactForm::kOneSided)},
    {{kPlexiglass, kPlexiglass}, law({}, {0})},
    {{kAluminium, kPlexiglass}, law({1e6, 1e4}, {kInfinity, 1e3})},
    {{kWater, kPlexiglass}},
    {{kAluminium, kWater}},
    {{kOil, kWater}},
    {{Material::vacuum(), kPlexiglass}},
    {{Material::vacuum(), kWater}}};

/// Calls `check` with each junction and each wave that can meet it.
template <class Check>
void for_all_cases(Check check) {
  for (std::size_t j = 0; j < kJunctions.size(); ++j) {
    for (const WaveType type : {WaveType::kP, WaveType::kSV}) {
      const PlaneWave wave{.wave = type, .direction = direction(-40), .wavelet = kRicker};
      if (wave.speed(kJunctions[j].sides[1]) == 0) continue;
      SCOPED_TRACE(testing::Message() << "junction " << j << (type == WaveType::kP ? " P" : " SV"));
      check(kJunctions[j], wave);
    }
  }
}

void expect_solution_around(const ExactField& field, const Junction& junction, Vec2 x,
                            Vec2 normal) {
  for (const double time : {-0.004, 0.003}) {
    expect_contact_conditions(field, junction, x, normal, time);
  }
  expect_wave_equation(field, junction.sides[1], x + 3 * normal, 0.002, 1);
  if (junction.sides[0].is_vacuum()) {
    EXPECT_EQ(state_at(field, x - 3 * normal, 0), State{});
  } else {
    expect_wave_equation(field, junction.sides[0], x - 3 * normal, 0.002, 1);
  }
}

TEST(Line, SatisfiesTheWaveEquationAndTheContactConditions) {
  const Vec2 normal = direction(100);
  for_all_cases([&](const Junction& junction, const PlaneWave& wave) {
    const ExactField field = exact_line({1, 2}, normal, junction, {wave}, kWindow);
    expect_solution_around(field, junction, Vec2{1, 2} + 2 * left_of(normal), normal);
  });
}

TEST(Circle, SatisfiesTheWaveEquationAndTheContactConditions) {
  const Vec2 normal = direction(100);
  for_all_cases([&](const Junction& junction, const PlaneWave& wave) {
    const ExactField field = exact_circle({4, -18}, kRadius, junction, {wave}, kWindow);
    expect_solution_around(field, junction, Vec2{4, -18} + kRadius * normal, normal);
  });
}

void expect_same(const State& a, const State& b, double speed, double tolerance) {
  for (int f = 0; f < kFields; ++f) {
    EXPECT_NEAR(a[f], b[f], tolerance * speed * (f < kSxx ? 1 : kPlexiglass.impedance()))
        << kFieldNames[f];
  }
}

TEST(Line, IsTheSameFromEitherSide) {
  const PlaneWave wave{.wave = WaveType::kSV, .direction = direction(-70), .wavelet = kRicker};
  const ContactLaw contact = law({1e9, 2000}, {1e8, 500});
  const auto one = exact_line({}, {0, 1}, {{kAluminium, kPlexiglass}, contact}, {wave}, kWindow);
  const auto other = exact_line({}, {0, -1}, {{kPlexiglass, kAluminium}, contact}, {wave}, kWindow);
  for (const Vec2 x : {Vec2{3, 5}, Vec2{-2, -7}}) {
    expect_same(state_at(one, x, 0.004), state_at(other, x, 0.004), 1, 1e-9);
  }
}

TEST(Solutions, DoNotDependOnTheWindow) {
  // The tails past a critical angle, and a ringing contact, would show any wrap-around.
  const Wavelet sine{.type = Wavelet::Type::kTruncatedSine, .frequency = 50, .smoothness = 6};
  const PlaneWave wave{.wave = WaveType::kSV, .direction = direction(-40), .wavelet = sine};
  const PlaneWave steep{.direction = direction(-85), .wavelet = sine};
  const Junction junction{{kAluminium, kPlexiglass}, law({1e8, 1e4}, {1e6})};
  const Window wide{.radius = 150, .start = -0.1, .end = 0.08};
  const Window long_run{.radius = 100, .start = 0, .end = 2};
  const auto line = [&](const PlaneWave& incident, const Window& window) {
    return exact_line({}, {0, 1}, junction, {incident}, window);
  };
  const std::array pairs{std::pair{line(wave, kWindow), line(wave, wide)},
                         std::pair{line(steep, kWindow), line(steep, long_run)},
                         std::pair{exact_circle({}, kRadius, junction, {wave}, kWindow),
                                   exact_circle({}, kRadius, junction, {wave}, wide)}};
  for (const auto& [narrow, broad] : pairs) {
    for (const Vec2 x : {Vec2{3, 25}, Vec2{-2, -7}, Vec2{20, -30}}) {
      for (const double t : {0.01, 0.03}) {
        expect_same(state_at(narrow, x, t), state_at(broad, x, t), 1, 1e-6);
      }
    }
  }
  EXPECT_THROW(state_at(pairs[0].first, {}, 0.04), std::out_of_range);
  EXPECT_THROW(state_at(pairs[0].first, {101, 0}, 0), std::out_of_range);
}

TEST(Solutions, AWeldInOneMaterialLeavesThePlaneWave) {
  const Junction weld{{kPlexiglass, kPlexiglass}};
  std::vector<Vec2> points;  // The centre is among them.
  for (int n = -15; n <= 15; ++n) points.push_back(2.1 * n * direction(70.0 * n));
  for (const Wavelet& wavelet :
       {kRicker,
        Wavelet{.type = Wavelet::Type::kTruncatedSine, .frequency = 50, .smoothness = 6}}) {
    const std::vector<PlaneWave> waves{{WaveType::kP, direction(20), {}, 0.5, wavelet},
                                       {WaveType::kSV, direction(-60), {3, 1}, 0.5, wavelet}};
    const auto alone = exact_full_space(kPlexiglass, waves, {}, kWindow);
    for (const ExactField& field : {exact_circle({}, kRadius, weld, waves, kWindow),
                                    exact_line({}, {0, 1}, weld, waves, kWindow)}) {
      const auto tracker = field.track(points);
      std::vector<State> states(points.size());
      for (const double t : {-0.04, 0.001, 0.012, 0.03}) {
        tracker(t, states);
        const auto samples = field.snapshot(points, t);
        for (std::size_t i = 0; i < points.size(); ++i) {
          expect_same(samples[i].state, state_at(alone, points[i], t), 1, 1e-6);
          expect_same(states[i], state_at(alone, points[i], t), 1, 1e-6);
        }
      }
    }
  }
}

TEST(Solutions, PointsOnTheCurveBelongToSideOne) {
  const Junction hole{{Material::vacuum(), kPlexiglass}};
  const PlaneWave wave{.direction = {0, -1}, .wavelet = kRicker};
  for (const ExactField& field : {exact_circle({0, -kRadius}, kRadius, hole, {wave}, kWindow),
                                  exact_line({}, {0, 1}, hole, {wave}, kWindow)}) {
    EXPECT_LT(state_at(field, {0, -kOnCurve / 2}, 0)[kVy], -1);
    EXPECT_EQ(state_at(field, {0, -kOnCurve * 2}, 0), State{});
  }
}

TEST(PointSource, SatisfiesTheWaveEquationAndIsFiniteOnItself) {
  const PointSource source{{1, 2}, {3e8, -2e8}, {1e9, 5e8, -2e9}, kRicker};
  for (const Material& medium : {kPlexiglass, kWater}) {
    const ExactField field = exact_full_space(medium, {}, {source}, kWindow);
    const double speed = norm(velocity(state_at(field, {12, -9}, 0.009)));
    expect_wave_equation(field, medium, {12, -9}, 0.009, 10 * speed);
    EXPECT_EQ(state_at(field, source.position, 0), State{});
  }
}

TEST(PointSource, AMomentIsAPairOfOpposedForces) {
  constexpr double kArm = 1e-2;
  const Vec2 force{0.6, 0.8};
  const PointSource moment{.moment = {0.36, 0.48, 0.64}, .wavelet = kRicker};
  const std::vector<PointSource> pair{{kArm / 2 * force, force / kArm, {}, kRicker},
                                      {-kArm / 2 * force, -force / kArm, {}, kRicker}};
  const State expected =
      state_at(exact_full_space(kPlexiglass, {}, {moment}, kWindow), {9, 20}, 0.01);
  expect_same(state_at(exact_full_space(kPlexiglass, {}, pair, kWindow), {9, 20}, 0.01), expected,
              norm(velocity(expected)), 1e-5);
}

TEST(PointSource, AnExplosionInAFluidFollowsTheGreensFunctionInTime) {
  // stress = -1 / (2 pi c^2) times the integral over u > 0 of w''(t - r cosh(u) / c)
  const auto curvature = [](double t) {
    const double a = kOmega * kOmega * t * t / 4;
    return kOmega * kOmega / 2 * (-3 + 12 * a - 4 * a * a) * std::exp(-a);
  };
  const auto field =
      exact_full_space(kWater, {}, {{.moment = {1, 0, 1}, .wavelet = kRicker}}, kWindow);
  for (const double r : {0.01, 1.0, 30.0}) {
    const double time = r / kWater.vp + 1e-3;
    double integral = 0;
    for (int n = 0; n < 3000; ++n) {
      integral += 0.005 * curvature(time - r * std::cosh(0.005 * (n + 0.5)) / kWater.vp);
    }
    const double expected = -integral / (2 * std::numbers::pi * kWater.vp * kWater.vp);
    EXPECT_NEAR(state_at(field, r * direction(33), time)[kSxx], expected,
                1e-6 * std::abs(expected));
  }
}

}  // namespace
}  // namespace slipwave

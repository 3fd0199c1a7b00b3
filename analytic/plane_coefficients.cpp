#include "analytic/plane_coefficients.hpp"

#include "analytic/contact_conditions.hpp"

namespace slipwave {
namespace {

/// `wave` on the parallel line that lies `distance` further along `normal`.
InterfaceValues values_on_line(const HarmonicWave& wave, Vec2 normal, Complex s = 0,
                               double distance = 0) {
  const auto& u = wave.state;
  const Complex phase =
      std::exp(-s * distance * (wave.slowness[0] * normal.x + wave.slowness[1] * normal.y));
  const Complex tx = u[kSxx] * normal.x + u[kSxy] * normal.y;
  const Complex ty = u[kSxy] * normal.x + u[kSyy] * normal.y;
  InterfaceValues values;
  for (const Direction d : {kNormal, kTangential}) {
    const Vec2 e = d == kNormal ? normal : left_of(normal);
    values.velocity[d] = phase * (u[kVx] * e.x + u[kVy] * e.y);
    values.traction[d] = phase * (tx * e.x + ty * e.y);
  }
  return values;
}

/// The mismatches of the waves that leave into side 0, then of those that leave into side 1.
template <class Mismatch>
std::vector<std::vector<Complex>> leaving_mismatches(const std::array<Material, 2>& sides,
                                                     Vec2 along, Vec2 normal,
                                                     Mismatch mismatch_of) {
  std::vector<std::vector<Complex>> columns;
  for (const int side : {0, 1}) {
    for (int wave = 0; wave < wave_count(sides[side]); ++wave) {
      columns.push_back(
          mismatch_of(side, leaving_wave(sides[side], wave, along, side == 0 ? -normal : normal)));
    }
  }
  return columns;
}

Coefficients by_side(const std::array<Material, 2>& sides, const std::vector<Complex>& amplitudes) {
  Coefficients coefficients{};
  auto next = amplitudes.begin();
  for (const int side : {0, 1}) {
    for (int wave = 0; wave < wave_count(sides[side]); ++wave) coefficients[side][wave] = *next++;
  }
  return coefficients;
}

}  // namespace

HarmonicWave leaving_wave(const Material& medium, int wave, Vec2 along, Vec2 away) {
  const double speed = wave_speed(medium, wave);
  const double square = 1 / (speed * speed) - dot(along, along);
  const Complex across = square >= 0 ? Complex(std::sqrt(square)) : Complex(0, -std::sqrt(-square));
  const Complex px = along.x + across * away.x;
  const Complex py = along.y + across * away.y;
  const Complex vx = speed * (wave == 0 ? px : -py);
  const Complex vy = speed * (wave == 0 ? py : px);
  const Complex pressure = medium.lambda() * (px * vx + py * vy);
  const double mu = medium.mu();
  return {{px, py},
          {vx, vy, -pressure - 2 * mu * px * vx, -mu * (px * vy + py * vx),
           -pressure - 2 * mu * py * vy}};
}

Incidence::Incidence(const std::array<Material, 2>& sides, Vec2 normal, WaveType wave,
                     Vec2 direction)
    : side(dot(direction, normal) < 0 ? 1 : 0) {
  const int kind = wave == WaveType::kP ? 0 : 1;
  along = (direction - dot(direction, normal) * normal) / wave_speed(sides[side], kind);
  incident = leaving_wave(sides[side], kind, along, side == 0 ? normal : -normal);
}

Coefficients contact_coefficients(const Junction& junction, Vec2 normal, WaveType wave,
                                  Vec2 direction, double omega) {
  const Incidence incidence(junction.sides, normal, wave, direction);
  const auto mismatch_of = [&](int side, const HarmonicWave& harmonic) {
    return mismatch(junction, {0, omega}, side, values_on_line(harmonic, normal));
  };
  return by_side(junction.sides,
                 cancel(leaving_mismatches(junction.sides, incidence.along, normal, mismatch_of),
                        mismatch_of(incidence.side, incidence.incident)));
}

Coefficients layer_coefficients(const std::array<Material, 2>& sides, const Material& layer,
                                double thickness, Vec2 normal, WaveType wave, Vec2 direction,
                                double omega) {
  const Complex s(0, omega);
  const Incidence incidence(sides, normal, wave, direction);
  const Junction lower{{sides[0], layer}};
  const Junction upper{{layer, sides[1]}};
  // The conditions of both faces, for a wave with these values on them.
  const auto on_faces = [&](int lower_side, const InterfaceValues& on_lower, int upper_side,
                            const InterfaceValues& on_upper) {
    std::vector<Complex> rows = mismatch(lower, s, lower_side, on_lower);
    for (const Complex row : mismatch(upper, s, upper_side, on_upper)) rows.push_back(row);
    return rows;
  };
  const auto outer_mismatch = [&](int side, const HarmonicWave& harmonic) {
    const InterfaceValues values = values_on_line(harmonic, normal);
    return side == 0 ? on_faces(0, values, 1, {}) : on_faces(0, {}, 1, values);
  };

  auto columns = leaving_mismatches(sides, incidence.along, normal, outer_mismatch);
  for (int kind = 0; kind < wave_count(layer); ++kind) {
    const HarmonicWave up = leaving_wave(layer, kind, incidence.along, normal);
    const HarmonicWave down = leaving_wave(layer, kind, incidence.along, -normal);
    columns.push_back(
        on_faces(1, values_on_line(up, normal), 0, values_on_line(up, normal, s, thickness)));
    columns.push_back(
        on_faces(1, values_on_line(down, normal, s, -thickness), 0, values_on_line(down, normal)));
  }
  return by_side(sides, cancel(columns, outer_mismatch(incidence.side, incidence.incident)));
}

}  // namespace slipwave

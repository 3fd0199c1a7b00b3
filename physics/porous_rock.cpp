#include "physics/porous_rock.hpp"

#include <cmath>
#include <numbers>

namespace slipwave {
namespace {

using std::numbers::pi;

double bulk_density(const PorousRock& rock) {
  return std::lerp(rock.grain.density, rock.fluid.density, rock.frame.porosity);
}

double flow_density(const PorousRock& rock) {
  return rock.frame.tortuosity * rock.fluid.density / rock.frame.porosity;
}

/// Gassmann's moduli, for a frame whose moduli are `stiffening` times those at rest.
template <class Number>
std::array<Number, 3> saturated_moduli(const PorousRock& rock, Number stiffening) {
  const auto& frame = rock.frame;
  const Number alpha = 1.0 - stiffening * frame.bulk_modulus / rock.grain.bulk_modulus;
  const Number m = 1.0 / ((alpha - frame.porosity) / rock.grain.bulk_modulus +
                          frame.porosity / rock.fluid.bulk_modulus);
  return {stiffening * (frame.bulk_modulus + 4 * frame.shear_modulus / 3) + alpha * alpha * m,
          alpha * m, m};
}

}  // namespace

Complex viscous_correction(Complex y) {
  const double theta = std::sqrt(std::abs(y));
  if (theta > 1e4) return std::sqrt(y) / 4.0 + 3.0 / 8 + 15.0 / 32 / std::sqrt(y);
  // 1 + y / 4 / (6 + y / (8 + ...)), which unlike the Kelvin functions cannot overflow.
  Complex tail = 0;
  for (int level = 20 + static_cast<int>(theta); level >= 0; --level) {
    tail = y * reciprocal(6.0 + 2 * level + tail);
  }
  return 1.0 + tail / 4.0;
}

Complex PorousRock::Loss::stiffening(Complex s) const {
  const Complex x = s / (2 * pi * frequency);
  const double root = std::sqrt(highest_stiffening());
  return (1.0 + x * root) / (1.0 + x / root);
}

double PorousRock::Loss::highest_stiffening() const {
  return std::pow((std::hypot(quality, 1) + 1) / quality, 2);
}

PorousMatrix PorousRock::inertia(Complex s) const {
  Complex drag = fluid.viscosity / frame.permeability;
  if (frequency_correction && fluid.viscosity > 0) {
    const double radius_squared = 4 * frame.kozeny_constant * frame.permeability / frame.porosity;
    drag *= viscous_correction(s * radius_squared * fluid.density / fluid.viscosity);
  }
  return {bulk_density(*this), fluid.density, flow_density(*this) + drag / s};
}

PorousMatrix PorousRock::stiffness(Complex s) const {
  const auto [h, b, m] =
      saturated_moduli<Complex>(*this, frame.loss ? frame.loss->stiffening(s) : 1);
  return {h, b, m};
}

std::array<Complex, 2> PorousRock::slownesses(Complex s) const {
  // det(A - slowness^2 E) = 0, solved without cancellation: the roots may lie decades apart.
  const PorousMatrix a = inertia(s);
  const PorousMatrix e = stiffness(s);
  const Complex sum = e.solid * a.fluid + e.fluid * a.solid - 2.0 * e.coupling * a.coupling;
  const Complex q =
      sum * (1.0 + std::sqrt(1.0 - 4.0 * (e.determinant() / sum) * (a.determinant() / sum))) / 2.0;
  return {std::sqrt(a.determinant() / q), std::sqrt(q / e.determinant())};
}

std::array<PorousWave, 2> PorousRock::waves(double frequency) const {
  const double omega = 2 * pi * frequency;
  const auto wave = [&](Complex slowness) {
    const Complex square = slowness * slowness;
    return PorousWave{1 / slowness.real(), std::abs(square.imag()) / square.real(),
                      1 / (omega * std::abs(slowness.imag())), omega * std::abs(slowness)};
  };
  const auto [fast, slow] = slownesses({0, omega});
  return {wave(fast), wave(slow)};
}

double PorousRock::critical_frequency() const {
  return fluid.viscosity / (2 * pi * frame.permeability * flow_density(*this));
}

double PorousRock::energy_density(const std::array<double, kPorousFields>& fields) const {
  const auto [v, q, p, stress] = fields;
  const auto [h, b, m] = saturated_moduli(*this, 1.0);
  const double kinetic =
      bulk_density(*this) * v * v + 2 * fluid.density * v * q + flow_density(*this) * q * q;
  return (kinetic + (m * stress * stress + 2 * b * stress * p + h * p * p) / (h * m - b * b)) / 2;
}

}  // namespace slipwave

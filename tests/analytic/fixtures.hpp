#pragma once

#include <numbers>

#include "analytic/solutions.hpp"

namespace slipwave {

inline constexpr double kOmega = 2 * std::numbers::pi * 50;
inline const Material kPlexiglass{"plexiglass", 1200, 2800, 1400};
inline const Material kAluminium{"aluminium", 2600, 6400, 3200};
inline const Material kWater{"water", 1000, 1500, 0};
inline const Material kOil{"oil", 900, 1300, 0};

inline ContactLaw law(SpringMass normal, SpringMass tangential,
                      ContactForm form = ContactForm::kSymmetric) {
  return {{normal, tangential}, form};
}

inline State state_at(const ExactField& field, Vec2 x, double time) {
  return field.snapshot({&x, 1}, time)[0].state;
}

}  // namespace slipwave

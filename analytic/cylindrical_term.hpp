#pragma once

#include "analytic/cylindrical_waves.hpp"
#include "analytic/superposition.hpp"

namespace slipwave {

/// `waves` in space and time, for sites on their side of the circle.
std::shared_ptr<const Term> cylindrical_term(CylindricalWaves waves);

}  // namespace slipwave

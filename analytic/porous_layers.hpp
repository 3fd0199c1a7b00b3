#pragma once

#include "physics/porous_column.hpp"

namespace slipwave {

/// The exact solution of Biot's equations in `column`.
PorousResponse exact_response(const PorousColumn& column);

}  // namespace slipwave

#pragma once

#include "fem/biot/mesh.hpp"

namespace slipwave::biot {

/// Biot's equations by linear finite elements for u and w, with absorbing ends. Both arguments must
/// outlive the result, which throws RunError if the matrix is singular.
PorousResponse element_response(const PorousColumn& column, const Mesh& mesh);

/// What one call of that response holds, per node.
inline constexpr double kSolveBytesPerNode = 2 * (10 + 2) * sizeof(Complex);

}  // namespace slipwave::biot

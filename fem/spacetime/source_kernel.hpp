#pragma once

#include <vector>

#include "fem/spacetime/model.hpp"

namespace slipwave::spacetime {

/// The integral of the kernel over one element, times each corner's phi.
struct KernelShare {
  int element = 0;
  Eigen::Vector4d corners;
};

/// The smooth stand-in for a delta function at `place`, which itself would excite mostly
/// grid-scale modes.
///
/// It is a Gaussian as wide as an element, times the quadratic that makes its integral 1 and its
/// first and second moments 0. Far from surfaces that is (5/2 - r^2/2a^2) exp(-r^2/2a^2). It stays
/// within the source's region, and next to a surface the quadratic keeps it centred on the source.
std::vector<KernelShare> source_kernel(const Model& model, const Place& place);

}  // namespace slipwave::spacetime

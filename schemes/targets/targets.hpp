#pragma once

#include "schemes/scheme.hpp"

namespace slipwave {

struct BlockSteps {
  BlockStep<double> in_double;
  BlockStep<float> in_single;
};

// The same source, compiled for each instruction set.
BlockSteps baseline_steps(Scheme scheme, bool fluid);
BlockSteps avx2_steps(Scheme scheme, bool fluid);
BlockSteps avx512_steps(Scheme scheme, bool fluid);

}  // namespace slipwave

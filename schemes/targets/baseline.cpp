#include "schemes/march.hpp"
#include "schemes/targets/targets.hpp"

namespace slipwave {

BlockSteps baseline_steps(Scheme scheme, bool fluid) {
  return {block_step<Doubles>(scheme, fluid), block_step<Floats>(scheme, fluid)};
}

}  // namespace slipwave

#if defined(__x86_64__)

#include "schemes/march.hpp"
#include "schemes/targets/targets.hpp"

namespace slipwave {

BlockSteps avx2_steps(Scheme scheme, bool fluid) {
  return {block_step<Doubles>(scheme, fluid), block_step<Floats>(scheme, fluid)};
}

}  // namespace slipwave

#endif

#pragma once

#include "fem/spacetime/scenario.hpp"
#include "io/input/entry.hpp"

namespace slipwave::spacetime {

/// One member of `materials`.
Filling read_filling(Entry entry);

}  // namespace slipwave::spacetime

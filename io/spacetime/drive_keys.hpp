#pragma once

#include <optional>

#include "io/input/common_keys.hpp"
#include "io/spacetime/input.hpp"

// The keys that set a model in motion. Each reader needs the mesh and the time span in `input`.

namespace slipwave::spacetime {

void read_boundary_conditions(Entry entry, Input& input);
void read_sources(Entry entry, const std::optional<Bounds>& bounds, Input& input);
KnownSolution read_solution(Entry entry);

}  // namespace slipwave::spacetime

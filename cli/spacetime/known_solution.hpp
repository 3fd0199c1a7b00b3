#pragma once

#include <optional>
#include <string>
#include <vector>

#include "analytic/spacetime/solutions.hpp"
#include "fem/spacetime/model.hpp"
#include "io/spacetime/input.hpp"

namespace slipwave::spacetime {

/// The field that `input.solution` names. Throws InputError unless it solves the scenario.
Oscillation known_solution(const Input& input, const Model& model);

/// The medium of all `fillings`, if there are some and they are uniform and alike.
std::optional<Medium> only_medium(const std::vector<Filling>& fillings);

/// Throws InputError, naming `key`, if `medium` has no such wave.
PlaneMode chosen_mode(const std::string& key, const Medium& medium, const WaveChoice& choice);

}  // namespace slipwave::spacetime

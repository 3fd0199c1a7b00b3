#pragma once

#include <optional>
#include <span>
#include <string>

#include "engine/model.hpp"
#include "physics/exact_field.hpp"

namespace slipwave {

struct Layout;

/// The plane waves alone, at `position` in the background.
State plane_wave_state(const Scenario& scenario, Vec2 position, double time);

/// Why the plane waves alone cannot be the initial state, if they cannot.
std::optional<std::string> plane_wave_obstacle(const Model& model);

bool interface_meets_layer(const Model& model);

/// The field that enters through absorbing edges, at `nodes`: the exact solution where interfaces
/// run into the layer and one is known, else the plane waves. Empty without a plane wave.
ExactField::Tracker track_incident(const Layout& layout, const std::optional<ExactField>& exact,
                                   std::span<const GridNode> nodes);

}  // namespace slipwave

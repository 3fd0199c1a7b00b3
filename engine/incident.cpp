#include "engine/incident.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "interface/markers.hpp"

namespace slipwave {
namespace {

/// A plane wave below this fraction of its peak has not arrived.
constexpr double kSilent = 1e-5;

/// Whether an edge leaves a plane wave that runs along it undisturbed.
bool guides(Boundary boundary, Edge edge, const PlaneWave& wave, const Material& medium) {
  const double across = edge == kLeft || edge == kRight ? wave.direction.x : wave.direction.y;
  if (boundary == Boundary::kAbsorbing || boundary == Boundary::kExact) return true;
  if (std::abs(across) > 1e-9) return false;
  return boundary == Boundary::kPeriodic ||
         (boundary == Boundary::kSymmetric && wave.wave == WaveType::kP) ||
         (boundary == Boundary::kRigid && medium.is_fluid());
}

std::optional<std::string> obstacle(const Model& model, const PlaneWave& wave) {
  const Scenario& scenario = model.scenario();
  const Grid& grid = scenario.grid;
  const Material& medium = scenario.materials[scenario.background];
  const std::array span = wave.wavelet.audible(kSilent);
  const Interval loud{span[0], span[1]};
  const auto phase = [&](Vec2 x) {
    return scenario.start - wave.travel_time(medium, grid.position(x));
  };

  double lead = 0;
  const Marker* first = nullptr;
  for (const Marker& marker : model.markers().all()) {
    if (marker.beyond_tip || marker.interface >= std::ssize(scenario.interfaces) ||
        grid.nodes().excess(marker.point) > 0 || phase(marker.point) - loud.begin <= lead) {
      continue;
    }
    lead = phase(marker.point) - loud.begin;
    first = &marker;
  }
  if (first != nullptr) {
    return fmt::format(
        "at time.start the plane wave has already reached interfaces.{} at {}: start {:.3g} s "
        "earlier, or move its origin back by {:.3g} m",
        first->interface, model.geometry().describe(first->point), 1.01 * lead,
        1.01 * lead * wave.speed(medium));
  }

  const double right = grid.nx - 1;
  const double top = grid.ny - 1;
  const std::array<Line, 4> edges{Line{{0, 0}, {0, top}}, Line{{right, 0}, {right, top}},
                                  Line{{0, 0}, {right, 0}}, Line{{0, top}, {right, top}}};
  Vec2 entry;
  for (const Edge edge : {kLeft, kRight, kBottom, kTop}) {
    const auto [from, to] = edges[edge];
    entry = std::max({entry, from, to}, [&](Vec2 a, Vec2 b) { return phase(a) < phase(b); });
    if (guides(scenario.boundaries[edge], edge, wave, medium)) continue;
    // The wave may run into any edge later on, but it can neither come in by one nor lie across it.
    const Vec2 outward = edge == kLeft    ? Vec2{-1, 0}
                         : edge == kRight ? Vec2{1, 0}
                                          : Vec2{0, edge == kTop ? 1.0 : -1.0};
    const bool ahead =
        std::max(phase(from), phase(to)) < loud.begin && dot(outward, wave.direction) > 1e-9;
    const bool behind = std::min(phase(from), phase(to)) > loud.end;
    if (ahead || behind) continue;
    return fmt::format(
        "the plane wave would have to cross the {} edge, which is not open to it: make that edge "
        "absorbing, or let the wave run along periodic edges",
        kEdgeNames[edge]);
  }
  if (model.geometry().material_at(entry) != scenario.background) {
    return fmt::format(
        "the plane wave travels in the background, but enters the grid at {} in another material: "
        "swap the background and the interface's material, or turn the wave round",
        model.geometry().describe(entry));
  }
  return std::nullopt;
}

}  // namespace

State plane_wave_state(const Scenario& scenario, Vec2 position, double time) {
  const Material& medium = scenario.materials[scenario.background];
  State state{};
  for (const PlaneWave& wave : scenario.plane_waves) {
    const double w = wave.wavelet(time - wave.travel_time(medium, position));
    if (w == 0) continue;
    const State polarisation = wave.polarisation(medium);
    for (int field = 0; field < kFields; ++field) state[field] += w * polarisation[field];
  }
  return state;
}

std::optional<std::string> plane_wave_obstacle(const Model& model) {
  for (const PlaneWave& wave : model.scenario().plane_waves) {
    if (auto found = obstacle(model, wave)) return found;
  }
  return std::nullopt;
}

bool is_in_layer(const Model& model, const Marker& marker) {
  const Box& updated = model.geometry().domain().nodes;
  return !marker.is_weld() && updated.excess(marker.point) < 1e-3 &&
         model.scenario().grid.nodes().excess(marker.point) > 1e-3;
}

bool interface_meets_layer(const Model& model) {
  return std::ranges::any_of(model.markers().all(),
                             [&](const Marker& marker) { return is_in_layer(model, marker); });
}

bool incident_is_exact(const Model& model, const std::optional<ExactField>& exact) {
  return exact && !model.scenario().plane_waves.empty() && interface_meets_layer(model);
}

ExactField::Tracker track_incident(const Model& model, const std::optional<ExactField>& exact,
                                   const std::vector<Vec2>& positions,
                                   const std::vector<bool>& in_background) {
  const Scenario& scenario = model.scenario();
  if (scenario.plane_waves.empty() || positions.empty()) return {};
  if (incident_is_exact(model, exact)) return exact->track(positions);
  double passed = -kInfinity;
  for (const PlaneWave& wave : scenario.plane_waves) {
    for (const Vec2 x : positions) {
      passed = std::max(passed, wave.wavelet.end() +
                                    wave.travel_time(scenario.materials[scenario.background], x));
    }
  }
  return [&scenario, positions, in_background, passed](double time, std::span<State> states) {
    if (time > passed) {
      std::ranges::fill(states, State{});
      return;
    }
    for (std::size_t n = 0; n < states.size(); ++n) {
      states[n] = in_background[n] ? plane_wave_state(scenario, positions[n], time) : State{};
    }
  };
}

}  // namespace slipwave

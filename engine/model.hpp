#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "engine/scenario.hpp"
#include "engine/transducers.hpp"

namespace slipwave {

class Geometry;
class Markers;

/// A visible stretch of an interface inside the stated grid, for drawing.
struct Outline {
  int interface = 0;
  std::vector<Vec2> points;
};

/// A scenario laid on its grid and its time axis: all that is known before any matrix is computed.
class Model {
 public:
  /// Throws InputError for what the grid cannot carry.
  explicit Model(Scenario scenario);

  /// Takes steps of `dt` instead, up to the first at or after the end, which moves there.
  void keep_time_step(double dt);

  const Scenario& scenario() const { return scenario_; }
  double dt() const { return dt_; }
  std::int64_t steps() const { return steps_; }
  double time(std::int64_t step) const { return scenario_.start + step * dt_; }

  /// The solids and fluids that fill some part of the domain.
  std::vector<Material> materials_in_use() const;
  /// Indices into the scenario's materials, for row `j` of the stated grid.
  std::vector<int> material_row(int j) const;
  std::vector<Outline> outlines() const;

  /// Of all transducers, in order.
  const std::vector<Element>& elements() const { return elements_; }

  /// Points updated per step, absorbing layers included.
  std::int64_t points() const;
  double points_per_wavelength() const { return points_per_wavelength_; }
  /// Of all `ranks` together.
  double estimated_bytes(int ranks) const;
  /// About how many numbers a checkpoint holds.
  double state_size() const;
  std::vector<std::string> warnings(bool has_exact_solution = false) const;

  /// With free and rigid edges as last interfaces, and their materials.
  const Geometry& geometry() const { return *geometry_; }
  const Markers& markers() const { return *markers_; }
  /// About `nodes` alone, with the same fits and time step, a linear scheme and no incident wave.
  Model window(const Box& nodes) const;
  /// Those that it updates: near a folded edge, more than were asked for.
  Box window_nodes(const Box& nodes) const;

 private:
  Scenario scenario_;
  double points_per_wavelength_ = 0;
  double dt_ = 0;
  std::int64_t steps_ = 0;
  std::shared_ptr<const Geometry> geometry_;
  std::shared_ptr<const Markers> markers_;
  std::vector<Element> elements_;
};

/// The run time of `model` on one thread, from a short trial of its kernel on this machine.
double estimated_seconds(const Model& model);

}  // namespace slipwave

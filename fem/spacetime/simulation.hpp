#pragma once

#include <cstdint>
#include <vector>

#include "fem/spacetime/loads.hpp"
#include "fem/spacetime/model.hpp"
#include "fem/spacetime/predictor.hpp"
#include "fem/spacetime/system.hpp"

namespace slipwave::spacetime {

/// The method of Stam & De Hoop, "Theoretical considerations on a finite-element method for the
/// computation of three-dimensional space-time elastodynamic wave fields": velocity and stress,
/// linear on tetrahedra and in time. It suits any shape and material, and needs twelve or more
/// elements to a wavelength.
class Simulation {
 public:
  /// Assembles the operators and sets the initial state. `model` must outlive it.
  explicit Simulation(const Model& model);

  /// Takes one step. Throws RunError if the iteration does not converge.
  void advance();
  std::int64_t step() const { return step_; }
  double time() const { return model_.time(step_); }

  /// At each vertex.
  std::vector<State3> states() const;
  State3 at(const Place& place) const;

  /// Kinetic plus strain energy, J.
  double energy();
  /// Since the start: what sources and boundary data have put in, and what absorbing faces and
  /// damping have taken out. With Crank-Nicolson, the energy changes by exactly their difference.
  double work() const { return work_; }
  double loss() const { return loss_; }
  std::int64_t products() const { return system_.products(); }

 private:
  void set_initial_state();
  void evaluate_load(std::int64_t step, Vector& load) const;
  void crank_nicolson();
  void milne_simpson();

  const Model& model_;
  System system_;
  Loads loads_;
  Predictor predictor_;
  std::int64_t step_ = 0;
  double work_ = 0;
  double loss_ = 0;
  Vector state_;
  Vector change_;  ///< Of the state, in the latest step.
  Vector load_;    ///< At the time of the state.
  Vector next_load_;
  Vector base_;
  Vector forcing_;
};

}  // namespace slipwave::spacetime

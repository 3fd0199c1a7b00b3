#pragma once

#include <span>
#include <vector>

#include "engine/halo.hpp"
#include "engine/interface_filter.hpp"
#include "engine/kicks.hpp"
#include "engine/tiles.hpp"
#include "interface/overhang.hpp"

namespace slipwave {

/// W U, where U . W U is twice the energy density: momentum, then exx, 2 exy, eyy.
State energy_dual(const Material& material, const State& u);

/// The model's own time step on a small window of it, for trying out sources. It has no absorbing
/// layer. All but the constructor must be called from within a team of one thread.
class TrialRun {
 public:
  explicit TrialRun(const Model& window);

  const Layout& layout() const { return layout_; }
  const Fields<double>& fields() const { return current_; }
  const InterfaceOperator<double>& fits() const { return fits_; }

  void clear();
  /// One step, which ends with `amplitude` times `kicks`.
  void advance(std::span<const Kick> kicks = {}, double amplitude = 0);
  /// Remembers the present state, and later returns to it with time running backwards.
  void save();
  void restore_reversed();

  /// Twice the energy is h^2 sample() . dual(), and likewise for the product of two states.
  std::size_t sample_size() const { return kFields * places_.size() + memories_.size(); }
  void sample(double* values) const;
  void dual(const double* values, double* result) const;

 private:
  /// A quadrature point: the nodes, then their overhangs.
  struct Place {
    const Material* material;
    double weight;
  };
  struct Memory {
    int index;
    double weight;
  };

  void add_places();
  void add_memories();

  Layout layout_;
  Fields<double> current_;
  Fields<double> next_;
  Fields<double> saved_;
  std::vector<double> saved_memories_;
  Halo halo_;
  InterfaceOperator<double> fits_;
  InterfaceFilter<double> filter_;
  Tiles<double> tiles_;
  std::vector<GridNode> nodes_;
  std::vector<Overhang> overhangs_;
  std::vector<Place> places_;
  std::vector<Memory> memories_;
};

}  // namespace slipwave

#pragma once

#include <vector>

#include "engine/layout.hpp"
#include "engine/simulation.hpp"
#include "interface/conditions.hpp"
#include "interface/interface_operator.hpp"
#include "physics/exact_field.hpp"

namespace slipwave {

/// The contacts at their markers: what users see of them, and the energy that they hold.
template <class Real>
class Contacts {
 public:
  explicit Contacts(const Layout& layout);

  /// Stretches the springs as the exact solution has them.
  void initialise(const ExactField& exact, InterfaceOperator<Real>& fits) const;

  std::vector<ContactSample> samples(const InterfaceOperator<Real>& fits) const;
  /// K [u]^2 / 2 + M <v>^2 / 2 along the interfaces in the stated grid, J/m.
  double energy(const InterfaceOperator<Real>& fits) const;

 private:
  struct Place {
    const Marker* marker;
    LocalContact contact;
    std::array<Probe, 2> sides;
    bool in_grid;
  };

  std::array<State, 2> states(const Place& place, const InterfaceOperator<Real>& fits) const;
  /// [u], m.
  double jump(const Place& place, Direction direction, const InterfaceOperator<Real>& fits) const;

  const Layout& layout_;
  std::vector<Place> places_;
};

}  // namespace slipwave

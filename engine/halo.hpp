#pragma once

#include <optional>
#include <vector>

#include "engine/fields.hpp"
#include "engine/layout.hpp"
#include "physics/exact_field.hpp"

namespace slipwave {

/// The sign that `field` takes on its way to a folded node.
double fold_sign(const FoldedNode& folded, int field);

/// Fills the nodes beyond the updated ones, as far as stencils, fits and receivers read them.
class Halo {
 public:
  /// Throws InputError if an edge is `exact` and no exact solution is given.
  Halo(const Layout& layout, const std::optional<ExactField>& exact);

  /// Sets the exact solution beyond exact edges, and the incident field beyond absorbing layers.
  template <class Real>
  void impose(Fields<Real>& fields, double time);
  /// Copies the inside to beyond symmetric and periodic edges.
  template <class Real>
  void fold(Fields<Real>& fields) const;

 private:
  struct Imposed {
    std::vector<GridNode> nodes;
    ExactField::Tracker tracker;  ///< Empty for zero.
    std::vector<State> states;
  };
  struct Copy {
    GridNode to;
    FoldedNode from;
  };

  double scale_;
  Imposed exact_;
  Imposed incident_;
  std::vector<Copy> copies_;
};

}  // namespace slipwave

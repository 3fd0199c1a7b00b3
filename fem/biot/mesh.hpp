#pragma once

#include <vector>

#include "fem/biot/scenario.hpp"

namespace slipwave::biot {

/// Elements are min(spacing, finest + growth * distance) long.
struct Grading {
  double spacing = 0;
  double finest = 0;
  double growth = 0;
};

/// The grading that keeps both waves accurate at `frequency` over a record of `duration`, in a
/// column of `length`.
Grading automatic_grading(const PorousRock& rock, double frequency, double duration, double length);

/// `automatic`, with the user's choices in place.
Grading chosen_grading(const Grading& automatic, const MeshOptions& options);

/// Every interface and every source lies on a node.
struct Mesh {
  /// `gradings` has one entry per rock. Throws InputError if there would be too many elements.
  Mesh(const PorousColumn& column, const std::vector<Grading>& gradings);

  std::size_t elements() const { return rocks.size(); }
  double size(std::size_t element) const { return nodes[element + 1] - nodes[element]; }
  double largest() const;
  double smallest() const;
  std::vector<double> midpoints() const;

  std::vector<double> nodes;
  std::vector<int> rocks;                 ///< Of each element.
  std::vector<std::size_t> source_nodes;  ///< Of each source.
};

}  // namespace slipwave::biot

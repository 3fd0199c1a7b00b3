#pragma once

#include <vector>

#include "engine/load.hpp"
#include "engine/scenario.hpp"

namespace slipwave {

class Geometry;

/// One element of a transducer, laid on its surface.
struct Element {
  int transducer = 0;  ///< An index into the scenario's.
  Vec2 center;         ///< m
  double width = 0;    ///< m
  double delay = 0;    ///< s
  double weight = 1;
  std::vector<Load> pieces;  ///< The quadrature of a traction of 1 Pa, in order along the surface.
};

/// Those of the scenario's transducer `index`. Throws InputError unless it is on a free surface.
std::vector<Element> place_elements(const Geometry& geometry, const Transducer& transducer,
                                    int index);

}  // namespace slipwave

#pragma once

#include <array>
#include <string>
#include <vector>

#include "interface/description.hpp"
#include "physics/grid.hpp"
#include "physics/material.hpp"
#include "physics/sources.hpp"
#include "schemes/scheme.hpp"

namespace slipwave {

enum class Precision { kDouble, kSingle };
enum class Boundary { kAbsorbing, kExact, kFree, kRigid, kSymmetric, kPeriodic };

struct Receiver {
  std::string name;
  Vec2 position;
};

/// A 2-D case, in SI units, each value valid on its own and all defaults filled in.
struct Scenario {
  Grid grid;
  double start = 0;
  double end = 0;
  double cfl = 0.9;
  Scheme scheme;
  Precision precision = Precision::kDouble;
  EsimOptions esim;
  std::vector<Material> materials;
  int background = 0;  ///< An index into `materials`.
  std::vector<Interface> interfaces;
  std::vector<PlaneWave> plane_waves;
  std::vector<PointSource> point_sources;
  std::array<Boundary, 4> boundaries{};  ///< By `Edge`.
  int absorbing_cells = 30;              ///< The thickness of the layer outside an absorbing edge.
  std::vector<Receiver> receivers;
};

}  // namespace slipwave

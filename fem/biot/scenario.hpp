#pragma once

#include <optional>

#include "physics/porous_column.hpp"

namespace slipwave::biot {

/// Elements are min(spacing, finest + growth * distance) / refinement long, with the distance to
/// the nearest source, interface or end. What is not given is chosen for each rock.
struct MeshOptions {
  std::optional<double> spacing;
  std::optional<double> finest;
  std::optional<double> growth;
  double refinement = 1;
};

struct FrequencyOptions {
  std::optional<double> max;  ///< Hz
  std::optional<int> count;
};

/// A 1-D poroelastic case in SI units, each value valid on its own.
struct Scenario {
  PorousColumn column;
  double start = 0;
  double end = 0;
  MeshOptions mesh;
  FrequencyOptions frequencies;
};

}  // namespace slipwave::biot

#pragma once

#include <string>
#include <vector>

#include "fem/biot/frequencies.hpp"
#include "fem/biot/mesh.hpp"
#include "fem/biot/synthesis.hpp"

namespace slipwave::biot {

/// A scenario with its mesh and its frequencies.
struct Model {
  /// Throws InputError if either would be too large.
  explicit Model(Scenario given);

  /// Where the user's mesh or frequencies fall short of what the wavelets need.
  std::vector<std::string> warnings() const;
  /// J/m^2 at one time of `table`, whose points are the mesh's midpoints.
  double energy(const Table& table, std::size_t time) const;

  Scenario scenario;
  Demand demand;
  Band band;
  Mesh mesh;
};

}  // namespace slipwave::biot

#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "fem/spacetime/mesh.hpp"
#include "physics/elastic3d.hpp"

namespace slipwave::spacetime {

/// What fills a region: a fluid throughout, or a solid throughout.
struct Filling {
  std::string name;
  Medium medium;                              ///< Everywhere, unless it is graded.
  std::function<Medium(const Vec3&)> graded;  ///< May be empty.

  Medium at(const Vec3& x) const { return graded ? graded(x) : medium; }
};

/// The condition on a part of the outer boundary, with data v0 and t0. On a fluid, only their
/// normal components act.
struct BoundaryCondition {
  enum class Kind {
    kAbsorbing,  ///< traction - t0 = -impedance (v - v0)
    kVelocity,   ///< v = v0
    kTraction,   ///< traction = t0
  };

  Kind kind = Kind::kAbsorbing;
  Vec3 value = Vec3::Zero();       ///< v0 or t0, by `kind`.
  double pressure = 0;             ///< Adds -pressure n to t0.
  std::optional<Wavelet> wavelet;  ///< Multiplies the two above.
  Field field;    ///< Adds its velocity to v0 and its traction to t0, if not empty.
  int face = -1;  ///< In the mesh; -1 for all that no other condition covers.
};

struct Receiver3 {
  std::string name;
  Vec3 position;
  int region = -1;  ///< Picks the side on an interface; -1 leaves that open.
};

enum class InterfaceMode {
  kWeak,   ///< Face integrals impose whatever needs a normal.
  kNodal,  ///< Normal velocity and traction are also continuous at the nodes.
};

enum class TimeWeighting {
  kCrankNicolson,  ///< Constant test functions: order 2, stable at any step.
  kMilneSimpson,   ///< Hat functions, as in the paper: order 4, unstable with any loss.
};

struct Method {
  InterfaceMode interfaces = InterfaceMode::kWeak;
  TimeWeighting time_weighting = TimeWeighting::kCrankNicolson;
  double damping = 0;         ///< gamma, of grid-scale modes
  double tolerance = 1e-8;    ///< Of each step's residual, relative to its right side.
  int max_iterations = 2000;  ///< Operator products in one step.
};

inline constexpr double kDefaultCfl = 0.5;

/// A 3-D case in SI units, each value valid on its own.
struct Scenario {
  Mesh mesh;
  std::vector<Filling> fillings;              ///< By region.
  std::vector<BoundaryCondition> boundaries;  ///< Exactly one has no face.
  double start = 0;
  double end = 0;
  /// At most one of the two. cfl = fastest speed * dt / mean element size.
  std::optional<double> cfl;
  std::optional<std::int64_t> steps;
  Method method;
  Field initial;  ///< Empty for rest.
  std::vector<PointSource3> sources;
  std::vector<Receiver3> receivers;
};

/// Told how much memory a run will need, before much of it is taken. It may throw InputError.
using MemoryGuard = std::function<void(double bytes)>;

}  // namespace slipwave::spacetime

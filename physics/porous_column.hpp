#pragma once

#include <array>
#include <functional>
#include <span>
#include <vector>

#include "physics/porous_rock.hpp"
#include "physics/wavelet.hpp"

namespace slipwave {

/// f = weights w(t) delta(x - position) for a force, and the same with delta' for a dipole.
/// The first weight acts on the whole rock, the second on the fluid.
struct PorousSource {
  enum class Type { kDipole, kForce };

  Type type = Type::kDipole;
  double position = 0;
  std::array<double, 2> weights{1, 0};
  Wavelet wavelet;
};

/// Layers of porous rock from x = 0 on. The first and the last go on for ever.
struct PorousColumn {
  struct Layer {
    int rock = 0;  ///< An index into `rocks`.
    double thickness = 0;
  };
  /// A stretch with no interface or source inside it.
  struct Segment {
    double from = 0;
    double to = 0;
    int rock = 0;
    std::vector<int> sources;  ///< Those at `from`.
  };

  std::vector<PorousRock> rocks;
  std::vector<Layer> layers;
  std::vector<PorousSource> sources;  ///< Inside the column; no dipole between two rocks.

  double length() const;
  /// Places closer than this are one place.
  double tolerance() const { return 1e-10 * length(); }
  std::vector<Segment> segments() const;
};

using PorousAmplitudes = std::array<Complex, kPorousFields>;

/// The fields at `points` when each source's w(t) is its entry of `strengths` times exp(s t).
/// A point on a source takes the values just right of it. May be called from several threads.
using PorousResponse = std::function<std::vector<PorousAmplitudes>(
    Complex s, std::span<const Complex> strengths, std::span<const double> points)>;

}  // namespace slipwave

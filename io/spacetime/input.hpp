#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "fem/spacetime/scenario.hpp"
#include "io/input/document.hpp"
#include "io/input/output_options.hpp"

namespace slipwave::spacetime {

/// Picks one of a medium's plane waves.
struct WaveChoice {
  Vec3 direction;
  int rank = 0;  ///< By speed: P, the faster S, the slower S.
  std::optional<Vec3> polarisation;
};

/// A `plane_wave` source. It travels in the background.
struct IncidentWave {
  std::string key;
  WaveChoice wave;
  Vec3 origin;
  double amplitude = 1;
  Wavelet wavelet;
};

/// The scenario's `solution`: a time-harmonic field to start from and to compare with.
struct KnownSolution {
  enum class Type { kPlaneWave, kFluidOnSolid, kBallMode, kBoxMode };

  Type type{};
  double phase = 0;       ///< Radians, as is `angle`.
  double wavelength = 0;  ///< Plane wave, box mode.
  double frequency = 0;   ///< Fluid on solid, ball mode.
  WaveChoice wave;        ///< Plane wave.
  double angle = 0;       ///< Fluid on solid.
  int degree = 0;         ///< Ball mode.
  Vec3 center;            ///< Ball mode.
};

/// The plane that pictures show.
struct Section {
  int axis = 1;  ///< Its normal.
  std::optional<double> position;
};

/// A scenario file of the 3-D solver. The fields of exact solutions are only described here.
struct Input {
  std::string title;
  Scenario scenario;
  std::vector<int> exact_boundaries;  ///< Those of the scenario's that take exact data.
  std::optional<Filling> background;
  std::vector<IncidentWave> incident_waves;
  std::optional<KnownSolution> solution;
  OutputOptions output;
  Section section;
};

/// Reads all keys and finishes `document`. Throws InputError.
Input read_spacetime_scenario(
    Document& document, const MemoryGuard& guard = [](double) {});

}  // namespace slipwave::spacetime

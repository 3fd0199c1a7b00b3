#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "io/input/document.hpp"
#include "io/input/output_options.hpp"
#include "physics/material.hpp"
#include "physics/wavelet.hpp"

// The keys that all solvers share. Each reader takes the entry of its own key.

namespace slipwave {

enum class Solver { kEsim, kBiot, kSpacetime };

/// Reads `version`, `solver`, `title` and `$schema`; may be called again. Throws InputError at once
/// for an unknown version or solver, as the other keys then have no meaning.
Solver read_solver(Document& document);
/// The optional `title`, or "".
std::string read_title(Document& document);

struct TimeSpan {
  double start = 0;
  double end = 0;
};

/// `start` and `end`; the solver reads any other key of `time` itself.
TimeSpan read_time(Entry time);

Wavelet read_wavelet(Entry entry);
/// A point source acts only during the run, so what its wavelet holds before the start is lost.
void warn_if_cut_off(Entry entry, const Wavelet& wavelet, TimeSpan time);

/// One member of `materials`, named by its key: `density` with `vp` and `vs`, or with `young` and
/// `poisson`.
Material read_isotropic_material(Entry entry);

/// Unused coordinates are 0.
using Position = std::array<double, 3>;

/// A number in one dimension, otherwise a list.
Position read_position(Entry entry, int dimensions);

struct Bounds {
  Position lowest{};
  Position highest{};
};

/// Notes a mistake at `entry`, and returns false, if `position` lies outside `bounds`.
bool require_inside(Entry entry, const Position& position, const Bounds& bounds, int dimensions);

struct ReceiverEntry {
  std::string name;  ///< Unique. "r0", "r1", ... by default; "a_0", "a_1", ... along a line "a".
  Position position{};
  Entry entry;  ///< For the solver's own complaints.
};

/// Single receivers and lines of them, in the order given.
std::vector<ReceiverEntry> read_receivers(Entry entry, int dimensions,
                                          const std::optional<Bounds>& bounds = std::nullopt);

/// `fields` are those that the solver's snapshots can hold; all are written by default.
OutputOptions read_output(Entry output, TimeSpan time, const std::vector<std::string>& fields,
                          int default_snapshots = 20);

}  // namespace slipwave

#pragma once

#include <functional>
#include <utility>
#include <vector>

#include "fem/spacetime/model.hpp"

namespace slipwave::spacetime {

/// F(t): the point sources and the data on the boundary.
class Loads {
 public:
  /// `model` must outlive it.
  explicit Loads(const Model& model);

  /// Sets `load` to F(time), not yet projected on the continuous fields.
  void evaluate(double time, Vector& load) const;

 private:
  using Signal = std::function<double(double time)>;
  /// A fixed pattern times a function of time.
  struct Pattern {
    std::vector<std::pair<int, double>> entries;
    Signal signal;
  };
  /// The part of the boundary that takes its data from one field.
  struct Patch {
    const Field* field = nullptr;
    std::vector<int> vertices;                     ///< Increasing.
    std::vector<std::pair<int, Triangle>> facets;  ///< With their places in `vertices`.
  };

  /// Moves the nonzero entries of `load` into a pattern.
  void keep_pattern(Vector& load, const Signal& signal);
  void keep_patch(int condition);

  const Model& model_;
  std::vector<Pattern> patterns_;
  std::vector<Patch> patches_;
};

}  // namespace slipwave::spacetime

#include "engine/layout.hpp"

#include <algorithm>
#include <cmath>

namespace slipwave {
namespace {

double typical_velocity(const Model& model) {
  const Scenario& scenario = model.scenario();
  const double impedance = model.materials_in_use().front().impedance();
  const double h = scenario.grid.spacing;
  double velocity = 0;
  for (const PlaneWave& wave : scenario.plane_waves) {
    velocity = std::max(velocity, std::abs(wave.amplitude) * wave.wavelet.peak());
  }
  for (const PointSource& source : scenario.point_sources) {
    double force = norm(source.force);
    for (const double moment : source.moment) force += std::abs(moment) / h;
    velocity = std::max(velocity, force * source.wavelet.peak() / (impedance * h));
  }
  for (const Transducer& transducer : scenario.transducers) {
    if (transducer.amplitude == 0) continue;
    velocity =
        std::max(velocity, std::abs(transducer.amplitude) * transducer.wavelet.peak() / impedance);
  }
  return velocity > 0 ? velocity : 1;
}

}  // namespace

Layout::Layout(const Model& source)
    : model(source),
      map(geometry(), domain().nodes.grown(kHalo)),
      extensions(geometry(), model.markers(), map, scenario().esim,
                 traits(scenario().scheme.type).reach, model.dt()),
      scale(std::exp2(std::round(std::log2(typical_velocity(model))))) {}

}  // namespace slipwave

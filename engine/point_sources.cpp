#include "engine/point_sources.hpp"

#include <cmath>

#include "engine/trial_sources.hpp"
#include "physics/parallel.hpp"

namespace slipwave {
namespace {

std::vector<Target> plain_targets(const Layout& layout, const LoadPoint& point) {
  std::vector<Target> targets;
  for (const Kick& kick : plain_source(layout, point, true))
    targets.push_back({kick.node, kick.field, {0, kick.size, 0}});
  return targets;
}

/// The root of the most energy that one step can bring in where |w| <= 1.
double root_energy(const Layout& layout, const std::vector<Target>& targets) {
  double density = 0;
  for (const Target& target : targets) {
    State state{};
    for (const double size : target.sizes) state[target.field] += std::abs(size);
    density += layout.material(target.node).energy_density(state);
  }
  return 2 * std::sqrt(density) * layout.domain().grid.spacing;
}

}  // namespace

PointSources::PointSources(const Layout& layout) : model_(layout.model) {
  const Scenario& scenario = layout.scenario();
  for (const PointSource& source : scenario.point_sources) {
    const Vec2 at = layout.geometry().foothold(scenario.grid.coordinates(source.position)).value();
    sources_.push_back({&source.wavelet, 0, {{at, source.force, source.moment}}});
  }
  for (const Element& element : model_.elements()) {
    const Transducer& transducer = scenario.transducers[element.transducer];
    const double traction = transducer.amplitude * element.weight;
    if (traction == 0) continue;
    for (Load load : element.pieces) {
      for (LoadPoint& point : load) point.force = traction * point.force;
      sources_.push_back({&transducer.wavelet, element.delay, std::move(load)});
    }
  }
  parallel_for(sources_.size(), [&](std::size_t n) {
    const Load& load = sources_[n].load;
    sources_[n].targets = needs_calibration(model_.markers(), load.front().at)
                              ? calibrate(model_, load)
                              : plain_targets(layout, load.front());
  });

  double root = 0;
  for (Source& source : sources_) {
    const double steps = (source.wavelet->end() - source.wavelet->begin()) / model_.dt() + 1;
    root += root_energy(layout, source.targets) * source.wavelet->peak() * steps;
    for (Target& target : source.targets) {
      for (double& size : target.sizes) size /= layout.scale;
    }
  }
  energy_bound_ = root * root;
}

std::array<double, 3> PointSources::amplitudes(const Source& source, std::int64_t step) const {
  const auto w = [&](std::int64_t n) {
    return n < 0 ? 0 : (n == 0 ? 0.5 : 1) * (*source.wavelet)(model_.time(n) - source.delay);
  };
  // The first step makes up for the one before it.
  return {w(step - 1), w(step), w(step + 1) + (step == 0 ? w(0) : 0)};
}

}  // namespace slipwave

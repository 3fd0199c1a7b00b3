#include "engine/layer_profile.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "engine/incident.hpp"

namespace slipwave {
namespace {

/// The largest sigma, in units of vp / spacing, in a layer of `kDesignCells`. A thicker layer has
/// the same integral of sigma; a thinner one has the same peak, for stability.
constexpr double kPeakDamping = 0.8;
constexpr double kDesignCells = 30;

/// A sponge's largest sigma times its cells. More would only reflect more at an angle.
constexpr double kSpongeDamping = 12;

/// Well below the band of every source, within the range in which the layer is stable.
double shift_per_step(const Layout& layout, double courant) {
  const Scenario& scenario = layout.scenario();
  const double highest = 0.3 * courant / scenario.absorbing_cells;
  double shift = highest;
  const auto lower_to = [&](const Wavelet& wavelet) {
    const double top = 2 * std::numbers::pi * wavelet.highest_frequency(0.1);
    shift = std::min(shift, top * layout.model.dt() / 8);
  };
  for (const PlaneWave& wave : scenario.plane_waves) lower_to(wave.wavelet);
  for (const PointSource& source : scenario.point_sources) lower_to(source.wavelet);
  return std::max(shift, highest / 3);
}

}  // namespace

LayerProfile::LayerProfile(const Layout& layout)
    : scenario_(layout.scenario()), is_matched_(!interface_meets_layer(layout.model)) {
  const Box stated = scenario_.grid.nodes();
  const double dt_over_spacing = layout.model.dt() / scenario_.grid.spacing;
  layout.domain().nodes.for_each([&](GridNode n) {
    if (!stated.contains(n)) courant_ = std::max(courant_, layout.material(n).vp * dt_over_spacing);
  });
  frequency_shift_ = shift_per_step(layout, courant_);
}

std::array<double, 2> LayerProfile::shares(GridNode n) const {
  const double cells = scenario_.absorbing_cells;
  const double peak =
      is_matched_ ? kPeakDamping * std::min(1.0, kDesignCells / cells) : kSpongeDamping / cells;
  const auto across = [&](int index, int count) {
    const double depth = std::max({0, -index, index + 1 - count}) / cells;
    return -std::expm1(-peak * courant_ * depth * depth);
  };
  return {across(n.i, scenario_.grid.nx), across(n.j, scenario_.grid.ny)};
}

std::array<double, 3> LayerProfile::difference_weights() const {
  // The symbol is sin(k) (1 + b d - c d^2), with d = 2 - 2 cos(k). The term in b follows the
  // scheme's own derivative. That in c keeps this one below it on the shortest waves, which would
  // otherwise grow; it takes the bracket to zero at k = pi, and a negative one grows too.
  const bool second_order = scenario_.scheme.type == SchemeType::kLaxWendroff;
  const double b = second_order ? courant_ * courant_ / 5 : 1.0 / 6;
  const double c = (1 + 4 * b) / 16;
  return {(1 + 2 * b - 5 * c) / 2, (4 * c - b) / 2, -c / 2};
}

}  // namespace slipwave

#include "engine/layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "engine/partition.hpp"
#include "physics/errors.hpp"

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

std::vector<int> cut_between_ranks(const Model& model, const Ranks& ranks) {
  constexpr int kLeastRows = 8;
  const Box& nodes = model.geometry().domain().nodes;
  if (const int most = std::max(1, nodes.height() / kLeastRows); ranks.size() > most) {
    throw InputError(fmt::format(
        "the grid's {} rows are too few for {} ranks, which need {} each: use at most {}",
        nodes.height(), ranks.size(), kLeastRows, most));
  }
  return cut_rows(model, nodes, ranks.size(), kLeastRows, fit_cost(model.scenario().esim));
}

// In rows beyond a rank's own. A probe takes its site from up to 11 rows away, and sites serve
// nodes 3.6 rows from them. A site's window reaches 6 more.
constexpr int kServedRows = 8;
constexpr int kMappedRows = 18;

}  // namespace

Layout::Layout(const Model& source, const Ranks& all_ranks)
    : model(source),
      ranks(all_ranks),
      first_rows(cut_between_ranks(model, ranks)),
      own{domain().nodes.i0, domain().nodes.i1, first_rows[ranks.rank()],
          first_rows[ranks.rank() + 1]},
      markers(model.markers().cropped(own.grown(kServedRows))),
      map(geometry(), own.grown(kMappedRows).intersection(domain().nodes.grown(kHalo))),
      extensions(geometry(), markers, map, own, scenario().esim,
                 traits(scenario().scheme.type).reach, model.dt()),
      scale(std::exp2(std::round(std::log2(typical_velocity(model))))) {}

int Layout::owner(int j) const {
  const auto inner_cuts = std::span(first_rows).subspan(1, ranks.size() - 1);
  return static_cast<int>(std::ranges::upper_bound(inner_cuts, j) - inner_cuts.begin());
}

}  // namespace slipwave

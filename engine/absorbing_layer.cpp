#include "engine/absorbing_layer.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "engine/halo.hpp"
#include "engine/incident.hpp"

namespace slipwave {
namespace {

constexpr int kReach = 3;

/// The share of a sawtooth that U loses in a step, over the share that the layer damps.
constexpr double kSmoothing = 0.4;

GridNode moved(GridNode n, int axis, int cells) {
  return axis == 0 ? GridNode{n.i + cells, n.j} : GridNode{n.i, n.j + cells};
}

/// Whether U is known two nodes to either side.
bool can_smooth(const Layout& layout, GridNode n, int axis) {
  return std::ranges::all_of(std::array{-1, 1}, [&](int direction) {
    const GridNode end = moved(n, axis, 2 * direction);
    return layout.domain().nodes.contains(end) && !layout.scenario().grid.nodes().contains(end);
  });
}

enum MaterialConstant { kBuoyancy, kModulus, kLambda, kMu };

struct FluxEntry {
  Field to;
  Field from;
  MaterialConstant constant;
};

/// The entries of A and of B.
constexpr std::array<std::array<FluxEntry, 5>, 2> kFluxes{{{{{kVx, kSxx, kBuoyancy},
                                                             {kVy, kSxy, kBuoyancy},
                                                             {kSxx, kVx, kModulus},
                                                             {kSyy, kVx, kLambda},
                                                             {kSxy, kVy, kMu}}},
                                                           {{{kVy, kSyy, kBuoyancy},
                                                             {kVx, kSxy, kBuoyancy},
                                                             {kSyy, kVy, kModulus},
                                                             {kSxx, kVy, kLambda},
                                                             {kSxy, kVx, kMu}}}}};

}  // namespace

template <class Real>
AbsorbingLayer<Real>::AbsorbingLayer(const Layout& layout, const std::optional<ExactField>& exact)
    : layout_(layout) {
  const LayerProfile profile(layout);
  decay_ = static_cast<Real>(1 / (1 + profile.frequency_shift()));
  std::ranges::copy(profile.difference_weights(), weights_.begin());

  const Box& nodes = layout.domain().nodes;
  const Box stated = layout.scenario().grid.nodes();
  std::map<Factors, int> known;
  for (int j = nodes.j0; j < nodes.j1; ++j) {
    for (int i = nodes.i0; i < nodes.i1; i += kLanes<Real>) {
      if (stated.contains({i, j}) && stated.contains({i + kLanes<Real> - 1, j})) continue;
      Run run{{i, j}};
      const Factors factors = plan(run, profile);
      if (factors.inside == Lanes{}) continue;
      const auto [entry, is_new] = known.emplace(factors, factors_.size());
      if (is_new) factors_.push_back(factors);
      run.factors = entry->second;
      if (factors.of_corner != Lanes{}) {
        run.corner = static_cast<int>(corners_.size());
        corners_.emplace_back();
      }
      runs_.push_back(std::move(run));
    }
  }
  integrals_.resize(runs_.size());

  if (layout.scenario().plane_waves.empty() || runs_.empty()) return;
  incident_.resize(runs_.size());
  if (exact && interface_meets_layer(layout.model)) {
    std::vector<GridNode> lanes;
    for (const Run& run : runs_) {
      for (int lane = 0; lane < kLanes<Real>; ++lane) {
        lanes.push_back({std::min(run.first.i + lane, nodes.i1 - 1), run.first.j});
      }
    }
    exact_ = track_incident(layout, exact, lanes);
    exact_states_.resize(lanes.size());
    exact_(layout.scenario().start, exact_states_);
  }
  for (std::size_t run = 0; run < runs_.size(); ++run)
    update_incident(run, layout.scenario().start);
}

template <class Real>
auto AbsorbingLayer<Real>::plan(Run& run, const LayerProfile& profile) const -> Factors {
  const double dt_over_spacing = layout_.model.dt() / layout_.scenario().grid.spacing;
  const double shift = profile.frequency_shift();
  Factors factors;
  for (int lane = 0; lane < kLanes<Real>; ++lane) {
    const GridNode n = moved(run.first, 0, lane);
    if (!layout_.domain().nodes.contains(n) || layout_.scenario().grid.nodes().contains(n))
      continue;
    const Material& material = layout_.material(n);
    if (material.is_vacuum()) continue;

    const auto [a, b] = profile.shares(n);
    factors.inside[lane] = 1;
    factors.of_field[lane] = -(a + b - a * b);
    if (!profile.is_matched()) continue;

    factors.of_field[lane] *= 1 + shift;
    factors.of_integral[lane] = (a + b) * shift - a * b * (1 + shift);
    factors.of_corner[lane] = a * b * shift / (1 + shift);
    factors.material[kBuoyancy][lane] = dt_over_spacing / material.density;
    factors.material[kModulus][lane] = dt_over_spacing * (material.lambda() + 2 * material.mu());
    factors.material[kLambda][lane] = dt_over_spacing * material.lambda();
    factors.material[kMu][lane] = dt_over_spacing * material.mu();
    for (const int axis : {0, 1}) {
      if (const double own = axis == 0 ? a : b; own > 0 && can_smooth(layout_, n, axis)) {
        factors.smoothing[axis][lane] = kSmoothing / 16 * own;
        run.smooths[axis] = true;
      }
      const double other = axis == 0 ? b : a;
      if (other == 0) continue;
      const double factor = other * (1 + shift / 2) - a * b * (1 + shift) / 2;
      if (std::optional<Detour> found = detour(n, axis, factor)) {
        found->lane = lane;
        run.detours.push_back(std::move(*found));
      } else {
        factors.of_derivative[axis][lane] = factor;
        run.differentiates[axis] = true;
      }
    }
  }
  return factors;
}

template <class Real>
auto AbsorbingLayer<Real>::detour(GridNode n, int axis, double factor) const
    -> std::optional<Detour> {
  const Domain& domain = layout_.domain();
  const auto updated = [&](int cells) { return domain.nodes.contains(moved(n, axis, cells)); };
  if (updated(-kReach) && updated(kReach)) return std::nullopt;
  // U is zero beyond an open edge. A one-sided difference there would not be skew, and would let
  // a uniform pressure grow.
  Detour result{.axis = axis};
  for (int cells = -kReach; cells <= kReach; ++cells) {
    const FoldedNode from = domain.fold(moved(n, axis, cells));
    if (cells == 0 || !domain.nodes.contains(from.node)) continue;
    const double weight = (cells > 0 ? factor : -factor) * weights_[std::abs(cells) - 1];
    result.terms.push_back({from, static_cast<Real>(weight)});
  }
  return result;
}

template <class Real>
void AbsorbingLayer<Real>::update_incident(std::size_t run, double time) {
  const Scenario& scenario = layout_.scenario();
  const GridNode first = runs_[run].first;
  const auto position = [&](int lane) { return scenario.grid.position(first.i + lane, first.j); };
  const auto crosses = [&](const PlaneWave& wave) {
    const Material& medium = scenario.materials[scenario.background];
    const auto [early, late] = std::minmax({wave.travel_time(medium, position(0)),
                                            wave.travel_time(medium, position(kLanes<Real> - 1))});
    return time - early >= wave.wavelet.begin() && time - late <= wave.wavelet.end();
  };
  runs_[run].lit = exact_ || std::ranges::any_of(scenario.plane_waves, crosses);
  if (!runs_[run].lit) return;

  for (int lane = 0; lane < kLanes<Real>; ++lane) {
    if (factors_[runs_[run].factors].inside[lane] == 0) continue;
    State state{};
    if (exact_) {
      state = exact_states_[run * kLanes<Real> + lane];
    } else if (layout_.map.material(moved(first, 0, lane)) == scenario.background) {
      state = plane_wave_state(scenario, position(lane), time);
    }
    for (int field = 0; field < kFields; ++field) {
      incident_[run].field[field][lane] = static_cast<Real>(state[field] / layout_.scale);
    }
  }
}

/// Advances U by the trapezoidal rule, and leaves it in `before` with the rule's end correction.
template <class Real>
void AbsorbingLayer<Real>::integrate(std::size_t run, Fields<Real>& before,
                                     const Fields<Real>& after, double time) {
  static constexpr LaneFields kDark{};
  const LaneFields old_incident = runs_[run].lit ? incident_[run] : kDark;
  if (!incident_.empty()) update_incident(run, time);
  const LaneFields& incident = runs_[run].lit ? incident_[run] : kDark;

  const Lanes& inside = factors_[runs_[run].factors].inside;
  const Real decay = decay_;
  for (int field = 0; field < kFields; ++field) {
    Real* from = &before(field, runs_[run].first);
    const Real* to = &after.view(runs_[run].first)(field, 0, 0);
    Lanes& integral = integrals_[run].field[field];
#pragma omp simd
    for (int lane = 0; lane < kLanes<Real>; ++lane) {
      const Real start = inside[lane] * (from[lane] - old_incident.field[field][lane]);
      const Real end = inside[lane] * (to[lane] - incident.field[field][lane]);
      integral[lane] = decay * integral[lane] + Real(0.5) * (start + end);
      from[lane] = integral[lane] - Real(1.0 / 12) * (end - start);
    }
  }
}

template <class Real>
void AbsorbingLayer<Real>::damp(std::size_t index, const Fields<Real>& integrals,
                                Fields<Real>& fields) {
  static constexpr LaneFields kDark{};
  const Run& run = runs_[index];
  const Factors& factors = factors_[run.factors];
  const LaneFields& incident = run.lit ? incident_[index] : kDark;
  const FieldView<const Real> integral = integrals.view(run.first);
  const FieldView<Real> u = fields.view(run.first);

  const Real decay = decay_;
  for (int field = 0; field < kFields; ++field) {
    Lanes scattered;
#pragma omp simd
    for (int lane = 0; lane < kLanes<Real>; ++lane) {
      scattered[lane] = u(field, lane, 0) - incident.field[field][lane];
      u(field, lane, 0) += factors.of_field[lane] * scattered[lane] +
                           factors.of_integral[lane] * integral(field, lane, 0);
    }
    if (run.corner < 0) continue;
    Lanes& once = corners_[run.corner].once.field[field];
    Lanes& twice = corners_[run.corner].twice.field[field];
#pragma omp simd
    for (int lane = 0; lane < kLanes<Real>; ++lane) {
      u(field, lane, 0) += factors.of_corner[lane] * twice[lane];
      twice[lane] = decay * twice[lane] + once[lane];
      once[lane] = decay * once[lane] + scattered[lane];
    }
  }

  for (const int axis : {0, 1}) {
    if (!run.differentiates[axis]) continue;
    const std::ptrdiff_t step = axis == 0 ? 1 : integral.row_stride;
    const std::array<Real, 3> w = weights_;
    for (const FluxEntry& entry : kFluxes[axis]) {
      const Real* f = &integral(entry.from, 0, 0);
      const Lanes& constant = factors.material[entry.constant];
      Real* to = &u(entry.to, 0, 0);
#pragma omp simd
      for (int lane = 0; lane < kLanes<Real>; ++lane) {
        const Real derivative = w[0] * (f[lane + step] - f[lane - step]) +
                                w[1] * (f[lane + 2 * step] - f[lane - 2 * step]) +
                                w[2] * (f[lane + 3 * step] - f[lane - 3 * step]);
        to[lane] += factors.of_derivative[axis][lane] * constant[lane] * derivative;
      }
    }
  }

  for (const Detour& detour : run.detours) {
    for (const FluxEntry& entry : kFluxes[detour.axis]) {
      Real derivative = 0;
      for (const auto& [from, weight] : detour.terms) {
        derivative += static_cast<Real>(fold_sign(from, entry.from)) * weight *
                      integrals(entry.from, from.node);
      }
      u(entry.to, detour.lane, 0) += factors.material[entry.constant][detour.lane] * derivative;
    }
  }
}

/// The scheme slows a sawtooth across the layer more than the derivative along it allows for, so
/// one that stayed in U would grow.
template <class Real>
void AbsorbingLayer<Real>::smooth(std::size_t run, const Fields<Real>& integrals) {
  const FieldView<const Real> integral = integrals.view(runs_[run].first);
  for (const int axis : {0, 1}) {
    if (!runs_[run].smooths[axis]) continue;
    const std::ptrdiff_t step = axis == 0 ? 1 : integral.row_stride;
    const Lanes& share = factors_[runs_[run].factors].smoothing[axis];
    for (int field = 0; field < kFields; ++field) {
      const Real* f = &integral(field, 0, 0);
      Lanes lost;
#pragma omp simd
      for (int lane = 0; lane < kLanes<Real>; ++lane) {
        lost[lane] = share[lane] * ((f[lane + 2 * step] + f[lane - 2 * step]) -
                                    4 * (f[lane + step] + f[lane - step]) + 6 * f[lane]);
        integrals_[run].field[field][lane] -= lost[lane];
      }
      // In a corner, U and the first integral nearly cancel, so both must lose the same.
      if (runs_[run].corner < 0) continue;
      Lanes& once = corners_[runs_[run].corner].once.field[field];
      for (int lane = 0; lane < kLanes<Real>; ++lane) once[lane] -= lost[lane];
    }
  }
}

template <class Real>
void AbsorbingLayer<Real>::apply(Fields<Real>& before, Fields<Real>& after, double time) {
  if (runs_.empty()) return;
  if (exact_) {
#pragma omp single
    exact_(time, exact_states_);
  }
#pragma omp for schedule(static)
  for (std::size_t run = 0; run < runs_.size(); ++run) integrate(run, before, after, time);
#pragma omp for schedule(static)
  for (std::size_t run = 0; run < runs_.size(); ++run) {
    damp(run, before, after);
    smooth(run, before);
  }
}

template <class Real>
void AbsorbingLayer<Real>::transfer(Archive& archive, double time) {
  archive.transfer_packed<Real>("state/layer_integrals", integrals_);
  archive.transfer_packed<Real>("state/layer_corners", corners_);
  if (!archive.loading() || incident_.empty()) return;
  const FlushSubnormals flush;
  if (exact_) exact_(time, exact_states_);
  for (std::size_t run = 0; run < runs_.size(); ++run) update_incident(run, time);
}

template class AbsorbingLayer<float>;
template class AbsorbingLayer<double>;

}  // namespace slipwave

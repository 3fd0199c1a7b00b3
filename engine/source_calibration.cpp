#include "engine/source_calibration.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include "engine/receivers.hpp"
#include "engine/trial_run.hpp"
#include "engine/trial_sources.hpp"
#include "interface/least_squares.hpp"

namespace slipwave {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

// In cells: how far interfaces disturb plain sources, and the widest window about a load.
constexpr double kDisturbed = 11;
constexpr double kWidestWindow = 60;
/// Against the strongest pattern's wave. What radiates less is mostly rough stress that stays
/// behind, for which reciprocity does not hold.
constexpr double kRidge = 1e-4;

/// Chosen with tools/source_accuracy.py. Lengths are in cells, and times in cells of the slowest
/// wave.
struct Recipe {
  double deviation;  ///< Of the patterns.
  double pulse;
  double quiet;        ///< After the pulse, for the scheme to damp what is too short for the grid.
  double rate_weight;  ///< Of a pattern's derivative in time, against the pattern itself.
  bool from_plain;     ///< Whether to start from the plain source, where that fits.
};

/// A force gains from a pulse that grows with the wavelength. A moment radiates too weakly for
/// that.
Recipe recipe_for(const Model& model, const Load& load) {
  if (norm(load.front().force) == 0) return {1.4, 30, 10, 1, false};
  return {1.1, 24 * std::clamp(model.points_per_wavelength() / 10, 1.0, 2.0), 0, 0.3, true};
}

/// Cells per step, of the waves about a load.
struct Paces {
  double slowest = kInfinity;
  double fastest = 0;
};

Paces paces_near(const Model& model, Vec2 x) {
  Paces paces;
  const double per_speed = model.dt() / model.scenario().grid.spacing;
  for (const int id : model.markers().markers_near(x, 2 * kDisturbed)) {
    for (const int index : model.markers().all()[id].material) {
      const Material& material = model.geometry().materials()[index];
      if (material.is_vacuum()) continue;
      paces.slowest = std::min(paces.slowest, per_speed * material.slowest_speed());
      paces.fastest = std::max(paces.fastest, per_speed * material.vp);
    }
  }
  return paces;
}

/// One smooth swing over `steps`. Its mean is zero, so it leaves no static field behind.
struct Pulse {
  int steps;
  int quiet;

  double operator()(double step) const {
    const double phase = std::numbers::pi * step / steps;
    return std::pow(std::sin(phase), 5) * std::cos(phase);
  }
  double slope(double step) const { return ((*this)(step + 1e-3) - (*this)(step - 1e-3)) / 2e-3; }
};

/// The load's power on a field is force . v + d/dt (moment : strain).
class WorkGauge {
 public:
  WorkGauge(const Layout& layout, const Load& load) {
    for (const LoadPoint& point : load) {
      const Geometry& geometry = layout.geometry();
      const auto [mxx, mxy, myy] = point.moment;
      points_.push_back({Interpolant(layout, point.at), point.force,
                         energy_dual(geometry.materials()[geometry.material_at(point.at)],
                                     {0, 0, mxx, mxy, myy})});
    }
  }

  /// force . v, and moment : strain.
  std::array<double, 2> operator()(const TrialRun& run) const {
    std::array<double, 2> sums{};
    for (const Point& point : points_) {
      const State state = point.interpolant(run.fields(), run.fits());
      sums[0] += dot(point.force, velocity(state));
      for (const int field : {kSxx, kSxy, kSyy}) sums[1] += point.per_stress[field] * state[field];
    }
    return sums;
  }

 private:
  struct Point {
    Interpolant interpolant;
    Vec2 force;
    State per_stress;
  };
  std::vector<Point> points_;
};

/// The normal equations. Unknown 3 j + b + 1 is the amount of pattern j played b steps early.
struct Equations {
  MatrixXd products;
  VectorXd work;
};

/// Plays a pattern, and keeps its wave at five steps in a row; the middle one is G e.
void play(TrialRun& run, const std::vector<Kick>& pattern, Pulse pulse, double* waves) {
  run.clear();
  for (int step = 1; step < pulse.steps; ++step) run.advance(pattern, pulse(step));
  for (int step = 0; step < pulse.quiet; ++step) run.advance();
  for (int shift = -2; shift <= 2; ++shift, waves += run.sample_size()) {
    run.advance();
    run.sample(waves);
    if (shift == 0) run.save();
  }
}

/// Sends that wave back, and gives the load's work on it, for shifts of -1, 0 and 1 steps.
void listen(TrialRun& run, const WorkGauge& gauge, Pulse pulse, double* work) {
  const double dt = run.layout().model.dt();
  const double h = run.layout().domain().grid.spacing;
  run.restore_reversed();
  for (int step = 0; step < pulse.quiet; ++step) run.advance();
  for (int step = 1; step <= pulse.steps + 2; ++step) {
    run.advance();
    const auto [of_force, of_moment] = gauge(run);
    for (int shift = -1; shift <= 1; ++shift) {
      const int played = pulse.steps + 2 - step - shift;
      if (played <= 0 || played >= pulse.steps) continue;
      work[shift + 1] +=
          (dt * pulse(played) * of_force + pulse.slope(played) * of_moment) / (h * h);
    }
  }
}

/// For what is to be added to `guess`.
Equations measure(TrialRun& run, const Load& load, const std::vector<std::vector<Kick>>& patterns,
                  const std::vector<Kick>& guess, Pulse pulse) {
  const WorkGauge gauge(run.layout(), load);
  const Index count = std::ssize(patterns);
  MatrixXd waves = MatrixXd::Zero(run.sample_size(), 5 * count + 5);
  MatrixXd duals(run.sample_size(), count);
  Equations equations{MatrixXd(3 * count, 3 * count), VectorXd::Zero(3 * count)};
#pragma omp parallel num_threads(1)
  {
    const FlushSubnormals flush;
    if (!guess.empty()) play(run, guess, pulse, &waves(0, 5 * count));
    for (Index j = 0; j < count; ++j) {
      play(run, patterns[j], pulse, &waves(0, 5 * j));
      run.dual(&waves(0, 5 * j + 2), &duals(0, j));
      listen(run, gauge, pulse, &equations.work(3 * j));
    }
  }
  const MatrixXd products = duals.transpose() * waves;
  for (Index row = 0; row < 3 * count; ++row) {
    equations.work(row) -= products(row / 3, 5 * count + 3 - row % 3);
    for (Index column = 0; column < 3 * count; ++column) {
      equations.products(row, column) =
          products(row / 3, 5 * (column / 3) + 2 + column % 3 - row % 3);
    }
  }
  return equations;
}

/// Solves for each pattern and its two differences in time, these in units of `rate` per step.
VectorXd solve(const Equations& equations, double rate) {
  const Index size = equations.work.size();
  MatrixXd differences = MatrixXd::Zero(size, size);
  for (Index j = 0; j < size; j += 3) {
    const double first = 0.5 / rate;
    const double second = 1 / (rate * rate);
    differences.block(j, j, 3, 3) << 0, -first, second, 1, 0, -2 * second, 0, first, second;
  }
  const MatrixXd matrix = differences.transpose() * equations.products * differences;
  MatrixXd stacked(2 * size, size);
  stacked << matrix, kRidge * matrix.diagonal().maxCoeff() * MatrixXd::Identity(size, size);
  const Orthogonalised factors = orthogonalise(stacked);
  VectorXd amounts =
      factors.q.topRows(size).transpose() * (differences.transpose() * equations.work);
  factors.r.triangularView<Eigen::Upper>().solveInPlace(amounts);
  return differences * amounts;
}

}  // namespace

bool needs_calibration(const Markers& markers, Vec2 x) {
  return !markers.markers_near(x, kDisturbed).empty();
}

std::vector<Target> calibrate(const Model& model, const Load& load) {
  const Vec2 centre = load[load.size() / 2].at;
  const Paces paces = paces_near(model, centre);
  const Recipe recipe = recipe_for(model, load);
  const Pulse pulse{static_cast<int>(std::ceil(recipe.pulse / paces.slowest)),
                    static_cast<int>(recipe.quiet / paces.slowest)};
  const double reach =
      std::min(0.7 * (pulse.steps + pulse.quiet) * paces.fastest + 4, kWidestWindow);
  const Model window =
      model.window(Box::around(centre, reach + norm(load.back().at - load.front().at) / 2));
  TrialRun run(window);
  const std::vector<std::vector<Kick>> patterns =
      trial_sources(run.layout(), load, recipe.deviation);
  const bool uncut =
      recipe.from_plain && load.size() == 1 && !run.layout().map.any_cut(Box::around(centre, 3));
  const std::vector<Kick> guess =
      uncut ? plain_source(run.layout(), load.front(), false) : std::vector<Kick>{};
  const VectorXd amounts =
      solve(measure(run, load, patterns, guess, pulse), paces.slowest / recipe.rate_weight);

  std::map<std::pair<GridNode, int>, std::array<double, 3>> sums;
  for (const Kick& kick : guess) sums[{kick.node, kick.field}][1] += kick.size;
  for (Index j = 0; j < amounts.size(); ++j) {
    for (const Kick& kick : patterns[j / 3])
      sums[{kick.node, kick.field}][j % 3] += amounts(j) * kick.size;
  }
  std::vector<Target> targets;
  targets.reserve(sums.size());
  for (const auto& [where, sizes] : sums) targets.push_back({where.first, where.second, sizes});
  return targets;
}

}  // namespace slipwave

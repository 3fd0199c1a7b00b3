#include "interface/fit.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>

#include "interface/conditions.hpp"
#include "interface/least_squares.hpp"
#include "interface/monomials.hpp"
#include "interface/polynomial_space.hpp"

namespace slipwave {
namespace {

using Eigen::MatrixXd;
using Eigen::RowVectorXd;

// The weights of the augmented fit, against one for a node at the site. They were chosen on the
// spectra of small closed models: check a change with tools/stability.py and tools/accuracy.py.
constexpr double kConditionWeight = 3;
constexpr double kPerTimeDerivative = 0.35;
constexpr double kRidge = 0.2;
/// Corners and junctions affect the fits up to this far, in cells.
constexpr double kSingularReach = 5;
/// Above this nu a spring or a mass needs no memory: its conditions alone hold the fit.
constexpr double kForgetful = 10;

double gaussian(Vec2 offset) {
  return std::exp(-dot(offset, offset) / 8);
}

/// |metric U|^2 is the size of a residual: about twice the energy flux of a wave of that state.
/// Shear stress counts for less than its energy, or a soft soil would outweigh its neighbour.
MatrixXd residual_metric(const Material& material, double impedance) {
  const double root = std::sqrt(impedance);
  const double shear = material.is_solid() ? std::pow(material.vp / material.vs, 0.7) / root : 0;
  MatrixXd metric = MatrixXd::Zero(kFields, kFields);
  metric(kVx, kVx) = metric(kVy, kVy) = root;
  metric(kSxx, kSxx) = metric(kSxx, kSyy) = 0.5 / root;
  metric(kSyy, kSxx) = shear / 2;
  metric(kSyy, kSyy) = -shear / 2;
  metric(kSxy, kSxy) = shear;
  return metric;
}

}  // namespace

/// The least-squares problem of one patch. Its unknowns are those of all zones, in order.
class Fitter::Problem {
 public:
  Problem(const Fitter& fitter, const Patch& patch)
      : fitter_(fitter),
        patch_(patch),
        order_(fitter.options_.order),
        monomials_(monomial_count(order_)) {
    for (std::size_t zone = 0; zone < patch.zones.size(); ++zone) {
      first_unknown_.push_back(unknowns_);
      unknowns_ += space(static_cast<int>(zone)).size();
    }
  }

  Fit solve() {
    const std::optional<MatrixXd> series =
        fitter_.options_.variant == EsimVariant::kClassic ? series_conditions() : std::nullopt;
    // Rows with a load come first: the moments, then the contact states.
    add_moment_rows(series.has_value());
    std::vector<Station> stations;
    for (const PatchMarker& at : patch_.markers) {
      stations.push_back(station(fitter_.markers_.all()[at.marker], at.zone));
    }
    if (!series) {
      for (const Station& at : stations) add_state_rows(at);
      for (const Station& at : stations) add_condition_rows(at);
    }
    const auto loaded = static_cast<Eigen::Index>(loads_.size());
    add_ridge_rows();

    MatrixXd solution;
    if (series) {
      const MatrixXd basis = null_space(*series);
      for (RowVectorXd& row : rows_) row = row * basis;
      solution = basis * least_squares(rows_, loaded);
    } else {
      solution = least_squares(rows_, loaded);
    }

    std::vector<RowVectorXd> outputs = coefficient_outputs();
    for (int m = 0; m < patch_.site.markers && !patch_.site.image; ++m) {
      add_state_outputs(stations[m], outputs);
      if (!series) add_layer_outputs(stations[m], outputs);
    }
    fit_.rows = static_cast<int>(outputs.size());
    fit_.columns = first_state_input() + static_cast<int>(fit_.state_inputs.size());
    fit_.matrix.resize(static_cast<std::size_t>(fit_.rows) * fit_.columns);
    Eigen::Map<MatrixXd> matrix(fit_.matrix.data(), fit_.rows, fit_.columns);
    const MatrixXd per_load = sparse_product(outputs, solution);
    for (Eigen::Index row = 0; row < loaded; ++row) {
      for (const auto& [input, factor] : loads_[row])
        matrix.col(input) += factor * per_load.col(row);
    }
    return std::move(fit_);
  }

 private:
  /// A point of an interface, with each side's (h d/dt)^rate U there in terms of its unknowns.
  struct Station {
    Marker marker;
    std::array<int, 2> zone;
    LocalContact contact;
    LayerAction layer;
    std::array<std::vector<MatrixXd>, 2> values;
  };
  /// The right-hand side of a row: inputs and their factors.
  using Load = std::vector<std::pair<int, double>>;

  const Material& material(int index) const { return fitter_.geometry_.materials()[index]; }
  const PolynomialSpace& space(int zone) const {
    return *fitter_.spaces_[patch_.zones[zone].material];
  }
  int zones() const { return static_cast<int>(patch_.zones.size()); }
  int first_state_input() const { return kFields * zones() * monomials_; }

  RowVectorXd in_zone(int zone, const RowVectorXd& part) const {
    RowVectorXd row = RowVectorXd::Zero(unknowns_);
    row.segment(first_unknown_[zone], part.size()) = part;
    return row;
  }

  Station station(const Marker& marker, std::array<int, 2> zone) const {
    Station at{marker, zone,
               LocalContact(material(marker.material[0]), material(marker.material[1]), marker.law,
                            fitter_.geometry_.domain().grid.spacing)};
    if (fitter_.layer_ && marker.state >= 0) at.layer = fitter_.layer_(marker.point);
    for (const int side : {0, 1}) {
      for (int rate = 0; rate <= order_ + 1 && zone[side] >= 0; ++rate) {
        at.values[side].push_back(space(zone[side]).values(rate, marker.point - patch_.site.point));
      }
    }
    return at;
  }

  /// (h d/dt)^rate of `combination`, in terms of the unknowns.
  RowVectorXd row_of(const Station& at, const Combination& combination, int rate) const {
    RowVectorXd row = RowVectorXd::Zero(unknowns_);
    for (const SideTerm& term : combination.terms)
      add_term(at, term, combination.direction, at.values[term.side][rate + term.rate], row);
    return row;
  }

  /// `values` gives the fields of the term's side from its unknowns.
  void add_term(const Station& at, const SideTerm& term, Direction direction,
                const MatrixXd& values, RowVectorXd& row) const {
    const Vec2 e = at.marker.axis(direction);
    const Vec2 n = at.marker.normal;
    const State pick = term.quantity == Observable::kVelocity
                           ? State{e.x, e.y, 0, 0, 0}
                           : State{0, 0, e.x * n.x, e.x * n.y + e.y * n.x, e.y * n.y};
    for (int field = 0; field < kFields; ++field) {
      if (pick[field] == 0) continue;
      row.segment(first_unknown_[at.zone[term.side]], values.cols()) +=
          term.factor * pick[field] * values.row(field);
    }
  }

  /// The input that holds the number `which` of a marker's state, and `factor` with its sign there.
  std::pair<int, double> state_input(const Marker& marker, int which, double factor) {
    std::vector<int>& inputs = fit_.state_inputs;
    const int index = kMarkerNumbers * marker.state + which;
    const auto place = static_cast<int>(std::ranges::find(inputs, index) - inputs.begin());
    if (place == std::ssize(inputs)) inputs.push_back(index);
    const bool flips = marker.mirrored && which % 2 == kTangential;
    return {first_state_input() + place, flips ? -factor : factor};
  }

  /// Rows that weigh `per_field`, each field's coefficients times a matrix, by a metric.
  template <class Add>
  void mix_fields(int zone, const MatrixXd& metric, const MatrixXd& per_monomial, Add add) const {
    for (int mixed = 0; mixed < kFields; ++mixed) {
      if (metric.row(mixed).isZero(0)) continue;
      MatrixXd basis = MatrixXd::Zero(monomials_, space(zone).size());
      for (int field = 0; field < kFields; ++field) {
        if (metric(mixed, field) == 0) continue;
        basis +=
            metric(mixed, field) * space(zone).basis().middleRows(field * monomials_, monomials_);
      }
      const MatrixXd rows = per_monomial * basis;
      for (int a = 0; a < monomials_; ++a) add(mixed, a, in_zone(zone, rows.row(a)));
    }
  }

  /// A QR factorisation shrinks the rows of a zone's nodes to one per monomial, with the same
  /// least-squares solution. As published, all nodes have one weight and one impedance.
  void add_moment_rows(bool as_published) {
    for (int zone = 0; zone < zones(); ++zone) {
      const std::vector<GridNode>& nodes = patch_.zones[zone].nodes;
      const auto count = static_cast<Eigen::Index>(nodes.size());
      std::vector<double> weights(count);
      MatrixXd weighted(count, monomials_);
      for (Eigen::Index n = 0; n < count; ++n) {
        const Vec2 offset = nodes[n].point() - patch_.site.point;
        weights[n] = as_published ? 1 : gaussian(offset);
        const Monomials powers = monomials(offset);
        for (int a = 0; a < monomials_; ++a) weighted(n, a) = weights[n] * powers[a];
      }
      const Orthogonalised factors = orthogonalise(weighted);
      std::vector<double>& moments = fit_.moments.emplace_back();
      for (Eigen::Index n = 0; n < count; ++n) {
        for (int a = 0; a < monomials_; ++a) moments.push_back(weights[n] * factors.q(n, a));
      }

      const Material& own = material(patch_.zones[zone].material);
      const double common = std::sqrt(material(patch_.zones.front().material).impedance() *
                                      material(patch_.zones.back().material).impedance());
      const MatrixXd metric = residual_metric(own, as_published ? common : own.impedance());
      mix_fields(zone, metric, factors.r, [&](int mixed, int a, const RowVectorXd& row) {
        rows_.push_back(row);
        Load& load = loads_.emplace_back();
        for (int field = 0; field < kFields; ++field) {
          const double factor = metric(mixed, field);
          if (factor != 0) load.emplace_back((field * zones() + zone) * monomials_ + a, factor);
        }
      });
    }
  }

  /// 0 on a smooth curve, rising to 1 at a corner or junction.
  double roughness() const {
    const double x = patch_.junction_distance / kSingularReach;
    return x < 1 ? 1 - x * x : 0;
  }

  double marker_weight(const Marker& marker) const {
    return std::sqrt(marker.length) * gaussian(marker.point - patch_.site.point);
  }

  /// The slower a contact relaxes, the more its memories count as data.
  void add_state_rows(const Station& at) {
    for (int which = 0; which < kMemories && at.marker.state >= 0; ++which) {
      const ContactMemory memory = at.contact.memory(which);
      const double nu = memory.relaxation;
      if (nu == 0 || nu >= kForgetful) continue;
      const double weight = marker_weight(at.marker) * (1 - nu / kForgetful) /
                            std::sqrt(nu / 3 + 1 / (kConditionWeight * kConditionWeight)) /
                            at.contact.magnitude(memory.value, 0);
      rows_.emplace_back(weight * row_of(at, memory.value, 0));
      loads_.push_back({state_input(at.marker, which, weight * memory.factor)});
    }
  }

  /// Every condition and its time derivatives, as rows of bounded weight. Terms above the degree
  /// count in a row's size, so what truncation drops is never magnified.
  void add_condition_rows(const Station& at) {
    for (const Combination& condition : at.contact.conditions()) {
      double weight = kConditionWeight * marker_weight(at.marker);
      for (int rate = 0; rate <= order_; ++rate, weight *= kPerTimeDerivative) {
        const double scale = weight / at.contact.magnitude(condition, rate);
        rows_.emplace_back(scale * row_of(at, condition, rate));
        if (at.layer.taken > 0) add_layer_load(at, condition, rate, scale);
      }
    }
  }

  /// A layer takes `taken` r from U after each step, and the conditions hold on the mean of the
  /// step. So the step starts with them off by half of that, and its rate makes up for the whole.
  void add_layer_load(const Station& at, const Combination& condition, int rate, double scale) {
    loads_.resize(rows_.size());
    for (const SideTerm& term : condition.terms) {
      if (rate + term.rate > 1) continue;
      const double share = rate + term.rate == 0 ? -0.5 : 1 / fitter_.dt_over_spacing_;
      loads_.back().push_back(state_input(at.marker, layer_number(term, condition.direction),
                                          scale * term.factor * share * at.layer.taken));
    }
  }

  static int layer_number(const SideTerm& term, Direction direction) {
    return kMemories + 4 * term.side + (term.quantity == Observable::kVelocity ? 0 : 2) + direction;
  }

  /// The r of each term in the conditions gains the Taylor series of its share of the step.
  void add_layer_outputs(const Station& at, std::vector<RowVectorXd>& outputs) {
    if (at.layer.taken == 0) return;
    for (const Combination& condition : at.contact.conditions()) {
      for (SideTerm term : condition.terms) {
        const int index =
            kMarkerNumbers * at.marker.state + layer_number(term, condition.direction);
        if (std::ranges::count(fit_.state_outputs, index) > 0) continue;
        RowVectorXd& change = outputs.emplace_back(RowVectorXd::Zero(unknowns_));
        term.factor = 1;
        for (int rate = 0; rate < order_; ++rate) {
          term.factor *= fitter_.dt_over_spacing_ / (rate + 1);
          add_term(at, term, condition.direction,
                   space(at.zone[term.side])
                       .share_values(at.layer.axis, rate, at.marker.point - patch_.site.point),
                   change);
        }
        fit_.state_outputs.push_back(index);
        fit_.keep.push_back(at.layer.kept);
      }
    }
  }

  /// Keeps a zone with few nodes solvable, and tames the higher terms where the field is singular.
  void add_ridge_rows() {
    const double ridge = kRidge * roughness();
    for (int zone = 0; zone < zones(); ++zone) {
      const bool sparse = std::ssize(patch_.zones[zone].nodes) < monomials_ + 6;
      if (ridge == 0 && !sparse && zones() <= 2) continue;
      MatrixXd weights = MatrixXd::Zero(monomials_, monomials_);
      for (int a = 0; a < monomials_; ++a) {
        weights(a, a) = 1e-6 + ridge * (a < monomial_count(1) ? 0 : a < monomial_count(2) ? 1 : 2);
      }
      const Material& own = material(patch_.zones[zone].material);
      mix_fields(zone, residual_metric(own, own.impedance()), weights,
                 [&](int, int, const RowVectorXd& row) { rows_.push_back(row); });
    }
  }

  /// The conditions as published (eq. 4.7): of the m-th time derivative of each, the terms up to
  /// k - m of its series along the curve. Nothing unless one smooth contact is alone in the patch.
  std::optional<MatrixXd> series_conditions() const {
    const PatchMarker& centre = patch_.markers.front();
    const bool alone = std::ranges::all_of(
        patch_.markers, [&](const PatchMarker& other) { return other.zone == centre.zone; });
    if (!alone || patch_.holds_tip || patch_.junction_distance < kInfinity || patch_.site.image)
      return std::nullopt;

    const Marker& marker = fitter_.markers_.all()[centre.marker];
    std::vector<double> offsets;
    std::vector<Station> stations;
    for (int n = -3; n <= 3; ++n) {
      offsets.push_back(0.7 * n);
      stations.push_back(station(marker_at(fitter_.geometry_, marker.interface, marker.material,
                                           patch_.site.arc + offsets.back()),
                                 centre.zone));
    }
    const std::vector<Combination> pattern = stations.front().contact.conditions();
    const MatrixXd weights = series_weights(offsets);
    std::vector<RowVectorXd> rows(pattern.size() * monomials_, RowVectorXd::Zero(unknowns_));
    for (Eigen::Index n = 0; n < weights.cols(); ++n) {
      const std::vector<Combination> conditions = stations[n].contact.conditions();
      const auto terms = [](const Combination& condition) { return condition.terms.size(); };
      if (!std::ranges::equal(conditions, pattern, {}, terms, terms)) return std::nullopt;
      auto row = rows.begin();
      for (const Combination& condition : conditions) {
        for (int rate = 0; rate <= order_; ++rate) {
          const RowVectorXd value =
              row_of(stations[n], condition, rate) / stations[n].contact.magnitude(condition, rate);
          for (int power = 0; power <= order_ - rate; ++power) *row++ += weights(power, n) * value;
        }
      }
    }
    for (RowVectorXd& row : rows) row.normalize();
    return stack(rows, unknowns_);
  }

  std::vector<RowVectorXd> coefficient_outputs() const {
    std::vector<RowVectorXd> outputs;
    for (int field = 0; field < kFields; ++field) {
      for (int zone = 0; zone < patch_.own_zones; ++zone) {
        for (int a = 0; a < monomials_; ++a) {
          outputs.push_back(in_zone(zone, space(zone).basis().row(field * monomials_ + a)));
        }
      }
    }
    return outputs;
  }

  /// A memory advances by the Taylor series of its rate, and relaxes towards its fitted value.
  void add_state_outputs(const Station& at, std::vector<RowVectorXd>& outputs) {
    for (int which = 0; which < kMemories; ++which) {
      const ContactMemory memory = at.contact.memory(which);
      if (std::isinf(memory.factor)) continue;
      RowVectorXd change = RowVectorXd::Zero(unknowns_);
      double factor = 1;
      for (int rate = 0; rate <= order_; ++rate) {
        factor *= fitter_.dt_over_spacing_ / (rate + 1);
        change += factor * row_of(at, memory.rate, rate);
      }
      const double share = std::min(1.0, 3 * memory.relaxation);
      if (share > 0) change += share / memory.factor * row_of(at, memory.value, 0);
      outputs.push_back(change);
      fit_.state_outputs.push_back(kMarkerNumbers * at.marker.state + which);
      fit_.keep.push_back(1 - share);
    }
  }

  const Fitter& fitter_;
  const Patch& patch_;
  int order_;
  int monomials_;
  int unknowns_ = 0;
  std::vector<int> first_unknown_;
  std::vector<RowVectorXd> rows_;
  std::vector<Load> loads_;
  Fit fit_;
};

Fitter::Fitter(const Geometry& geometry, const Markers& markers, const EsimOptions& options,
               double dt, LayerActions layer)
    : geometry_(geometry),
      markers_(markers),
      options_(options),
      dt_over_spacing_(dt / geometry.domain().grid.spacing),
      layer_(std::move(layer)) {
  for (const Material& material : geometry.materials()) {
    spaces_.push_back(material.is_vacuum()
                          ? nullptr
                          : std::make_shared<PolynomialSpace>(material, options.order));
  }
}

Fit Fitter::operator()(const Patch& patch) const {
  return Problem(*this, patch).solve();
}

}  // namespace slipwave

#include "fem/spacetime/continuity.hpp"

#include <Eigen/QR>
#include <algorithm>
#include <map>

namespace slipwave::spacetime {
namespace {

using Matrix = Eigen::MatrixXd;
/// For each pair of vertices (a, b) at one node, its facets' areas times their normals.
using Contacts = std::map<std::pair<int, int>, std::vector<Vec3>>;

/// Sums the closest two of `areas` for as long as they are within 30 degrees.
std::vector<Vec3> smooth_pieces(std::vector<Vec3> areas) {
  while (true) {
    double best = std::cos(std::numbers::pi / 6) + 1e-9;  // An edge of just 30 degrees stays one.
    std::pair<int, int> closest{-1, -1};
    for (int j = 0; j < std::ssize(areas); ++j) {
      for (int i = 0; i < j; ++i) {
        const double cosine = areas[i].normalized().dot(areas[j].normalized());
        if (cosine > best) {
          best = cosine;
          closest = {i, j};
        }
      }
    }
    if (closest.first < 0) return areas;
    areas[closest.first] += areas[closest.second];
    areas.erase(areas.begin() + closest.second);
  }
}

/// The traction per component of stress.
Matrix traction_rows(const Vec3& normal, bool fluid) {
  if (fluid) return normal;
  Matrix rows(3, 6);
  for (int k = 0; k < 6; ++k) rows.col(k) = symmetric_tensor(Vec6::Unit(k)) * normal;
  return rows;
}

/// Homogeneous conditions on the velocities, or on the stresses, of one node's vertices.
class Conditions {
 public:
  Conditions(const Space& space, const Contacts& contacts, bool on_stress)
      : space_(space), on_stress_(on_stress) {
    for (const auto& contact : contacts) {
      for (const int vertex : {contact.first.first, contact.first.second}) {
        if (!first_.emplace(vertex, std::ssize(indices_)).second) continue;
        const int offset = space.vertices()[vertex].offset + (on_stress ? 3 : 0);
        for (int k = 0; k < width(vertex); ++k) indices_.push_back(offset + k);
      }
    }
    columns_.resize(std::ssize(indices_), 0);
  }

  /// Requires  of_a (field at a) = of_b (field at b).
  void equate(int a, const Matrix& of_a, int b, const Matrix& of_b) {
    const Eigen::Index count = of_a.rows();
    columns_.conservativeResize(Eigen::NoChange, columns_.cols() + count);
    auto added = columns_.rightCols(count);
    added.setZero();
    added.middleRows(first_.at(a), width(a)) = of_a.transpose();
    added.middleRows(first_.at(b), width(b)) = -of_b.transpose();
  }

  bool empty() const { return columns_.cols() == 0; }
  const std::vector<int>& indices() const { return indices_; }

  /// An orthonormal basis of the conditions on the scaled values. Their rank is judged before
  /// scaling, where no contrast of materials can blur it.
  Matrix basis() const {
    Eigen::ColPivHouseholderQR<Matrix> qr(columns_);
    const Eigen::Index rank = qr.setThreshold(1e-8).rank();
    Matrix scaled = Matrix(qr.householderQ()).leftCols(rank);
    for (const auto& [vertex, first] : first_) {
      const Space::Vertex& v = space_.vertices()[vertex];
      const EnergyScale<double>& scale = space_.scales()[v.medium];
      const int n = width(vertex);
      const Matrix block =
          on_stress_ ? Matrix(scale.stress.topLeftCorner(n, n)) : Matrix(scale.velocity);
      scaled.middleRows(first, n) =
          (v.weight * block.transpose().lazyProduct(scaled.middleRows(first, n))).eval();
    }
    return Matrix(qr.compute(scaled).householderQ()).leftCols(rank);
  }

 private:
  int width(int vertex) const { return on_stress_ ? space_.width(vertex) - 3 : 3; }

  const Space& space_;
  bool on_stress_;
  std::map<int, Eigen::Index> first_;  ///< Each vertex's first row.
  std::vector<int> indices_;
  Matrix columns_;  ///< One a condition.
};

}  // namespace

Continuity::Continuity(const Space& space, const std::vector<InterfaceFacet>& facets,
                       InterfaceMode mode) {
  std::map<int, Contacts> nodes;
  for (const InterfaceFacet& facet : facets) {
    for (int k = 0; k < 3; ++k) {
      nodes[space.vertices()[facet.a[k]].node][{facet.a[k], facet.b[k]}].push_back(facet.area *
                                                                                   facet.normal);
    }
  }
  for (const auto& [node, contacts] : nodes) {
    Conditions velocity(space, contacts, false);
    Conditions stress(space, contacts, true);
    for (const auto& [pair, areas] : contacts) {
      const auto [a, b] = pair;
      const bool solids = !space.is_fluid(a);
      const bool fluids = space.is_fluid(b);
      if (solids) velocity.equate(a, Mat3::Identity(), b, Mat3::Identity());
      if (fluids) stress.equate(a, Matrix::Ones(1, 1), b, Matrix::Ones(1, 1));
      if (mode == InterfaceMode::kWeak) continue;
      for (const Vec3& area : smooth_pieces(areas)) {
        const Vec3 n = area.normalized();
        if (!solids) velocity.equate(a, n.transpose(), b, n.transpose());
        if (!fluids) stress.equate(a, traction_rows(n, !solids), b, traction_rows(n, false));
      }
    }
    for (const Conditions* conditions : {&velocity, &stress}) {
      if (!conditions->empty()) ties_.push_back({conditions->indices(), conditions->basis()});
    }
  }
}

template <class Real>
void Continuity::project(Real* values) const {
#pragma omp parallel for if (ties_.size() > 1000)
  for (const Tie& tie : ties_) {
    for (Eigen::Index k = 0; k < tie.forbidden.cols(); ++k) {
      const double* column = &tie.forbidden(0, k);
      double part = 0;
      for (std::size_t i = 0; i < tie.indices.size(); ++i) {
        part += column[i] * values[tie.indices[i]];
      }
      for (std::size_t i = 0; i < tie.indices.size(); ++i) {
        values[tie.indices[i]] -= static_cast<Real>(part * column[i]);
      }
    }
  }
}
template void Continuity::project(float*) const;
template void Continuity::project(double*) const;

int Continuity::count() const {
  Eigen::Index count = 0;
  for (const Tie& tie : ties_) count += tie.forbidden.cols();
  return static_cast<int>(count);
}

}  // namespace slipwave::spacetime

#include "fem/spacetime/locator.hpp"

#include <algorithm>

namespace slipwave::spacetime {

template <class Visit>
void Locator::for_buckets(const Vec3& low, const Vec3& high, Visit visit) const {
  const auto bucket = [&](const Vec3& x) -> Eigen::Array3i {
    return ((x - low_) / spacing_).array().max(0).min((count_ - 1).cast<double>()).cast<int>();
  };
  const Eigen::Array3i first = bucket(low);
  const Eigen::Array3i last = bucket(high);
  for (int k = first[2]; k <= last[2]; ++k) {
    for (int j = first[1]; j <= last[1]; ++j) {
      for (int i = first[0]; i <= last[0]; ++i) visit(i + count_[0] * (j + count_[1] * k));
    }
  }
}

Locator::Locator(const Mesh& mesh) : mesh_(mesh) {
  high_ = low_ = mesh.nodes[mesh.elements[0].nodes[0]];
  for (const Element& element : mesh.elements) {
    for (const int node : element.nodes) {
      low_ = low_.cwiseMin(mesh.nodes[node]);
      high_ = high_.cwiseMax(mesh.nodes[node]);
    }
  }
  constexpr double kElementsPerBucket = 24;
  const Eigen::Array3d extent = high_ - low_;
  const double wanted = 1 + static_cast<double>(mesh.elements.size()) / kElementsPerBucket;
  spacing_ = extent.maxCoeff();
  while ((extent / spacing_).ceil().prod() < wanted) spacing_ *= 0.9;
  count_ = (extent / spacing_).ceil().cast<int>();
  buckets_.resize(count_.prod());
  for (int e = 0; e < std::ssize(mesh.elements); ++e) {
    const Tetrahedron shape(mesh, e);
    largest_size_ = std::max(largest_size_, shape.size());
    for_buckets(shape.corners.rowwise().minCoeff(), shape.corners.rowwise().maxCoeff(),
                [&](int bucket) { buckets_[bucket].push_back(e); });
  }
}

std::vector<int> Locator::near(const Vec3& x, double radius) const {
  std::vector<int> elements;
  for_buckets(x.array() - radius, x.array() + radius, [&](int bucket) {
    elements.insert(elements.end(), buckets_[bucket].begin(), buckets_[bucket].end());
  });
  std::sort(elements.begin(), elements.end());
  elements.erase(std::unique(elements.begin(), elements.end()), elements.end());
  return elements;
}

std::vector<Place> Locator::places(const Vec3& x, double slack) const {
  std::vector<Place> found;
  for (const int element : near(x, slack * largest_size_)) {
    const Tetrahedron shape(mesh_, element);
    Eigen::Vector4d weights = shape.weights(x);
    if (weights.minCoeff() >= 0) {
      found.push_back({element, weights, 0});
    } else if (slack > 0) {
      weights = weights.cwiseMax(0) / weights.cwiseMax(0).sum();
      const double distance = ((shape.corners.colwise() - x) * weights).norm() / shape.size();
      if (distance <= slack) found.push_back({element, weights, distance});
    }
  }
  return found;
}

}  // namespace slipwave::spacetime

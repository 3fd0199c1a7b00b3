#pragma once

#include <vector>

#include "fem/spacetime/mesh.hpp"

namespace slipwave::spacetime {

/// In element sizes: a point this close to an element lies in it.
inline constexpr double kInside = 1e-7;

/// A point of the mesh.
struct Place {
  int element = 0;
  Eigen::Vector4d weights;  ///< Of the element's corners.
  double distance = 0;      ///< From the point that was asked for, in sizes of the element.
};

/// Finds elements by position, through a grid of buckets. `mesh` must outlive it.
class Locator {
 public:
  explicit Locator(const Mesh& mesh);

  /// The corners of the box around all elements.
  const Vec3& low() const { return low_; }
  const Vec3& high() const { return high_; }

  /// In increasing order, all elements that reach within `radius` of `x`, and some more.
  std::vector<int> near(const Vec3& x, double radius) const;
  /// For each element that holds `x` or misses it by at most `slack` of its size, its point next
  /// to `x`.
  std::vector<Place> places(const Vec3& x, double slack) const;

 private:
  template <class Visit>
  void for_buckets(const Vec3& low, const Vec3& high, Visit visit) const;

  const Mesh& mesh_;
  Vec3 low_;
  Vec3 high_;
  double spacing_ = 0;
  double largest_size_ = 0;
  Eigen::Array3i count_;
  std::vector<std::vector<int>> buckets_;
};

}  // namespace slipwave::spacetime

#pragma once

#include <array>
#include <vector>

#include "fem/spacetime/medium.hpp"
#include "fem/spacetime/scenario.hpp"

namespace slipwave::spacetime {

using Vector = Eigen::VectorXd;

inline constexpr int kSolidWidth = 9;
inline constexpr int kFluidWidth = 4;

/// Fields that are linear in each element and continuous in each region.
///
/// A node has one vertex for each region that it touches, and each vertex holds three values of
/// velocity, then six of stress (one in a fluid). They are scaled by the root of the vertex's
/// lumped mass, density and compliance, so that half their squared norm is about the energy. That
/// removes the units, and is the preconditioner of the iteration.
class Space {
 public:
  struct Vertex {
    int node = 0;
    int region = 0;
    int offset = 0;     ///< Of its first value in a vector.
    int medium = 0;     ///< Into `scales`: one for a uniform region, one a vertex for a graded one.
    double weight = 0;  ///< (integral of phi)^(-1/2)
  };

  /// Throws InputError if a graded material is unphysical at a node. The arguments must outlive it.
  Space(const Mesh& mesh, const std::vector<Filling>& fillings);

  const Mesh& mesh() const { return mesh_; }
  /// The length of a vector.
  int size() const { return size_; }
  /// Ordered by region, then so that neighbours lie close in memory.
  const std::vector<Vertex>& vertices() const { return vertices_; }
  const std::array<int, 4>& vertices_of(int element) const { return elements_[element]; }
  /// The vertices that `element` has at the nodes of one of its sides.
  Triangle vertices_of(int element, const Triangle& nodes) const;
  const std::vector<EnergyScale<double>>& scales() const { return scales_; }

  const Vec3& position(int vertex) const { return mesh_.nodes[vertices_[vertex].node]; }
  const Filling& filling(int element) const { return fillings_[mesh_.elements[element].region]; }
  bool is_fluid(int vertex) const { return fillings_[vertices_[vertex].region].medium.fluid; }
  int width(int vertex) const { return is_fluid(vertex) ? kFluidWidth : kSolidWidth; }
  const SpeedRange& speeds(int vertex) const { return speeds_[vertices_[vertex].medium]; }
  /// The size of an element of the mean volume.
  double mean_size() const { return mean_size_; }

  State3 state(const Vector& values, int vertex) const;
  /// Sets the values of one vertex. A fluid takes the mean normal stress.
  void set_state(Vector& values, int vertex, const State3& state) const;
  /// Adds to a right side the integrals of phi times a force density and times a strain rate.
  void add_load(Vector& load, int vertex, const Vec3& force, const Mat3& strain_rate) const;

 private:
  void number_vertices();
  void evaluate_media();

  const Mesh& mesh_;
  const std::vector<Filling>& fillings_;
  std::vector<Vertex> vertices_;
  std::vector<std::array<int, 4>> elements_;
  std::vector<EnergyScale<double>> scales_;
  std::vector<SpeedRange> speeds_;
  int size_ = 0;
  double mean_size_ = 0;
};

}  // namespace slipwave::spacetime

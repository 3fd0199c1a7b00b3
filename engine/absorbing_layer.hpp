#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "engine/fields.hpp"
#include "engine/layer_profile.hpp"
#include "engine/layout.hpp"
#include "physics/archive.hpp"
#include "physics/exact_field.hpp"
#include "physics/simd.hpp"

namespace slipwave {

/// A perfectly matched layer for all but the incident field, in the nodes outside the stated grid.
/// It follows the scheme's step and leaves the kernels as they are. Across x, for example:
///   du/dt = A du/dx + B du/dy - sigma (u - B dU/dy - alpha U),   dU/dt + alpha U = u.
/// docs/edges.md has the discrete form.
template <class Real>
class AbsorbingLayer {
 public:
  AbsorbingLayer(const Layout& layout, const std::optional<ExactField>& exact);

  /// Acts on `after`, which the scheme has just advanced from `before` to `time`, and overwrites
  /// `before`. Every thread of a parallel region must call it.
  void apply(Fields<Real>& before, Fields<Real>& after, double time);
  /// `time` is that of the state, loaded or saved.
  void transfer(Archive& archive, double time);

 private:
  using Lanes = std::array<Real, kLanes<Real>>;
  struct alignas(64) LaneFields {
    std::array<Lanes, kFields> field{};
  };

  /// The factors of the update, node by node. All are zero outside the layer.
  struct alignas(64) Factors {
    Lanes inside{};
    Lanes of_field{};
    Lanes of_integral{};
    Lanes of_corner{};
    std::array<Lanes, 2> of_derivative{};  ///< By axis; zero where a `Detour` takes it.
    std::array<Lanes, 2> smoothing{};      ///< By axis: of the fourth difference that U loses.
    std::array<Lanes, 4> material{};       ///< The entries of A and B, times dt / spacing.

    auto operator<=>(const Factors&) const = default;  // NOLINT(modernize-use-nullptr)
  };

  /// A derivative whose nodes do not all lie in a row: an edge is in the way.
  struct Detour {
    struct Term {
      FoldedNode from;
      Real weight;
    };
    int lane = 0;
    int axis = 0;
    std::vector<Term> terms;
  };

  /// Where both axes are damped: the first and second integral of the field.
  struct Corner {
    LaneFields once;
    LaneFields twice;
  };

  /// One vector of nodes in a row.
  struct Run {
    GridNode first;
    int factors = 0;
    int corner = -1;
    std::array<bool, 2> differentiates{};  ///< By axis.
    std::array<bool, 2> smooths{};
    bool lit = false;  ///< Whether its incident field is not zero.
    std::vector<Detour> detours;
  };

  Factors plan(Run& run, const LayerProfile& profile) const;
  std::optional<Detour> detour(GridNode n, int axis, double factor) const;
  void update_incident(std::size_t run, double time);
  SLIPWAVE_SIMD_CLONES void integrate(std::size_t run, Fields<Real>& before,
                                      const Fields<Real>& after, double time);
  SLIPWAVE_SIMD_CLONES void damp(std::size_t index, const Fields<Real>& integrals,
                                 Fields<Real>& fields);

  SLIPWAVE_SIMD_CLONES void smooth(std::size_t run, const Fields<Real>& integrals);

  const Layout& layout_;
  Real decay_ = 1;  ///< Of U in a step.
  std::array<Real, 3> weights_{};
  std::vector<Run> runs_;
  std::vector<Factors> factors_;       ///< Most runs share theirs with others.
  std::vector<LaneFields> integrals_;  ///< U / dt, by run.
  std::vector<Corner> corners_;
  std::vector<LaneFields> incident_;  ///< By run; empty without a plane wave.
  ExactField::Tracker exact_;         ///< Empty where the plane waves alone come in.
  std::vector<State> exact_states_;   ///< By run and lane.
};

}  // namespace slipwave

#pragma once

#include <vector>

#include "fem/spacetime/model.hpp"
#include "io/output/verification.hpp"

namespace slipwave::spacetime {

/// The errors of the nine components, then of the velocity and the stress as wholes.
class StateErrors {
 public:
  StateErrors();

  void add(const State3& computed, const State3& exact, double weight);
  /// Integrates the linear fields that have these values at the vertices. It leaves out what lies
  /// within the kernel of a point source, where the exact field is singular.
  void add_mesh(const Model& model, const std::vector<State3>& computed,
                const std::vector<State3>& exact);

  const std::vector<FieldError>& fields() const { return fields_; }

 private:
  std::vector<FieldError> fields_;
};

}  // namespace slipwave::spacetime

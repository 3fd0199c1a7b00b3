#pragma once

#include <span>

#include "engine/fields.hpp"
#include "engine/layout.hpp"
#include "interface/interface_operator.hpp"

namespace slipwave {

/// Row `j` of the stated grid in SI units. div and curl are central differences as wide as the
/// scheme's stencil, on modified values beside an interface.
template <class Real>
void read_row(const Layout& layout, const Fields<Real>& fields, const PointValue<Real>* modified,
              int j, std::span<FieldSample> row);

}  // namespace slipwave

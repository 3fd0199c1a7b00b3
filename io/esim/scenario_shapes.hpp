#pragma once

#include <optional>

#include "interface/description.hpp"
#include "io/input/entry.hpp"

namespace slipwave {

Vec2 read_point(Entry point);

/// None if its type could not be read. A closed curve's last point never repeats its first.
std::optional<Shape> read_shape(Entry shape);

}  // namespace slipwave

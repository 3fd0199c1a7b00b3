#pragma once

#include <string_view>

#include "io/input/node.hpp"

namespace slipwave {

/// Applies "key.key=value" and creates the parents that are absent. Throws InputError if it cannot.
void apply_override(Node& root, std::string_view assignment);

}  // namespace slipwave

#pragma once

#include <string>
#include <vector>

#include "engine/model.hpp"

namespace slipwave {

/// Throws InputError for a source or an element that the grid cannot carry where it lies.
void check_sources(const Model& model);

/// Of the sources whose amplitude is less sure than that of others.
std::vector<std::string> source_warnings(const Model& model);

}  // namespace slipwave

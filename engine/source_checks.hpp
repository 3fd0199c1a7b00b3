#pragma once

#include <string>
#include <vector>

#include "engine/mistakes.hpp"
#include "engine/model.hpp"

namespace slipwave {

/// Notes the sources and elements that the grid cannot carry.
void check_sources(const Model& model, Mistakes& mistakes);

/// Of the sources whose amplitude is less sure than that of others.
std::vector<std::string> source_warnings(const Model& model);

}  // namespace slipwave

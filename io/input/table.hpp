#pragma once

#include <string_view>
#include <vector>

#include "io/input/units.hpp"

namespace slipwave {

/// The rows of a table of numbers, as people and spreadsheets write them: docs/scenario.md has the
/// rules. Throws InputError with one line, starting "name:line:", for each mistake.
std::vector<std::vector<double>> parse_table(std::string_view bytes, std::string_view name,
                                             const std::vector<Dimension>& columns);

}  // namespace slipwave

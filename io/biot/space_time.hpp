#pragma once

#include "fem/biot/synthesis.hpp"
#include "io/output/result_folder.hpp"

namespace slipwave::biot {

/// The pixels of the space-time picture, without values.
Table space_time_table(const Scenario& scenario);

/// Writes space_time.png, a panel for each field, and space_time.svg, which adds axes to it.
void write_space_time(ResultFolder& folder, const Scenario& scenario, const Table& table);

}  // namespace slipwave::biot

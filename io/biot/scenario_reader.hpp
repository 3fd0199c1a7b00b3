#pragma once

#include <string>
#include <vector>

#include "fem/biot/scenario.hpp"
#include "io/input/document.hpp"
#include "io/input/output_options.hpp"

namespace slipwave::biot {

struct Input {
  Scenario scenario;  ///< Holds only the rocks that its layers use.
  std::vector<std::string> receiver_names;
  std::vector<double> receiver_positions;
  OutputOptions output;
};

/// Reads and finishes `document`. Throws InputError.
Input read_scenario(Document& document);

}  // namespace slipwave::biot

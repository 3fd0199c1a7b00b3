#pragma once

#include <string>

#include "engine/scenario.hpp"
#include "io/input/document.hpp"
#include "io/input/output_options.hpp"

namespace slipwave {

struct EsimInput {
  std::string title;
  Scenario scenario;
  OutputOptions output;
};

/// Reads a 2-D scenario and finishes `document`, so it throws InputError with every mistake found.
/// Afterwards `document` has the resolved scenario and the warnings.
EsimInput read_esim_scenario(Document& document);

}  // namespace slipwave

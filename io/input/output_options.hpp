#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace slipwave {

/// What a run writes: the scenario's `output`.
struct OutputOptions {
  std::vector<double> snapshot_times;        ///< Increasing, within the time span.
  std::vector<std::string> snapshot_fields;  ///< In the solver's own order.
  bool pictures = true;
  double trace_interval = 0;          ///< In seconds; 0 for every step.
  bool csv = false;                   ///< Whether the traces are also written as CSV.
  std::int64_t checkpoint_steps = 0;  ///< 0 for every few minutes.
};

}  // namespace slipwave

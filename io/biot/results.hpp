#pragma once

#include <vector>

#include "fem/biot/synthesis.hpp"
#include "io/biot/scenario_reader.hpp"
#include "io/output/traces.hpp"

namespace slipwave::biot {

/// By `PorousField`.
std::vector<Quantity> quantities();

/// With no interval, since each sample is computed at its own time.
TraceLayout trace_layout(const Input& input);

/// Writes the time `row` of `profiles` as snapshot number `index`.
void write_snapshot(ResultFolder& folder, const Input& input, const Table& profiles,
                    std::size_t row, std::size_t index);

/// Writes spectra.h5, for the receivers.
void write_spectra(ResultFolder& folder, const Input& input, const Spectra& spectra);

}  // namespace slipwave::biot

#pragma once

#include <vector>

#include "io/output/result_folder.hpp"
#include "physics/porous_rock.hpp"

namespace slipwave::biot {

/// Writes dispersion.csv, and with `plot` dispersion.svg: both waves' velocity and attenuation in
/// each rock, for some decades around `frequency` and the rocks' own frequencies.
void write_dispersion(ResultFolder& folder, const std::vector<PorousRock>& rocks, double frequency,
                      bool plot);

}  // namespace slipwave::biot

#pragma once

#include <string>

#include "cli/driver.hpp"
#include "io/output/result_folder.hpp"

namespace slipwave {

/// Readies `driver` to go on from the checkpoint in `folder`; false if there is none, so that the
/// run starts from its beginning. Throws InputError if the folder holds another scenario's results.
bool prepare_resume(const ResultFolder& folder, const std::string& resolved_scenario,
                    Driver& driver);

}  // namespace slipwave

#pragma once

#include <string>

namespace slipwave {

/// "312 MB"
std::string bytes_text(double bytes);

/// Each throws InputError, saying how much is needed and how much there is.
void require_memory(double bytes);
void require_disk(double bytes, double available);

}  // namespace slipwave

#pragma once

#include <string>

namespace slipwave {

/// "312 MB"
std::string bytes_text(double bytes);

/// The fraction of the ranks that run on this machine, and so of a run's memory.
double share_of_this_machine();
/// OMP_NUM_THREADS, or else this rank's share of the cores.
int default_threads();

/// Each throws InputError, saying how much is needed and how much there is.
void require_memory(double bytes);
void require_disk(double bytes, double available);

}  // namespace slipwave

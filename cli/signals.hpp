#pragma once

#include <stdexcept>

namespace slipwave {

/// The user stopped the program (exit code 128 + signal).
struct Interrupted : std::runtime_error {
  explicit Interrupted(int number) : std::runtime_error("interrupted"), signal(number) {}
  int signal;
};

/// From now on SIGINT, SIGTERM and SIGHUP end the program at once, with 128 + signal.
void handle_signals();
/// From now on they wait for `throw_if_interrupted`, as there are results to save.
void defer_signals();
void throw_if_interrupted();

}  // namespace slipwave

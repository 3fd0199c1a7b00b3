#pragma once

#include <optional>
#include <string>
#include <vector>

namespace slipwave {

struct Arguments {
  std::string scenario;  ///< For `example`, its name.
  std::vector<std::string> overrides;
  std::optional<std::string> output;
  int threads = 0;  ///< 0 leaves the choice to OpenMP.
  bool overwrite = false;
  bool resume = false;
  bool json = false;
};

// Each prints its result on stdout and all else on stderr, and throws InputError, RunError or
// Interrupted.
void run_command(const Arguments& arguments);
void check_command(const Arguments& arguments);
void exact_command(const Arguments& arguments);
void verify_command(const Arguments& arguments);
void example_command(const Arguments& arguments);

}  // namespace slipwave

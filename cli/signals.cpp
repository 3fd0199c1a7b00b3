#include "cli/signals.hpp"

#include <atomic>
#include <csignal>
#include <cstdlib>

namespace slipwave {
namespace {

std::atomic<bool> deferred = false;
std::atomic<int> pending = 0;

void on_signal(int signal) {
  if (!deferred) std::_Exit(128 + signal);
  pending = signal;
}

}  // namespace

void handle_signals() {
  std::signal(SIGINT, on_signal);
  std::signal(SIGTERM, on_signal);
  if (std::signal(SIGHUP, on_signal) == SIG_IGN) std::signal(SIGHUP, SIG_IGN);  // under nohup
  std::signal(SIGXFSZ, SIG_IGN);  // A file size limit then fails a write, as a full disk does.
}

void defer_signals() {
  deferred = true;
}

void throw_if_interrupted() {
  if (pending != 0) throw Interrupted(pending);
}

}  // namespace slipwave

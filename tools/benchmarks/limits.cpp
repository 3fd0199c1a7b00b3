// Prints, as JSON, what one core of this machine can do at most in double precision.

#include <sys/mman.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdio>
#include <cstdlib>

namespace {

#if defined(__AVX512F__)
constexpr int kWidth = 8;
#elif defined(__AVX__)
constexpr int kWidth = 4;
#else
constexpr int kWidth = 2;
#endif
using Vector [[gnu::vector_size(kWidth * sizeof(double))]] = double;

volatile double opaque = 0.5;

template <class Work>
double best_seconds(Work work) {
  double best = 1e9;
  for (int trial = 0; trial < 5; ++trial) {
    const auto start = std::chrono::steady_clock::now();
    work();
    const std::chrono::duration<double> took = std::chrono::steady_clock::now() - start;
    best = std::min(best, took.count());
  }
  return best;
}

/// A fused multiply-add counts as one operation, as it takes the place of one.
double operations_per_second() {
  constexpr int kRounds = 5'000'000;
  constexpr int kChains = 12;
  const double seconds = best_seconds([] {
    const Vector half = Vector{} + opaque;
    std::array<Vector, kChains> chains;
    for (Vector& chain : chains) chain = Vector{} + opaque;
    for (int round = 0; round < kRounds; ++round) {
#pragma GCC unroll 12
      for (Vector& chain : chains) chain = chain * half + half;
    }
    for (const Vector& chain : chains) opaque = chain[0] / 2;
  });
  return 1.0 * kRounds * kChains * kWidth / seconds;
}

/// Changes five arrays in place, as a step does, with next to no arithmetic.
double points_per_second() {
  constexpr std::size_t kVectors = 2400 * 2400 / kWidth + 1;
  constexpr std::size_t kHugePage = 2 << 20;
  constexpr std::size_t kBytes = (5 * kVectors * sizeof(Vector) / kHugePage + 1) * kHugePage;
  auto* fields = static_cast<Vector*>(std::aligned_alloc(kHugePage, kBytes));
#ifdef MADV_HUGEPAGE
  madvise(fields, kBytes, MADV_HUGEPAGE);
#endif
  std::fill_n(fields, 5 * kVectors, Vector{});
  const double seconds = best_seconds([&] {
    const double half = opaque;
    for (std::size_t n = 0; n < kVectors; ++n) {
      for (std::size_t field = 0; field < 5; ++field) fields[field * kVectors + n] += half;
    }
  });
  opaque = fields[kVectors][0];
  std::free(fields);
  return kVectors * kWidth / seconds;
}

}  // namespace

int main() {
  std::printf("{\"operations\": %g, \"streamed_points\": %g}\n", operations_per_second(),
              points_per_second());
}

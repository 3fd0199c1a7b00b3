#include "physics/wavelet.hpp"

#include <gtest/gtest.h>

#include <cmath>

namespace slipwave {
namespace {

TEST(Wavelet, RickerSpectrumFollowsItsClosedForm) {
  // |W(f)| / peak = x exp(1 - x), x = (f / f0)^2
  const Wavelet ricker{.frequency = 40, .delay = 0.1};
  EXPECT_DOUBLE_EQ(ricker(0.1), 1);
  EXPECT_NEAR(ricker.peak_frequency(), 40, 1);
  EXPECT_NEAR(ricker.highest_frequency(4 * std::exp(-3.0)), 80, 1.5);
}

TEST(Wavelet, IsAudibleWhileAboveAPartOfItsOwnPeak) {
  Wavelet bell{.type = Wavelet::Type::kSamples, .delay = 10};
  for (int n = -600; n <= 600; ++n) {
    bell.times.push_back(n / 100.0);
    bell.values.push_back(1e-9 * std::exp(-n * n / 1e4));
  }
  const std::array span = bell.audible(std::exp(-4.0));
  EXPECT_NEAR(span[0], 8 - 0.002, 0.002);
  EXPECT_NEAR(span[1], 12 + 0.002, 0.002);
}

TEST(Wavelet, SamplesAreJoinedAtHighOrder) {
  const Wavelet burst{.type = Wavelet::Type::kToneBurst, .frequency = 1, .cycles = 3};
  Wavelet sampled{.type = Wavelet::Type::kSamples, .delay = 2};
  for (int n = 0; n <= 60; ++n) {
    sampled.times.push_back(n / 20.0);
    sampled.values.push_back(burst(n / 20.0));
  }
  for (int n = 10; n < 290; ++n) EXPECT_NEAR(sampled(2 + n / 100.0), burst(n / 100.0), 2e-5);
  EXPECT_EQ(sampled(5.1), 0);
}

}  // namespace
}  // namespace slipwave

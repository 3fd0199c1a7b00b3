#include "analytic/spectrum.hpp"

#include <algorithm>
#include <numbers>
#include <numeric>

#include "analytic/fourier.hpp"
#include "analytic/interpolation.hpp"

namespace slipwave {
namespace {

using std::numbers::pi;

constexpr double kSmoothTolerance = 1e-7;
constexpr double kRoughTolerance = 1e-5;
/// The fade begins at this part of the band. A sharp cut would ring for long.
constexpr double kFadeStart = 0.75;

/// At the midpoints of `count` equal intervals.
std::vector<double> sample(const Wavelet& wavelet, std::size_t count) {
  std::vector<double> samples(count);
  const double step = (wavelet.end() - wavelet.begin()) / count;
  for (std::size_t n = 0; n < count; ++n) samples[n] = wavelet(wavelet.begin() + (n + 0.5) * step);
  return samples;
}

/// Each frequency's share in the sum of all amplitudes.
struct Shares {
  double step = 0;  ///< rad/s
  std::vector<double> values;

  double frequency_leaving(double tail) const {
    std::size_t k = values.size();
    while (k > 1 && (tail -= values[k - 1]) > 0) --k;
    return step * k;
  }
  double interpolation_error(double band, double interval) const {
    double sum = 0;
    for (std::size_t k = 0; k < values.size() && k * step < band; ++k) {
      sum += values[k] * stencil_error(k * step * interval);
    }
    return sum;
  }
};

Shares amplitude_shares(const Wavelet& wavelet, double growth) {
  const std::size_t count = std::max({std::size_t{1024}, 2 * wavelet.times.size(),
                                      static_cast<std::size_t>(256 * wavelet.cycles)});
  Fourier fourier(4 * count);
  Shares shares{.step = 2 * pi * count / (fourier.size() * (wavelet.end() - wavelet.begin()))};
  for (const Complex c : fourier.analyse(sample(wavelet, count))) {
    shares.values.push_back(std::abs(c) * std::pow(shares.values.size(), growth));
  }
  const double sum = std::accumulate(shares.values.begin(), shares.values.end(), 0.0);
  for (double& value : shares.values) value = sum > 0 ? value / sum : 0;
  return shares;
}

}  // namespace

Spectrum::Spectrum(const Wavelet& wavelet, double growth)
    : duration_(wavelet.end() - wavelet.begin()) {
  const Shares shares = amplitude_shares(wavelet, growth);
  const bool smooth =
      shares.frequency_leaving(kSmoothTolerance) < 2.5 * shares.frequency_leaving(kRoughTolerance);
  const double tolerance = smooth ? kSmoothTolerance : kRoughTolerance;
  double cut = std::min(shares.frequency_leaving(tolerance), 40 * shares.frequency_leaving(0.1));
  if (wavelet.type == Wavelet::Type::kSamples) {
    cut = std::min(cut, pi * wavelet.times.size() / duration_);
  }
  band_ = cut * 2 / (1 + kFadeStart);
  interval_ = pi / band_;
  while (shares.interpolation_error(band_, interval_) > tolerance / 2) interval_ *= 0.9;
  samples_ = sample(wavelet, 64 + static_cast<std::size_t>(band_ * duration_));
}

Complex Spectrum::operator()(Complex s) const {
  const double faded = std::max(0.0, (s.imag() / band_ - kFadeStart) / (1 - kFadeStart));
  if (faded >= 1) return 0;
  const double step = duration_ / samples_.size();
  const Complex turn = std::exp(-s * step);
  Complex sum = 0;
  for (auto sample = samples_.rbegin(); sample != samples_.rend(); ++sample) {
    sum = sum * turn + *sample;
  }
  const double fade = 1 - faded + std::sin(2 * pi * faded) / (2 * pi);
  return fade * step * std::exp(-s * step / 2.0) * sum;
}

}  // namespace slipwave

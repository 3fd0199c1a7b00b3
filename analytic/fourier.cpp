#include "analytic/fourier.hpp"

#include <algorithm>
#include <bit>
#include <unsupported/Eigen/FFT>

namespace slipwave {

struct RealFourier::Plan {
  Eigen::FFT<double> fft;
};

RealFourier::RealFourier(std::size_t at_least)
    : plan_(std::make_unique<Plan>()),
      values_(std::bit_ceil(at_least)),
      coefficients_(values_.size() / 2 + 1) {
  plan_->fft.SetFlag(Eigen::FFT<double>::HalfSpectrum);
  plan_->fft.SetFlag(Eigen::FFT<double>::Unscaled);
}

RealFourier::~RealFourier() = default;

std::span<const Complex> RealFourier::analyse(std::span<const double> values) {
  std::fill(std::ranges::copy(values, values_.begin()).out, values_.end(), 0);
  plan_->fft.fwd(coefficients_.data(), values_.data(), std::ssize(values_));
  return coefficients_;
}

std::span<const double> RealFourier::synthesise(std::span<const Complex> coefficients) {
  std::fill(std::ranges::copy(coefficients, coefficients_.begin()).out, coefficients_.end(), 0);
  plan_->fft.inv(values_.data(), coefficients_.data(), std::ssize(values_));
  return values_;
}

}  // namespace slipwave

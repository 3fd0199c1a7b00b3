#include "analytic/bessel.hpp"

#include <algorithm>
#include <numbers>

namespace slipwave {
namespace {

/// The power series of K_0 and I_0, and their derivatives.
std::array<Complex, 2> k_by_series(Complex z) {
  Complex factor = -std::log(z / 2.0) - std::numbers::egamma;  // plus the harmonic number
  Complex term = 1;
  Complex k0 = factor;
  Complex z_k1 = 1;
  for (int k = 1; k <= 13; ++k) {
    term *= z * z / (4.0 * k * k);
    factor += 1.0 / k;
    k0 += term * factor;
    z_k1 += term * (1.0 - 2.0 * k * factor);
  }
  const Complex scale = std::exp(z);
  return {scale * k0, scale * z_k1 / z};
}

/// With q = sqrt(1 + u^2 / 2z), exp(z) sqrt(2z) K_0 is the integral of exp(-u^2) / q over all u,
/// and K_1 that of 2 u^2 exp(-u^2) q. The trapezoidal rule converges geometrically on both.
std::array<Complex, 2> k_by_integral(Complex z) {
  constexpr double kStep = 0.25;
  const Complex half_inverse = reciprocal(2.0 * z);
  Complex k0 = 1;
  Complex k1 = 0;
  for (int n = 1; n <= 24; ++n) {
    const double square = n * n * kStep * kStep;
    const double weight = 2 * std::exp(-square);
    const Complex q = std::sqrt(1.0 + square * half_inverse);
    k0 += weight * reciprocal(q);
    k1 += 2 * square * weight * q;
  }
  const Complex scale = kStep * std::sqrt(half_inverse);
  return {scale * k0, scale * k1};
}

std::array<Complex, 2> k_by_asymptotic_series(Complex z) {
  const Complex inverse = reciprocal(z);
  std::array<Complex, 2> terms{1.0, 1.0};
  std::array<Complex, 2> sums = terms;
  for (int k = 1; k < 36 && std::norm(terms[1]) > 1e-30; ++k) {
    for (const int order : {0, 1}) {
      terms[order] *= (4 * order - (2 * k - 1) * (2 * k - 1)) / (8.0 * k) * inverse;
      sums[order] += terms[order];
    }
  }
  const Complex scale = std::sqrt(std::numbers::pi / 2 * inverse);
  return {scale * sums[0], scale * sums[1]};
}

}  // namespace

std::array<Complex, 2> scaled_bessel_k(Complex z) {
  if (std::norm(z) < 2 * 2) return k_by_series(z);
  return std::norm(z) < 17 * 17 ? k_by_integral(z) : k_by_asymptotic_series(z);
}

Complex scaled_bessel_i0(Complex z, Complex first_ratio) {
  // The Wronskian: I_0 K_1 + I_1 K_0 = 1 / z
  const auto [k0, k1] = scaled_bessel_k(z);
  return reciprocal(z * (k1 + first_ratio * k0));
}

std::vector<Complex> bessel_k_ratios(Complex z, int count) {
  const auto [k0, k1] = scaled_bessel_k(z);
  std::vector<Complex> ratios(count, k1 / k0);
  for (int n = 1; n < count; ++n) ratios[n] = reciprocal(ratios[n - 1]) + 2.0 * n * reciprocal(z);
  return ratios;
}

std::vector<Complex> bessel_i_ratios(Complex z, int count) {
  std::vector<Complex> ratios(count);
  Complex ratio = 0;
  for (int n = recurrence_start(z, count); n > 0; --n) {
    ratio = z * reciprocal(2.0 * n + z * ratio);
    if (n <= count) ratios[n - 1] = ratio;
  }
  return ratios;
}

int last_bessel_order(Complex z) {
  return static_cast<int>(std::abs(z) + 8 * std::cbrt(std::abs(z))) + 6;
}

int recurrence_start(Complex z, int count) {
  return std::max(count, last_bessel_order(z)) + 12;
}

}  // namespace slipwave

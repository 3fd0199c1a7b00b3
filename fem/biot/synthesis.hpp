#pragma once

#include <array>
#include <functional>
#include <vector>

#include "fem/biot/frequencies.hpp"

namespace slipwave::biot {

/// The fields at each of some times and points.
struct Table {
  using Fields = std::array<double, kPorousFields>;

  std::vector<double> times;
  std::vector<double> points;
  std::vector<Fields> values;  ///< [time][point]

  const Fields& at(std::size_t time, std::size_t point) const {
    return values[time * points.size() + point];
  }
};

/// The integrals of the fields times exp(-2 pi i f t) over all time.
struct Spectra {
  std::vector<double> frequencies;
  std::vector<PorousAmplitudes> values;  ///< [frequency][point]
};

/// Is told now and then how many frequencies are done. It may throw.
using Reporter = std::function<void(int done)>;

/// This many frequencies are solved side by side, and then summed in order, so results do not
/// depend on the number of threads.
inline constexpr int kFrequenciesAtOnce = 32;

/// Fills in the values of the tables from one solve per frequency. `histories` should have few
/// points, as their spectra are kept; `profiles` should have few times.
void synthesise(const PorousResponse& response, const std::vector<PorousSource>& sources,
                const Band& band, const std::vector<Table*>& histories, Table& profiles,
                const Reporter& report = {});

/// At the real frequencies 1 / period, 2 / period, ... of `band`, each a solve of its own.
Spectra real_spectra(const PorousResponse& response, const std::vector<PorousSource>& sources,
                     const Band& band, const std::vector<double>& points,
                     const Reporter& report = {});

}  // namespace slipwave::biot

#include "io/biot/results.hpp"

#include <algorithm>

#include "io/output/hdf5_file.hpp"

namespace slipwave::biot {

std::vector<Quantity> quantities() {
  std::vector<Quantity> result;
  result.reserve(kPorousFields);
  for (int field = 0; field < kPorousFields; ++field) {
    result.push_back({std::string(kPorousFieldNames[field]), field < kPressure ? "m/s" : "Pa"});
  }
  return result;
}

TraceLayout trace_layout(const Input& input) {
  return {.names = input.receiver_names,
          .dimensions = 1,
          .positions = input.receiver_positions,
          .quantities = quantities(),
          .energy_units = "J/m^2",
          .csv = input.output.csv};
}

void write_snapshot(ResultFolder& folder, const Input& input, const Table& profiles,
                    std::size_t row, std::size_t index) {
  Hdf5File file(folder.claim(snapshot_name(index, ".h5")));
  file.attribute("time", profiles.times[row]);
  file.write("x", profiles.points, "m");
  std::vector<double> values(profiles.points.size());
  for (int field = 0; field < kPorousFields; ++field) {
    const Quantity quantity = quantities()[field];
    if (std::ranges::count(input.output.snapshot_fields, quantity.name) == 0) continue;
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = profiles.at(row, i)[field];
    file.write(quantity.name, values, quantity.units);
  }
  file.commit();
}

void write_spectra(ResultFolder& folder, const Input& input, const Spectra& spectra) {
  const std::size_t receivers = input.receiver_names.size();
  const std::size_t count = spectra.frequencies.size();
  Hdf5File file(folder.claim("spectra.h5"));
  file.write("frequency", spectra.frequencies, "Hz");
  file.write("position", input.receiver_positions, {receivers, 1}, "m");
  file.write_strings("name", input.receiver_names);
  std::vector<double> real(receivers * count);
  std::vector<double> imaginary(real.size());
  for (int field = 0; field < kPorousFields; ++field) {
    for (std::size_t n = 0; n < real.size(); ++n) {
      const Complex value = spectra.values[n % count * receivers + n / count][field];
      real[n] = value.real();
      imaginary[n] = value.imag();
    }
    const Quantity quantity = quantities()[field];
    file.write(quantity.name + "/real", real, {receivers, count}, quantity.units + " per Hz");
    file.write(quantity.name + "/imag", imaginary, {receivers, count}, quantity.units + " per Hz");
  }
  file.commit();
}

}  // namespace slipwave::biot

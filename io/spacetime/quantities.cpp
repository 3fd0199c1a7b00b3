#include "io/spacetime/quantities.hpp"

namespace slipwave::spacetime {

const std::vector<Quantity>& state_quantities() {
  static const std::vector<Quantity> quantities{{"vx", "m/s"}, {"vy", "m/s"}, {"vz", "m/s"},
                                                {"sxx", "Pa"}, {"syy", "Pa"}, {"szz", "Pa"},
                                                {"syz", "Pa"}, {"sxz", "Pa"}, {"sxy", "Pa"}};
  return quantities;
}

std::array<double, 9> components(const State3& state) {
  const Vec3& v = state.velocity;
  const Mat3& s = state.stress;
  return {v[0], v[1], v[2], s(0, 0), s(1, 1), s(2, 2), s(1, 2), s(0, 2), s(0, 1)};
}

std::vector<std::string> snapshot_fields() {
  std::vector<std::string> fields;
  for (const Quantity& quantity : state_quantities()) fields.push_back(quantity.name);
  fields.insert(fields.end(), {"pressure", "velocity"});
  return fields;
}

TraceLayout trace_layout(const Model& model, const OutputOptions& output) {
  TraceLayout layout{.dimensions = 3,
                     .quantities = state_quantities(),
                     .energy_units = "J",
                     .interval = output.trace_interval,
                     .csv = output.csv};
  for (std::size_t r = 0; r < model.receivers.size(); ++r) {
    const Receiver3& receiver = model.scenario.receivers[r];
    const Place& place = model.receivers[r];
    const Vec3 x = place.distance > kInside ? model.position(place) : receiver.position;
    layout.names.push_back(receiver.name);
    layout.positions.insert(layout.positions.end(), x.begin(), x.end());
  }
  return layout;
}

}  // namespace slipwave::spacetime

#include "io/spacetime/drive_keys.hpp"

#include <algorithm>

#include "io/input/text.hpp"
#include "io/spacetime/values.hpp"

namespace slipwave::spacetime {
namespace {

using namespace dimension;
using BoundaryKind = BoundaryCondition::Kind;

constexpr Dimension kVolumeRate{"a volume per time", "m^3/s"};

Wavelet read_acting_wavelet(Entry entry, const Scenario& scenario) {
  Wavelet wavelet = read_wavelet(entry);
  if (entry.ok()) warn_if_cut_off(entry, wavelet, {scenario.start, scenario.end});
  return wavelet;
}

/// The keys of a prescribed velocity or traction. Returns whether it is that of the exact solution.
bool read_boundary_data(Entry entry, const Scenario& scenario, BoundaryCondition& condition) {
  const bool is_velocity = condition.kind == BoundaryKind::kVelocity;
  const Entry value = entry["value"];
  if (!is_velocity) value.exclude(entry["pressure"]);
  if (!is_velocity && entry["pressure"].given()) {
    condition.pressure = entry["pressure"].quantity(kPressure);
  } else if (value.given() && !value.is_list()) {
    if (!same_ignoring_case(value.text(), "exact")) value.fail("must be [x, y, z] or \"exact\"");
    return true;
  } else {
    condition.value = read_vector(value, is_velocity ? kSpeed : kPressure);
  }
  if (entry["wavelet"].given()) condition.wavelet = read_acting_wavelet(entry["wavelet"], scenario);
  return false;
}

void read_boundary_condition(Entry entry, int face, Input& input) {
  const bool is_word = !entry.is_object();
  const std::string type =
      (is_word ? entry.or_default("absorbing") : entry["type"])
          .choice({"absorbing", "free", "rigid", "exact", "velocity", "traction"});
  BoundaryCondition condition{.face = face};
  if (type == "rigid" || type == "velocity") condition.kind = BoundaryKind::kVelocity;
  if (type == "free" || type == "traction") condition.kind = BoundaryKind::kTraction;
  bool exact = type == "exact";
  if (type.empty()) {
    entry.skip();
  } else if ((type == "velocity" || type == "traction") && is_word) {
    entry.fail("needs data: {\"type\": \"" + type + R"(", "value": [0, 0, 1], "wavelet": {...}})");
  } else if (type == "velocity" || type == "traction") {
    exact = read_boundary_data(entry, input.scenario, condition);
  }
  std::vector<BoundaryCondition>& all = input.scenario.boundaries;
  if (exact) input.exact_boundaries.push_back(static_cast<int>(all.size()));
  all.push_back(condition);
}

WaveChoice read_wave_choice(Entry entry) {
  WaveChoice choice{read_direction(entry["direction"])};
  const std::string wave = entry["wave"].or_default("P").choice({"P", "S", "S1", "S2"});
  choice.rank = wave == "P" ? 0 : wave == "S2" ? 2 : 1;
  if (wave == "S" || entry["polarisation"].given()) {
    choice.polarisation = read_direction(entry["polarisation"]);
  }
  return choice;
}

PointSource3 read_point_source(Entry entry, const std::string& type,
                               const std::optional<Bounds>& bounds, const Scenario& scenario) {
  PointSource3 source{Vec3(read_position(entry["position"], 3, bounds).data())};
  if (type == "force") {
    source.force = read_vector(entry["force"], kForce);
  } else if (type == "moment") {
    source.moment = read_tensor(entry["moment"], kMoment);
  } else if (type == "explosion") {
    source.moment.diagonal().fill(entry["amplitude"].or_default(1).quantity(kMoment));
  } else if (type == "strain_rate") {
    source.strain_rate = read_tensor(entry["strain_rate"], kVolumeRate);
  } else {
    source.strain_rate.diagonal().fill(entry["amplitude"].or_default(1).quantity(kVolumeRate) / 3);
  }
  source.wavelet = read_acting_wavelet(entry["wavelet"], scenario);
  source.region = read_region(entry, scenario.mesh.regions);
  return source;
}

}  // namespace

void read_boundary_conditions(Entry entry, Input& input) {
  const Mesh& mesh = input.scenario.mesh;
  std::vector<std::string> faces;
  for (const Face& face : mesh.faces) faces.push_back(face.name);
  const auto is_type = [](const std::string& name) { return same_ignoring_case(name, "type"); };
  if (!entry.is_object() || (entry["type"].given() && std::ranges::none_of(faces, is_type))) {
    return read_boundary_condition(entry, -1, input);
  }
  for (const Entry& member : entry.members()) {
    if (same_ignoring_case(member.key(), "default")) continue;
    const int face = mesh.elements.empty() ? 0 : find_name(member, member.key(), faces, "face");
    read_boundary_condition(member, face, input);
  }
  read_boundary_condition(entry["default"], -1, input);
}

void read_sources(Entry entry, const std::optional<Bounds>& bounds, Input& input) {
  for (const Entry& item : entry.items()) {
    const std::string type = item["type"].choice(
        {"force", "moment", "explosion", "strain_rate", "injection", "plane_wave"});
    if (type.empty()) {
      item.skip();
    } else if (type == "plane_wave") {
      input.incident_waves.push_back(
          {item.full_key(), read_wave_choice(item), read_vector_or_zero(item["origin"], kLength),
           item["amplitude"].or_default(1).quantity(kSpeed), read_wavelet(item["wavelet"])});
    } else {
      input.scenario.sources.push_back(read_point_source(item, type, bounds, input.scenario));
    }
  }
}

KnownSolution read_solution(Entry entry) {
  using Type = KnownSolution::Type;
  KnownSolution solution{entry["type"].choice<Type>({{"plane_wave", Type::kPlaneWave},
                                                     {"fluid_on_solid", Type::kFluidOnSolid},
                                                     {"ball_mode", Type::kBallMode},
                                                     {"box_mode", Type::kBoxMode}})};
  if (!entry["type"].ok()) {
    entry.skip();
    return solution;
  }
  solution.phase = read_radians(entry["phase"].or_default(45));
  if (solution.type == Type::kPlaneWave || solution.type == Type::kBoxMode) {
    solution.wavelength = entry["wavelength"].quantity(kLength, Range::kPositive);
  } else {
    solution.frequency = entry["frequency"].quantity(kFrequency, Range::kPositive);
  }
  if (solution.type == Type::kPlaneWave) solution.wave = read_wave_choice(entry);
  if (solution.type == Type::kFluidOnSolid) {
    solution.angle = read_radians(entry["angle"].or_default(0));
    if (std::abs(solution.angle) >= std::numbers::pi / 2) {
      entry["angle"].fail("counts from the normal; give less than 90 degrees");
    }
  }
  if (solution.type == Type::kBallMode) {
    solution.degree = static_cast<int>(entry["degree"].or_default(0).integer(0, 1));
    solution.center = read_vector_or_zero(entry["center"], kLength);
  }
  return solution;
}

}  // namespace slipwave::spacetime

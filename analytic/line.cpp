// A plane wave on a straight interface. All waves share the incident one's slowness along the line,
// so each is one filtered copy of the wavelet, read at the time t - slowness.x.

#include <algorithm>

#include "analytic/analytic_signal.hpp"
#include "analytic/contact_conditions.hpp"
#include "analytic/plane_coefficients.hpp"
#include "analytic/superposition.hpp"

namespace slipwave {
namespace {

class ScatteredTerm : public Term {
 public:
  /// The wavelet begins at `point`, on the line, at time `onset`.
  ScatteredTerm(const HarmonicWave& wave, double amplitude, Vec2 point, double onset,
                const Spectrum& spectrum, const AnalyticSignal::Filter& filter,
                const Window& window)
      : wave_(wave), point_(point), onset_(onset), signal_(tabulate(spectrum, filter, window)) {
    for (Complex& value : wave_.state) value *= amplitude;
  }

  void add(std::span<const Site> sites, double time,
           std::span<FieldSample> samples) const override {
    const auto [px, py] = wave_.slowness;
    const Complex div = -(px * wave_.state[kVx] + py * wave_.state[kVy]);
    const Complex curl = -(px * wave_.state[kVy] - py * wave_.state[kVx]);
#pragma omp parallel for if (sites.size() > kSitesForThreads)
    for (const Site& site : sites) {
      const Complex z = time - delay(site.position);
      FieldSample& sample = samples[site.index];
      add_state(z, sample.state);
      const Complex derivative = signal_.derivative(z);
      sample.div += (div * derivative).real();
      sample.curl += (curl * derivative).real();
    }
  }

  ExactField::Tracker track(std::vector<Site> sites) const override {
    return [this, sites = std::move(sites)](double time, std::span<State> states) {
#pragma omp parallel for if (sites.size() > kSitesForThreads)
      for (const Site& site : sites) add_state(time - delay(site.position), states[site.index]);
    };
  }

 private:
  Complex delay(Vec2 x) const {
    return onset_ + wave_.slowness[0] * (x.x - point_.x) + wave_.slowness[1] * (x.y - point_.y);
  }

  AnalyticSignal tabulate(const Spectrum& spectrum, const AnalyticSignal::Filter& filter,
                          const Window& window) const {
    const auto [px, py] = wave_.slowness;
    const Complex middle = delay(window.center);
    const double spread = window.radius * std::hypot(px.real(), py.real());
    const double depth = window.radius * std::hypot(px.imag(), py.imag()) - middle.imag();
    return {spectrum, filter, window.start - middle.real() - spread,
            window.end - middle.real() + spread, std::max(depth, 0.0)};
  }

  void add_state(Complex z, State& state) const {
    const Complex value = signal_.value(z);
    for (int f = 0; f < kFields; ++f) {
      state[f] += wave_.state[f].real() * value.real() - wave_.state[f].imag() * value.imag();
    }
  }

  HarmonicWave wave_;
  Vec2 point_;
  double onset_;
  AnalyticSignal signal_;
};

void append_parts(Vec2 point, Vec2 normal, const Junction& junction, const PlaneWave& wave,
                  const Window& window, std::vector<Part>& parts) {
  const auto region = [&](int side) -> Region {
    return [=, tolerance = kOnCurve * window.spacing](Vec2 x) {
      return (dot(x - point, normal) > -tolerance) == (side == 1);
    };
  };
  const Incidence incidence(junction.sides, normal, wave.wave, wave.direction);
  const Material& source_side = junction.sides[incidence.side];
  parts.push_back({region(incidence.side), incident_term(wave, source_side)});

  const Spectrum spectrum(wave.wavelet);
  const double onset = wave.wavelet.begin() + wave.travel_time(source_side, point);
  for (const int side : {0, 1}) {
    const Material& medium = junction.sides[side];
    for (int kind = 0; kind < wave_count(medium); ++kind) {
      const auto filter = [&](double omega) {
        return contact_coefficients(junction, normal, wave.wave, wave.direction, omega)[side][kind];
      };
      const HarmonicWave leaving =
          leaving_wave(medium, kind, incidence.along, side == 0 ? -normal : normal);
      parts.push_back(
          {region(side), std::make_shared<ScatteredTerm>(leaving, wave.amplitude, point, onset,
                                                         spectrum, filter, window)});
    }
  }
}

}  // namespace

ExactField exact_line(Vec2 point, Vec2 normal, const Junction& junction,
                      const std::vector<PlaneWave>& plane_waves, const Window& window) {
  return superpose(
      [=] {
        std::vector<Part> parts;
        for (const PlaneWave& wave : plane_waves) {
          append_parts(point, normal, junction, wave, window, parts);
        }
        return parts;
      },
      window);
}

}  // namespace slipwave

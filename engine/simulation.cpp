#include "engine/simulation.hpp"

#include <fmt/format.h>
#include <omp.h>

#include <algorithm>
#include <utility>

#include "engine/absorbing_layer.hpp"
#include "engine/contacts.hpp"
#include "engine/energy.hpp"
#include "engine/energy_guard.hpp"
#include "engine/halo.hpp"
#include "engine/incident.hpp"
#include "engine/interface_filter.hpp"
#include "engine/point_sources.hpp"
#include "engine/receivers.hpp"
#include "engine/row_reader.hpp"
#include "engine/tiles.hpp"
#include "physics/errors.hpp"
#include "physics/parallel.hpp"

namespace slipwave {
namespace {

/// The energy costs about a step, so long runs look at it less often.
std::int64_t steps_per_check(std::int64_t steps) {
  return std::clamp<std::int64_t>(steps / 100, 32, 256);
}

/// Between steps, the halo and the fits belong to the fields in `current_`.
template <class Real>
class Stepper final : public Simulation {
 public:
  Stepper(const Model& model, const std::optional<ExactField>& exact)
      : layout_(model),
        current_(layout_.domain().nodes),
        next_(layout_.domain().nodes),
        halo_(layout_, exact),
        sources_(layout_),
        receivers_(layout_),
        fits_(
            layout_.extensions,
            Fitter(model.geometry(), model.markers(), model.scenario().esim, model.dt()),
            model.scenario().esim.order, model.markers().all().size(),
            [this](GridNode n) { return current_.offset(n); }, current_.field_stride()),
        filter_(layout_, current_),
        tiles_(layout_),
        layer_(layout_, exact),
        contacts_(layout_),
        waves_(layout_),
        guard_(model, sources_.energy_bound()) {
    initialise(exact);
    sources_.inject(current_, 0);
    complete_state();
    receivers_.sample(current_, fits_, step_);
  }

  void advance() override {
    const double time = layout_.model.time(step_ + 1);
    on_all_threads([&] {
      const FlushSubnormals flush;
      timed([&] {
        if (!filter_.empty()) {
          filter_.apply(current_, fits_.values());
#pragma omp single
          halo_.fold(current_);
        }
        tiles_.advance_passes(current_, fits_.values(), next_);
      });
      tiles_.advance_blocks(current_, next_);
      layer_.apply(current_, next_, time);
#pragma omp single
      {
        sources_.inject(next_, step_ + 1);
        halo_.impose(next_, time);
        halo_.fold(next_);
        fits_.advance_state();
      }
      timed([&] { fits_.apply(next_.data()); });
    });
    std::swap(current_, next_);
    ++step_;
    receivers_.sample(current_, fits_, step_);
    const std::int64_t steps = layout_.model.steps();
    if (step_ % steps_per_check(steps) == 0 || step_ == steps) check_energy();
  }

  std::int64_t step() const override {
    return step_;
  }
  void read_row(int j, std::span<FieldSample> row) const override {
    slipwave::read_row(layout_, current_, fits_.values(), j, row);
  }
  std::span<const ReceiverSample> receivers() const override {
    return receivers_.samples();
  }
  std::span<const double> elements() const override {
    return receivers_.elements();
  }
  std::vector<ContactSample> contacts() const override {
    return contacts_.samples(fits_);
  }
  double energy() const override {
    return waves_.total(current_, fits_) + contacts_.energy(fits_);
  }
  double interface_seconds() const override {
    return interface_seconds_;
  }

  void transfer(Archive& archive) override {
    archive.transfer_value("step", step_);
    const Box& nodes = current_.nodes();
    for (int field = 0; field < kFields; ++field) {
      const std::string name = "state/" + std::string(kFieldNames[field]);
      for (int j = nodes.j0; j < nodes.j1; ++j) {
        archive.transfer(name, std::span(&current_(field, {nodes.i0, j}), nodes.width()),
                         j - nodes.j0, nodes.height());
      }
    }
    archive.transfer("state/contacts", fits_.state());
    layer_.transfer(archive, layout_.model.time(step_));
    guard_.transfer(archive);
    if (archive.loading()) complete_state();
    receivers_.transfer(archive);
  }

 private:
  /// Derives the halo and the fits from the updated nodes, as the end of a step does.
  void complete_state() {
    on_all_threads([&] {
      const FlushSubnormals flush;
#pragma omp single
      {
        halo_.impose(current_, layout_.model.time(step_));
        halo_.fold(current_);
      }
      fits_.apply(current_.data());
    });
  }

  void initialise(const std::optional<ExactField>& exact) {
    const Scenario& scenario = layout_.scenario();
    const Box& nodes = current_.nodes();
    if (const auto obstacle = plane_wave_obstacle(layout_.model)) {
      if (!exact) throw InputError(*obstacle);
      std::vector<Vec2> positions;
      nodes.for_each([&](GridNode n) { positions.push_back(scenario.grid.position(n.point())); });
      const std::vector<FieldSample> samples = exact->snapshot(positions, scenario.start);
      nodes.for_each(
          [&](GridNode n) { current_.set(n, samples[nodes.index(n)].state, 1 / layout_.scale); });
      contacts_.initialise(*exact, fits_);
    } else if (!scenario.plane_waves.empty()) {
      parallel_for(nodes.height(), [&](std::size_t row) {
        const int j = nodes.j0 + static_cast<int>(row);
        Box{nodes.i0, nodes.i1, j, j + 1}.for_each([&](GridNode n) {
          if (layout_.map.material(n) != scenario.background) return;
          const Vec2 position = scenario.grid.position(n.point());
          current_.set(n, plane_wave_state(scenario, position, scenario.start), 1 / layout_.scale);
        });
      });
    }
  }

  /// `work` ends in a barrier, so the first thread's clock serves for all.
  template <class Work>
  void timed(Work work) {
    if (layout_.extensions.patches().empty()) return;
    const double start = omp_get_wtime();
    work();
    if (omp_get_thread_num() == 0) interface_seconds_ += omp_get_wtime() - start;
  }

  void check_energy() {
    const double time = layout_.model.time(step_);
    const double now = energy();
    if (guard_.accepts(now, time)) return;
    throw RunError(fmt::format(
        "the run is unstable: at step {} (t = {:.6g} s) the energy is {:.3g} J/m, where the "
        "sources "
        "account for {:.3g}, and it is highest at {}; try a finer grid or a smaller time.cfl{}",
        step_, time, now, guard_.reference(),
        layout_.geometry().describe(waves_.hottest(current_).point()),
        layout_.scenario().esim.variant == EsimVariant::kClassic ? ", or esim.variant \"augmented\""
                                                                 : ""));
  }

  Layout layout_;
  Fields<Real> current_;
  Fields<Real> next_;
  Halo halo_;
  PointSources sources_;
  Receivers receivers_;
  InterfaceOperator<Real> fits_;
  InterfaceFilter<Real> filter_;
  Tiles<Real> tiles_;
  AbsorbingLayer<Real> layer_;
  Contacts<Real> contacts_;
  WaveEnergy<Real> waves_;
  EnergyGuard guard_;
  std::int64_t step_ = 0;
  double interface_seconds_ = 0;
};

}  // namespace

std::unique_ptr<Simulation> Simulation::create(const Model& model,
                                               const std::optional<ExactField>& exact) {
  if (model.scenario().precision == Precision::kSingle)
    return std::make_unique<Stepper<float>>(model, exact);
  return std::make_unique<Stepper<double>>(model, exact);
}

void run(const Model& model, Simulation& simulation, std::span<const Observer> observers) {
  while (true) {
    for (const Observer& observer : observers) observer(simulation);
    if (simulation.step() >= model.steps()) return;
    simulation.advance();
  }
}

}  // namespace slipwave

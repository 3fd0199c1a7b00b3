#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "analytic/solutions.hpp"

namespace slipwave {

/// A point, and its place in the caller's list.
struct Site {
  std::size_t index = 0;
  Vec2 position;
};

/// One term of a solution. It adds its values to those already there.
class Term {
 public:
  virtual ~Term() = default;
  virtual void add(std::span<const Site> sites, double time,
                   std::span<FieldSample> samples) const = 0;
  /// The result may refer to this term.
  virtual ExactField::Tracker track(std::vector<Site> sites) const = 0;
};

using Region = std::function<bool(Vec2)>;

struct Part {
  Region region;
  std::shared_ptr<const Term> term;
};

/// The sum of the parts, each within its region. `make_parts` runs at the first use.
ExactField superpose(std::function<std::vector<Part>()> make_parts, const Window& window);

std::shared_ptr<const Term> incident_term(const PlaneWave& wave, const Material& medium);

/// Fewer sites than this are not worth waking threads for.
inline constexpr std::size_t kSitesForThreads = 2000;

}  // namespace slipwave

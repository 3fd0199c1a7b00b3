#pragma once

#include <vector>

#include "engine/fields.hpp"
#include "engine/layout.hpp"

namespace slipwave {

/// Forces and moments, as an impulse dt w(t) at every step. That is the trapezoidal rule for the
/// convolution of w with the scheme's own response, whose error away from the source falls faster
/// than any power of dt.
class PointSources {
 public:
  explicit PointSources(const Layout& layout);

  /// `share` is one half at the start of a run, and one after.
  template <class Real>
  void inject(Fields<Real>& fields, double time, double share) const {
    for (const Spread& source : sources_) {
      const double w = share * (*source.wavelet)(time);
      if (w == 0) continue;
      for (const Kick& kick : source.kicks) {
        fields(kick.field, kick.node) += static_cast<Real>(w * kick.size);
      }
    }
  }

  /// No run gets more energy from these sources than this, J/m.
  double energy_bound() const { return energy_bound_; }

 private:
  struct Kick {
    GridNode node;
    int field;
    double size;  ///< In stored units, where w = 1.
  };
  struct Spread {
    const Wavelet* wavelet;
    std::vector<Kick> kicks;
  };

  std::vector<Spread> sources_;
  double energy_bound_ = 0;
};

}  // namespace slipwave

#pragma once

// The schemes as textbooks state them, with dense matrices, on a periodic grid.

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "schemes/scheme.hpp"

namespace slipwave::reference {

using Vector = Eigen::Matrix<double, kFields, 1>;
using Matrix = Eigen::Matrix<double, kFields, kFields>;

struct PeriodicGrid {
  int nx;
  int ny;
  std::vector<Vector> values = std::vector<Vector>(nx * ny, Vector::Zero());

  Vector& operator()(int i, int j) { return values[index(i, j)]; }
  const Vector& operator()(int i, int j) const { return values[index(i, j)]; }
  int index(int i, int j) const { return (j % ny + ny) % ny * nx + (i % nx + nx) % nx; }
};

/// A (axis 0) or B (axis 1) of dU/dt = A dU/dx + B dU/dy.
inline Matrix system_matrix(const Material& m, int axis) {
  const int vn = axis == 0 ? kVx : kVy;
  const int vt = axis == 0 ? kVy : kVx;
  const int snn = axis == 0 ? kSxx : kSyy;
  const int stt = axis == 0 ? kSyy : kSxx;
  Matrix a = Matrix::Zero();
  a(vn, snn) = a(vt, kSxy) = 1 / m.density;
  a(snn, vn) = m.lambda() + 2 * m.mu();
  a(stt, vn) = m.lambda();
  a(kSxy, vt) = m.mu();
  return a;
}

/// Every word of up to `order` letters A and B, times the matching product of differences.
inline PeriodicGrid taylor_step(const PeriodicGrid& u, const Material& m, double dt, int order) {
  using Weights = std::array<double, 5>;
  const std::vector<Weights> three{{0, 0, 1, 0, 0}, {0, -0.5, 0, 0.5, 0}, {0, 1, -2, 1, 0}};
  const std::vector<Weights> five{{0, 0, 1, 0, 0},
                                  {1. / 12, -8. / 12, 0, 8. / 12, -1. / 12},
                                  {-1. / 12, 16. / 12, -30. / 12, 16. / 12, -1. / 12},
                                  {-0.5, 1, 0, -1, 0.5},
                                  {1, -4, 6, -4, 1}};
  const std::vector<Weights>& d = order == 2 ? three : five;
  PeriodicGrid next{u.nx, u.ny};
  for (int length = 0; length <= order; ++length) {
    for (int word = 0; word < 1 << length; ++word) {
      Matrix product = Matrix::Identity();
      int in_y = 0;
      for (int letter = 0; letter < length; ++letter) {
        const int axis = word >> letter & 1;
        product = product * system_matrix(m, axis) * dt / (letter + 1);
        in_y += axis;
      }
      for (int n = 0; n < u.nx * u.ny; ++n) {
        Vector derivative = Vector::Zero();
        for (int k = 0; k < 25; ++k) {
          derivative += d[length - in_y][k % 5] * d[in_y][k / 5] *
                        u(n % u.nx + k % 5 - 2, n / u.nx + k / 5 - 2);
        }
        next.values[n] += product * derivative;
      }
    }
  }
  return next;
}

inline double phi(Limiter limiter, double theta) {
  switch (limiter) {
    case Limiter::kMc:
      return std::max(0.0, std::min({(1 + theta) / 2, 2.0, 2 * theta}));
    case Limiter::kMinmod:
      return std::max(0.0, std::min(1.0, theta));
    case Limiter::kSuperbee:
      return std::max({0.0, std::min(1.0, 2 * theta), std::min(2.0, theta)});
    case Limiter::kVanLeer:
      return (theta + std::abs(theta)) / (1 + std::abs(theta));
    case Limiter::kNone:
      break;
  }
  return 1;
}

struct Wave {
  double speed;
  Matrix projector;
};

/// The moving waves of an axis. Each projector is Lagrange's polynomial in the flux matrix.
inline std::vector<Wave> waves(const Material& m, int axis) {
  std::vector<double> speeds{m.vp, -m.vp};
  if (m.is_solid()) speeds.insert(speeds.end(), {m.vs, -m.vs});
  const Matrix flux = -system_matrix(m, axis);
  std::vector<Wave> result;
  for (const double speed : speeds) {
    Matrix projector = flux / speed;
    for (const double other : speeds) {
      if (other != speed) projector *= (flux - other * Matrix::Identity()) / (speed - other);
    }
    result.push_back({speed, projector});
  }
  return result;
}

/// Face by face: fluctuations, limited correction fluxes, and the transverse fluxes of both.
inline PeriodicGrid wpalg_step(const PeriodicGrid& u, const Material& m, double dt,
                               Limiter limiter) {
  PeriodicGrid next = u;
  for (const int axis : {0, 1}) {
    const std::vector<Wave> normal = waves(m, axis);
    const std::vector<Wave> transverse = waves(m, 1 - axis);
    for (int n = 0; n < u.nx * u.ny; ++n) {
      // The face lies between cells -1 and 0.
      const auto cell = [&](int along, int across) {
        return u.index(n % u.nx + (axis == 0 ? along : across),
                       n / u.nx + (axis == 0 ? across : along));
      };
      const auto jump = [&](int face) -> Vector {
        return u.values[cell(face, 0)] - u.values[cell(face - 1, 0)];
      };
      std::array<Vector, 2> fluctuation{Vector::Zero(), Vector::Zero()};
      Vector correction = Vector::Zero();
      for (const Wave& wave : normal) {
        const Vector w = wave.projector * jump(0);
        const Vector upwind = wave.projector * jump(wave.speed > 0 ? -1 : 1);
        const double c = std::abs(wave.speed);
        fluctuation[wave.speed > 0] += wave.speed * w;
        correction += c * (1 - c * dt) * phi(limiter, upwind.dot(w) / w.dot(w)) * w;
      }
      for (const int side : {0, 1}) {
        const Vector signed_correction = side == 0 ? correction : Vector(-correction);
        next.values[cell(side - 1, 0)] -= dt * (fluctuation[side] + signed_correction / 2);
        for (const Wave& wave : transverse) {
          const Vector flux =
              -dt / 2 * wave.speed * wave.projector * (fluctuation[side] + signed_correction);
          const int upper = wave.speed > 0 ? 1 : 0;
          next.values[cell(side - 1, upper - 1)] -= dt * flux;
          next.values[cell(side - 1, upper)] += dt * flux;
        }
      }
    }
  }
  return next;
}

inline PeriodicGrid textbook_step(const PeriodicGrid& u, Scheme scheme, const Material& m,
                                  double dt) {
  if (scheme.type == SchemeType::kWpalg) return wpalg_step(u, m, dt, scheme.limiter);
  return taylor_step(u, m, dt, traits(scheme.type).order);
}

}  // namespace slipwave::reference

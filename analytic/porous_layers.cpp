// Each segment holds a fast and a slow wave in each direction. Each amplitude refers to the end
// where its wave sets out, so no exponential grows, however thick the segment.

#include "analytic/porous_layers.hpp"

#include <Eigen/LU>
#include <algorithm>

namespace slipwave {
namespace {

using Matrix = Eigen::Matrix2cd;
using Vector = Eigen::Vector2cd;

Matrix full(const PorousMatrix& m) {
  return Matrix{{m.solid, m.coupling}, {m.coupling, m.fluid}};
}

/// The waves that go right in one rock, a column each. Those that go left have the opposite stress.
struct Modes {
  Modes(const PorousRock& rock, Complex s) : stiffness(full(rock.stiffness(s))) {
    const Matrix inertia = full(rock.inertia(s));
    const auto slownesses = rock.slownesses(s);
    for (const int wave : {0, 1}) {
      const Matrix singular = inertia - slownesses[wave] * slownesses[wave] * stiffness;
      const int row = singular.row(0).norm() > singular.row(1).norm() ? 0 : 1;
      displacement.col(wave) = Vector(singular(row, 1), -singular(row, 0)).normalized();
      decay[wave] = s * slownesses[wave];
    }
    stress = -stiffness * displacement * decay.asDiagonal();
  }

  Vector across(double distance) const { return (-distance * decay).array().exp(); }

  Matrix stiffness;
  Matrix displacement;
  Matrix stress;  ///< (stress, -pressure)
  Vector decay;
};

/// A vector that depends on another: gain * other + offset.
struct Affine {
  Matrix gain = Matrix::Zero();
  Vector offset = Vector::Zero();
};

/// What leaves a joint to the left and to the right, given what arrives from the left. `echo` gives
/// what comes back from the right for what leaves that way.
std::array<Affine, 2> solve_joint(const Modes& left, const Modes& right, const Affine& echo,
                                  const Vector& displacement_jump, const Vector& stress_jump) {
  const Matrix one = Matrix::Identity();
  Eigen::Matrix4cd matrix;
  matrix << -left.displacement, right.displacement * (one + echo.gain), left.stress,
      right.stress * (one - echo.gain);
  Eigen::Matrix<Complex, 4, 3> known;
  known << left.displacement, displacement_jump - right.displacement * echo.offset, left.stress,
      stress_jump + right.stress * echo.offset;
  for (int row = 0; row < 4; ++row) {
    known.row(row) /= matrix.row(row).norm();
    matrix.row(row).normalize();
  }
  const Eigen::Matrix<Complex, 4, 3> solved = matrix.partialPivLu().solve(known);
  return {{{solved.topLeftCorner<2, 2>(), solved.topRightCorner<2, 1>()},
           {solved.bottomLeftCorner<2, 2>(), solved.bottomRightCorner<2, 1>()}}};
}

struct Amplitudes {
  Vector rightward = Vector::Zero();
  Vector leftward = Vector::Zero();
};

std::vector<Amplitudes> solve_segments(const PorousColumn& column,
                                       const std::vector<PorousColumn::Segment>& segments,
                                       const std::vector<Modes>& modes,
                                       std::span<const Complex> strengths) {
  const auto crossing = [&](std::size_t n) {
    return modes[segments[n].rock].across(segments[n].to - segments[n].from);
  };
  // Joint n lies at the left end of segment n. Nothing comes back from beyond the last segment.
  std::vector<std::array<Affine, 2>> joints(segments.size());
  Affine echo;
  for (std::size_t n = segments.size() - 1; n > 0; --n) {
    const Modes& right = modes[segments[n].rock];
    Vector dipole = Vector::Zero();
    Vector force = Vector::Zero();
    for (const int index : segments[n].sources) {
      const PorousSource& source = column.sources[index];
      (source.type == PorousSource::Type::kDipole ? dipole : force) +=
          strengths[index] * Vector(source.weights[0], source.weights[1]);
    }
    joints[n] = solve_joint(modes[segments[n - 1].rock], right, echo,
                            -right.stiffness.inverse() * dipole, -force);
    const Matrix passage = crossing(n - 1).asDiagonal();
    echo = {passage * joints[n][0].gain * passage, passage * joints[n][0].offset};
  }

  std::vector<Amplitudes> amplitudes(segments.size());
  for (std::size_t n = 1; n < segments.size(); ++n) {
    const Vector arriving = crossing(n - 1).cwiseProduct(amplitudes[n - 1].rightward);
    amplitudes[n - 1].leftward = joints[n][0].gain * arriving + joints[n][0].offset;
    amplitudes[n].rightward = joints[n][1].gain * arriving + joints[n][1].offset;
  }
  return amplitudes;
}

}  // namespace

PorousResponse exact_response(const PorousColumn& column) {
  return [column, segments = column.segments()](Complex s, std::span<const Complex> strengths,
                                                std::span<const double> points) {
    std::vector<Modes> modes;
    modes.reserve(column.rocks.size());
    for (const PorousRock& rock : column.rocks) modes.emplace_back(rock, s);
    const std::vector<Amplitudes> amplitudes = solve_segments(column, segments, modes, strengths);

    const double tolerance = column.tolerance();
    std::vector<PorousAmplitudes> fields;
    fields.reserve(points.size());
    for (const double x : points) {
      const auto segment = std::ranges::upper_bound(segments.begin(), segments.end() - 1,
                                                    x + tolerance, {}, &PorousColumn::Segment::to);
      const Modes& waves = modes[segment->rock];
      const Amplitudes& at = amplitudes[segment - segments.begin()];
      const Vector rightward = waves.across(x - segment->from).cwiseProduct(at.rightward);
      const Vector leftward = waves.across(segment->to - x).cwiseProduct(at.leftward);
      const Vector velocity = s * (waves.displacement * (rightward + leftward));
      const Vector stress = waves.stress * (rightward - leftward);
      fields.push_back({velocity[0], velocity[1], -stress[1], stress[0]});
    }
    return fields;
  };
}

}  // namespace slipwave

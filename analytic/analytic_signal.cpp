#include "analytic/analytic_signal.hpp"

#include <algorithm>
#include <numbers>

#include "analytic/interpolation.hpp"

namespace slipwave {
namespace {

using std::numbers::pi;

constexpr int kGaussPoints = 16;
/// Gauss's rule integrates a sine to 1e-12 over this many radians.
constexpr double kPanelPhase = 20;
/// A wave that has decayed by exp(-kGone) is left out.
constexpr double kGone = 22;

struct Node {
  double omega = 0;
  Complex weight;
};

/// The Gauss-Legendre rule on [-1, 1], by Newton's method on the Legendre polynomial.
std::array<Node, kGaussPoints> gauss_rule() {
  std::array<Node, kGaussPoints> rule;
  for (int a = 0; a < kGaussPoints; ++a) {
    double x = -std::cos(pi * (a + 0.75) / (kGaussPoints + 0.5));
    double slope = 0;
    for (int iteration = 0; iteration < 6; ++iteration) {
      const double value = std::legendre(kGaussPoints, x);
      slope = kGaussPoints * (x * value - std::legendre(kGaussPoints - 1, x)) / (x * x - 1);
      x -= value / slope;
    }
    rule[a] = {x, 2 / ((1 - x * x) * slope * slope)};
  }
  return rule;
}

/// Appends the nodes of [from, to], weighted by the filter, and returns the filter's integral.
Complex append_panel(const AnalyticSignal::Filter& filter, double from, double to,
                     std::vector<Node>& nodes) {
  static const auto rule = gauss_rule();
  Complex sum = 0;
  for (const Node& node : rule) {
    const double omega = (from + to + node.omega * (to - from)) / 2;
    nodes.push_back({omega, node.weight * (to - from) / 2.0 * filter(omega)});
    sum += nodes.back().weight;
  }
  return sum;
}

/// Halves [from, to] until the filter is resolved: a contact may relax slowly or resonate sharply.
void append_resolved(const AnalyticSignal::Filter& filter, double from, double to, double tolerance,
                     std::vector<Node>& nodes) {
  const std::size_t size = nodes.size();
  const double middle = (from + to) / 2;
  const Complex whole = append_panel(filter, from, to, nodes);
  nodes.resize(size);
  Complex halves = append_panel(filter, from, middle, nodes);
  halves += append_panel(filter, middle, to, nodes);
  if (std::abs(whole - halves) > tolerance && to - from > tolerance) {
    nodes.resize(size);
    append_resolved(filter, from, middle, tolerance, nodes);
    append_resolved(filter, middle, to, tolerance, nodes);
  }
}

/// Nodes in rising order that give F as a sum of weight exp(i omega z), for |z| up to `reach`.
std::vector<Node> quadrature(const Spectrum& spectrum, const AnalyticSignal::Filter& filter,
                             double reach) {
  const int panels = 8 + static_cast<int>(spectrum.band() * reach / (2 * kPanelPhase));
  const double width = spectrum.band() / panels;
  std::vector<Node> nodes;
  for (int p = 0; p < panels; ++p) {
    append_resolved(filter, p * width, (p + 1) * width, 1e-9 / spectrum.duration(), nodes);
  }
  for (Node& node : nodes) node.weight *= spectrum({0, node.omega}) / pi;
  return nodes;
}

}  // namespace

AnalyticSignal::AnalyticSignal(const Spectrum& spectrum, const Filter& filter, double first,
                               double last, double depth)
    : step_(spectrum.interval() * (depth > 0 ? 0.8 : 1)),
      rows_(1 + static_cast<std::ptrdiff_t>(std::ceil(depth / step_))) {
  const double duration = spectrum.duration();
  first = std::min(first, 0.0);
  last = std::max(last, duration);
  if (depth > 0) {
    tabulate(spectrum, filter, first, last);
    return;
  }
  // The cost is quadratic in the table's length, so in a long run it ends where the wave has died.
  for (double margin = 16 * duration;; margin *= 4) {
    const double from = std::max(first, -margin);
    const double to = std::min(last, duration + margin);
    tabulate(spectrum, filter, from, to);
    const double quiet = 1e-8 * peak(from, to);
    if ((from == first || peak(from, from / 2) <= quiet) &&
        (to == last || peak(to / 2, to) <= quiet)) {
      return;
    }
  }
}

void AnalyticSignal::tabulate(const Spectrum& spectrum, const Filter& filter, double first,
                              double last) {
  origin_ = first - kStencil * step_;
  columns_ = static_cast<std::ptrdiff_t>((last - origin_) / step_) + kStencil;
  const double reach =
      std::max({spectrum.duration() - origin_, origin_ + columns_ * step_, (rows_ - 1) * step_});
  const std::vector<Node> nodes = quadrature(spectrum, filter, reach);
  values_.assign(rows_ * columns_, 0);
  derivatives_.assign(rows_ * columns_, 0);

#pragma omp parallel for schedule(dynamic) if (rows_ > 1)
  for (std::ptrdiff_t row = 0; row < rows_; ++row) {
    const Complex start(origin_, row * step_);
    for (std::size_t n = 0; n < nodes.size() && nodes[n].omega * start.imag() < kGone;
         n += kGaussPoints) {
      // One panel's terms turn together, in real arithmetic that the compiler can vectorise.
      std::array<double, kGaussPoints> omega, re, im, cosine, sine;
      for (int a = 0; a < kGaussPoints; ++a) {
        omega[a] = nodes[n + a].omega;
        const Complex term = nodes[n + a].weight * std::exp(Complex(0, omega[a]) * start);
        re[a] = term.real();
        im[a] = term.imag();
        cosine[a] = std::cos(omega[a] * step_);
        sine[a] = std::sin(omega[a] * step_);
      }
      for (std::ptrdiff_t entry = row * columns_; entry < (row + 1) * columns_; ++entry) {
        double value_re = 0, value_im = 0, slope_re = 0, slope_im = 0;
#pragma omp simd reduction(+ : value_re, value_im, slope_re, slope_im)
        for (int a = 0; a < kGaussPoints; ++a) {
          value_re += re[a];
          value_im += im[a];
          slope_re -= omega[a] * im[a];
          slope_im += omega[a] * re[a];
          const double turned = re[a] * cosine[a] - im[a] * sine[a];
          im[a] = re[a] * sine[a] + im[a] * cosine[a];
          re[a] = turned;
        }
        values_[entry] += Complex(value_re, value_im);
        derivatives_[entry] += Complex(slope_re, slope_im);
      }
    }
  }
}

double AnalyticSignal::peak(double from, double to) const {
  double largest = 0;
  for (std::ptrdiff_t column = 0; column < columns_; ++column) {
    const double t = origin_ + column * step_;
    if (from <= t && t <= to) largest = std::max(largest, std::abs(values_[column].real()));
  }
  return largest;
}

Complex AnalyticSignal::interpolate(const std::vector<Complex>& table, Complex z) const {
  const double x = (z.real() - origin_) / step_;
  const std::ptrdiff_t start = stencil_start(x);
  if (start < 0 || start + kStencil > columns_) return 0;
  const auto sum = [&](std::ptrdiff_t row, auto offset) {
    const auto weights = kEvenNodes.weights(offset);
    Complex result = 0;
    for (int a = 0; a < kStencil; ++a) result += weights[a] * table[row * columns_ + start + a];
    return result;
  };
  if (rows_ == 1) return sum(0, x - start);
  // F is analytic, so the polynomial through the nearest row holds beside that row too.
  const double y = z.imag() / step_;
  const std::ptrdiff_t row = std::lround(y);
  return sum(row, Complex(x - start, y - row));
}

}  // namespace slipwave

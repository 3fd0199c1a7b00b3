#include "physics/porous_column.hpp"

#include <algorithm>
#include <numeric>

namespace slipwave {

double PorousColumn::length() const {
  double sum = 0;
  for (const Layer& layer : layers) sum += layer.thickness;
  return sum;
}

std::vector<PorousColumn::Segment> PorousColumn::segments() const {
  std::vector<int> order(sources.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int source) { return sources[source].position; });
  const double near = tolerance();

  std::vector<Segment> segments;
  auto next = order.begin();
  double end = 0;
  for (const Layer& layer : layers) {
    segments.push_back({end, end + layer.thickness, layer.rock});
    end += layer.thickness;
    for (; next != order.end() && sources[*next].position < end - near; ++next) {
      const double x = sources[*next].position;
      if (x > segments.back().from + near) {
        segments.back().to = x;
        segments.push_back({x, end, layer.rock});
      }
      segments.back().sources.push_back(*next);
    }
  }
  return segments;
}

}  // namespace slipwave

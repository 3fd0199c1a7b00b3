#include <gtest/gtest.h>

#include <cmath>
#include <limits>

#include "io/output/escape.hpp"
#include "io/output/traces.hpp"
#include "io/output/verification.hpp"

namespace slipwave {
namespace {

/// The largest error of sin(t), recorded in `steps` steps over [1, 8] and sampled every 0.07.
double resampling_error(int steps) {
  TraceRecorder recorder({.names = {"a"}, .quantities = {{"v", "m/s"}}, .interval = 0.07});
  for (int step = 0; step <= steps; ++step) {
    const double time = 1 + 7.0 * step / steps;
    recorder.record(time, std::vector{std::sin(time)});
  }
  recorder.finish();
  const Traces& traces = recorder.traces();
  EXPECT_EQ(traces.time.size(), 101U);
  double error = 0;
  for (std::size_t n = 0; n < traces.time.size(); ++n) {
    error = std::max(error, std::abs(traces.values[n] - std::sin(1 + 0.07 * n)));
  }
  return error;
}

TEST(TraceRecorder, SamplesAtTheIntervalToSixthOrderUpToBothEnds) {
  EXPECT_LT(resampling_error(33), 3e-6);
  EXPECT_LT(resampling_error(132), 3e-6 / std::pow(4, 6));
}

TEST(TraceRecorder, TakesAtLeast100EnergySamplesWithBothEnds) {
  for (const int steps : {99, 100, 199, 5001, 200000}) {
    int samples = 0;
    for (int step = 0; step <= steps; ++step) samples += is_energy_step(step, steps);
    EXPECT_GE(samples, 100);
    EXPECT_LE(samples, 1001);
    EXPECT_TRUE(is_energy_step(0, steps) && is_energy_step(steps, steps));
  }
}

TEST(Norms, ANanIsNotHiddenByLaterValues) {
  NormSum sum;
  sum.add(std::numeric_limits<double>::quiet_NaN(), 1);
  sum.add(2, 1);
  EXPECT_TRUE(std::isnan(sum.norms().max));
}

TEST(Escape, NamesStayText) {
  EXPECT_EQ(xml_text("<µ>&\"\x01"), "&#60;µ&#62;&#38;&#34; ");
  EXPECT_EQ(csv_cell("plain µ"), "plain µ");
  EXPECT_EQ(csv_cell("a,\"b\""), "\"a,\"\"b\"\"\"");
  EXPECT_EQ(csv_cell("=1+1"), "'=1+1");
}

}  // namespace
}  // namespace slipwave

#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <utility>

namespace slipwave::spacetime {

/// Extrapolates a sequence of vectors, to start each step's iteration close to its solution. It
/// takes the degree that would have predicted the latest vector best, so rough data do no harm.
class Predictor {
 public:
  static constexpr int kDepth = 6;

  explicit Predictor(Eigen::Index size) : differences_(Eigen::MatrixXd::Zero(size, kDepth)) {}

  void predict(Eigen::VectorXd& next) const {
    next.setZero(differences_.rows());
    for (int k = 0; k < terms_; ++k) next += differences_.col(k);
  }

  void record(const Eigen::VectorXd& latest) {
    std::array<double, kDepth + 1> misses{};  // With 0, 1, 2, ... terms.
    for (Eigen::Index i = 0; i < latest.size(); ++i) {
      double difference = latest[i];
      for (int k = 0; k < kDepth; ++k) {
        misses[k] += difference * difference;
        difference -= std::exchange(differences_(i, k), difference);
      }
      misses[kDepth] += difference * difference;
    }
    terms_ = static_cast<int>(std::min_element(misses.begin(), misses.end()) - misses.begin());
  }

 private:
  Eigen::MatrixXd differences_;  ///< Column k: the backward difference of order k.
  int terms_ = 0;
};

}  // namespace slipwave::spacetime

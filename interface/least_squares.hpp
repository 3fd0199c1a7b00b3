#pragma once

#include <Eigen/Core>
#include <vector>

// The decompositions that fits need, behind one door since they are slow to compile.

namespace slipwave {

/// a = q r, with r square and the columns of q orthonormal, or zero where `a` has too few rows.
struct Orthogonalised {
  Eigen::MatrixXd q;
  Eigen::MatrixXd r;
};
Orthogonalised orthogonalise(const Eigen::MatrixXd& a);

/// An orthonormal basis of the null space, by SVD with a relative cut of 1e-11.
Eigen::MatrixXd null_space(const Eigen::MatrixXd& rows);

/// Column j is the x that minimises |rows x - e_j|, for j < `loaded`. `rows` has full column rank.
Eigen::MatrixXd least_squares(const std::vector<Eigen::RowVectorXd>& rows, Eigen::Index loaded);

}  // namespace slipwave

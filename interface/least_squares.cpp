#include "interface/least_squares.hpp"

#include <Eigen/Cholesky>
#include <Eigen/QR>
#include <Eigen/SVD>
#include <algorithm>

namespace slipwave {

using Eigen::MatrixXd;

Orthogonalised orthogonalise(const MatrixXd& a) {
  Orthogonalised result{MatrixXd::Identity(a.rows(), a.cols()), MatrixXd::Zero(a.cols(), a.cols())};
  if (a.rows() == 0) return result;
  const Eigen::HouseholderQR<MatrixXd> qr(a);
  const Eigen::Index rank = std::min(a.rows(), a.cols());
  result.q.applyOnTheLeft(qr.householderQ());
  result.r.topRows(rank) = qr.matrixQR().topRows(rank).triangularView<Eigen::Upper>();
  return result;
}

MatrixXd null_space(const MatrixXd& rows) {
  Eigen::JacobiSVD<MatrixXd, Eigen::HouseholderQRPreconditioner> svd(rows, Eigen::ComputeFullV);
  svd.setThreshold(1e-11);
  return svd.matrixV().rightCols(rows.cols() - svd.rank());
}

MatrixXd least_squares(const MatrixXd& rows, Eigen::Index loaded) {
  // The rows are scaled, so the normal equations lose little, at a third of the cost of a QR.
  MatrixXd gram = MatrixXd::Zero(rows.cols(), rows.cols());
  gram.selfadjointView<Eigen::Lower>().rankUpdate(rows.transpose());
  MatrixXd solution = rows.topRows(loaded).transpose();
  Eigen::LDLT<MatrixXd>(gram).solveInPlace(solution);
  return solution;
}

}  // namespace slipwave

#include "fem/spacetime/krylov.hpp"

#include <Eigen/IterativeLinearSolvers>
#include <algorithm>
#include <unsupported/Eigen/IterativeSolvers>

// The glue that Eigen's manual prescribes for a solver without a stored matrix.
namespace slipwave::spacetime {
class MatrixFree;
}

template <>
struct Eigen::internal::traits<slipwave::spacetime::MatrixFree> : traits<SparseMatrix<float>> {};

class slipwave::spacetime::MatrixFree : public Eigen::EigenBase<MatrixFree> {
 public:
  using Scalar = float;
  using RealScalar = float;
  using StorageIndex = int;
  enum {
    ColsAtCompileTime = Eigen::Dynamic,
    MaxColsAtCompileTime = Eigen::Dynamic,
    IsRowMajor = 0
  };

  MatrixFree(const LinearMap& map, Eigen::Index size) : map_(map), size_(size) {}

  Eigen::Index rows() const { return size_; }
  Eigen::Index cols() const { return size_; }

  template <class Values>
  auto operator*(const Eigen::MatrixBase<Values>& values) const {
    return Eigen::Product<MatrixFree, Values, Eigen::AliasFreeProduct>(*this, values.derived());
  }

  void apply(const float* values, float* result) const {
    // Each solver starts with the product of its first guess, which is zero.
    if (std::all_of(values, values + size_, [](float value) { return value == 0; })) {
      std::fill_n(result, size_, 0.0F);
    } else {
      map_(values, result);
    }
  }

 private:
  const LinearMap& map_;
  Eigen::Index size_;
};

template <class Values>
struct Eigen::internal::generic_product_impl<slipwave::spacetime::MatrixFree, Values,
                                             Eigen::SparseShape, Eigen::DenseShape,
                                             Eigen::GemvProduct> {
  using Matrix = slipwave::spacetime::MatrixFree;

  template <class Result>
  static void evalTo(Result& result, const Matrix& matrix, const Values& values) {
    matrix.apply(values.data(), result.data());
  }
  template <class Result>
  static void subTo(Result& result, const Matrix& matrix, const Values& values) {
    VectorXf product(result.size());
    evalTo(product, matrix, values);
    result -= product;
  }
};

namespace slipwave::spacetime {

bool iterate(Krylov method, const LinearMap& matrix, const Eigen::VectorXf& right_side,
             double reduction, int products, Eigen::VectorXf& solution) {
  const MatrixFree wrapped(matrix, right_side.size());
  const auto run = [&](auto& solver, int iterations) {
    solver.setTolerance(static_cast<float>(reduction)).setMaxIterations(std::max(1, iterations));
    solution = solver.solve(right_side);
    return solver.info() == Eigen::Success;
  };
  // The scaling of the unknowns has done the preconditioning.
  if (method == Krylov::kBiCgStab) {
    Eigen::BiCGSTAB<MatrixFree, Eigen::IdentityPreconditioner> solver(wrapped);
    return run(solver, products / 2);
  }
  Eigen::GMRES<MatrixFree, Eigen::IdentityPreconditioner> solver(wrapped);
  solver.set_restart(10);
  return run(solver, products - products / 11);
}

}  // namespace slipwave::spacetime

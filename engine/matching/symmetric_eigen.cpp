#include "engine/matching/symmetric_eigen.hpp"

#include <Eigen/Eigenvalues>

namespace certalign {

SymmetricEigen symmetric_eigen(const Eigen::MatrixXd& symmetric) {
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(symmetric);
  return {.values = solver.eigenvalues(), .vectors = solver.eigenvectors()};
}

}  // namespace certalign

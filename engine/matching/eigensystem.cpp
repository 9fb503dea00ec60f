#include "engine/matching/eigensystem.hpp"

#include <Eigen/Eigenvalues>

namespace certalign {

Eigensystem eigensystem_of(const Eigen::MatrixXd& symmetric) {
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(symmetric);
  return {.values = solver.eigenvalues(), .vectors = solver.eigenvectors()};
}

}  // namespace certalign

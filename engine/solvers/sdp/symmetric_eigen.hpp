#pragma once

#include <Eigen/Core>
#include <vector>

namespace certalign {

struct SymmetricEigen {
  Eigen::VectorXd values;  ///< Ascending.
  Eigen::MatrixXd vectors;

  /// No eigenvalue of the matrix is below this, whatever the rounding.
  double safe_least() const;
};

/// Throws NoPoseError if the matrix is not finite.
SymmetricEigen symmetric_eigen(Eigen::MatrixXd matrix);

/// For a SpectrumEvent: the eigenvalues over the largest.
std::vector<double> relative_spectrum(const SymmetricEigen& eigen);

}  // namespace certalign

#pragma once

#include <Eigen/Core>

namespace certalign {

struct SymmetricEigen {
  Eigen::VectorXd values;   ///< Ascending.
  Eigen::MatrixXd vectors;  ///< As columns.
};

/// Has a unit of its own, because Eigen's solver is slow to compile.
SymmetricEigen symmetric_eigen(const Eigen::MatrixXd& symmetric);

}  // namespace certalign

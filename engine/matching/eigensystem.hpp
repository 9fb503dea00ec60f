#pragma once

#include <Eigen/Core>

namespace certalign {

struct Eigensystem {
  Eigen::VectorXd values;   ///< Ascending.
  Eigen::MatrixXd vectors;  ///< As columns.
};

/// Has a unit of its own, because Eigen's solver is slow to compile.
Eigensystem eigensystem_of(const Eigen::MatrixXd& symmetric);

}  // namespace certalign

#pragma once

#include <Eigen/Core>
#include <optional>
#include <vector>

#include "engine/run/run_control.hpp"

namespace certalign::solvers {

/// An entry of a symmetric block-diagonal matrix. It stands for its mirror image too.
struct SdpEntry {
  int block = 0;
  int row = 0;
  int column = 0;
  double value = 0.0;
};

/// Entries in the same place add up.
using SdpMatrix = std::vector<SdpEntry>;

/// Minimise costs . y while constant + sum of y[i] * terms[i] stays positive semidefinite.
struct Sdp {
  std::vector<int> block_sizes;
  SdpMatrix constant;
  std::vector<SdpMatrix> terms;
  std::vector<double> costs;

  /// One block of the matrix at y.
  Eigen::MatrixXd block_at(int block, const std::vector<double>& y) const;
};

/// The last iterate, converged or not. Nothing in it is to be trusted unchecked.
struct SdpSolution {
  std::vector<double> y;
  std::vector<Eigen::MatrixXd> multipliers;  ///< One for each block.
};

/// Empty if the run must end, or the method broke down. Throws std::invalid_argument for a program
/// with a misplaced entry or an empty term, and std::bad_alloc.
std::optional<SdpSolution> solve_sdp(const Sdp& program, const RunControl& control);

/// A proved lower bound on costs . y over the feasible y that have every entry within [-1, 1],
/// from any multipliers at all, rounding included.
double verified_lower_bound(const Sdp& program, const std::vector<Eigen::MatrixXd>& multipliers);

}  // namespace certalign::solvers

#include "engine/solvers/sdp/sdp.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "engine/geometry/geometry.hpp"

namespace certalign::solvers {

Eigen::MatrixXd Sdp::block_at(int block, const std::vector<double>& y) const {
  Eigen::MatrixXd sum = Eigen::MatrixXd::Zero(block_sizes[block], block_sizes[block]);
  const auto add = [&](const SdpMatrix& matrix, double factor) {
    for (const SdpEntry& entry : matrix) {
      if (entry.block == block) {
        sum(entry.row, entry.column) += factor * entry.value;
        sum(entry.column, entry.row) = sum(entry.row, entry.column);
      }
    }
  };
  add(constant, 1.0);
  for (std::size_t term = 0; term < terms.size(); ++term) {
    add(terms[term], y[term]);
  }
  return sum;
}

// For X >= 0 and a feasible y, c . y >= c . y - <X, F(y)> = -<X, F0> + sum y_i (c_i - <X, F_i>).
double verified_lower_bound(const Sdp& program, const std::vector<Eigen::MatrixXd>& multipliers) {
  std::vector<double> lifts;  // What each multiplier needs on its diagonal to be semidefinite.
  lifts.reserve(multipliers.size());
  for (const Eigen::MatrixXd& multiplier : multipliers) {
    lifts.push_back(std::max(0.0, -symmetric_eigen(multiplier).safe_least()));
  }
  long double magnitude = 0.0;
  const auto product_with = [&](const SdpMatrix& matrix) {
    long double sum = 0.0;
    for (const auto& [block, row, column, value] : matrix) {
      // The triangle that the eigenvalues are of, should a multiplier not be symmetric.
      const long double entry = multipliers[block](std::max(row, column), std::min(row, column));
      const long double part = value * (row == column ? entry + lifts[block] : 2.0L * entry);
      sum += part;
      magnitude += std::abs(part);
    }
    return sum;
  };
  long double bound = -product_with(program.constant);
  for (std::size_t term = 0; term < program.terms.size(); ++term) {
    bound -= std::abs(program.costs[term] - product_with(program.terms[term]));
    magnitude += std::abs(program.costs[term]);
  }
  return static_cast<double>(bound - 1024.0 * std::numeric_limits<double>::epsilon() * magnitude);
}

}  // namespace certalign::solvers

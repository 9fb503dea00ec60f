#include "engine/solvers/dual/lagrangian.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "engine/geometry/random.hpp"
#include "engine/geometry/symmetric_eigen.hpp"
#include "engine/solvers/sdp/sdp.hpp"

namespace certalign::solvers {
namespace {

SdpMatrix sdp_entries_of(const LiftedMatrix& matrix) {
  SdpMatrix entries;
  for (int column = 0; column < 10; ++column) {
    for (int row = 0; row <= column; ++row) {
      if (matrix(row, column) != 0.0) {
        entries.push_back({.row = row, .column = column, .value = matrix(row, column)});
      }
    }
  }
  return entries;
}

/// Maximise gamma, the last multiplier, while the dual matrix stays positive semidefinite.
class LagrangianDual {
 public:
  LagrangianDual(const RotationForm& form, ConstraintSet set)
      : form_(form), penalties_(rotation_constraints(set)) {
    penalties_.emplace_back(LiftedMatrix::Zero())(9, 9) = -1.0;
  }

  std::optional<std::vector<double>> solve(const RunControl& control) const {
    // The cost's constant part can dwarf the rest, and only shifts gamma.
    LiftedMatrix varying = form_.cost;
    varying(9, 9) = 0.0;
    Sdp program{.block_sizes = {10}, .constant = sdp_entries_of(varying)};
    for (const LiftedMatrix& penalty : penalties_) {
      program.terms.push_back(sdp_entries_of(penalty));
    }
    program.costs.resize(penalties_.size());
    program.costs.back() = -1.0;
    std::optional<SdpSolution> solution = solve_sdp(program, control);
    if (!solution) {
      return std::nullopt;
    }
    solution->y.back() += form_.cost(9, 9);
    return solution->y;
  }

  LiftedMatrix matrix_at(const std::vector<double>& multipliers) const {
    LiftedMatrix sum = form_.cost;
    for (std::size_t term = 0; term < penalties_.size(); ++term) {
      sum += multipliers[term] * penalties_[term];
    }
    return sum;
  }

  /// Any multipliers give a bound: cost = gamma + r^T Z r at every rotation, and r^T r = 4.
  double bound_at(const std::vector<double>& multipliers) const {
    double size = form_.cost.norm();
    for (const double multiplier : multipliers) {
      size += 2.0 * std::abs(multiplier);
    }
    const double summing = 16.0 * std::numeric_limits<double>::epsilon() * size;
    const double least = symmetric_eigen(matrix_at(multipliers)).safe_least() - summing;
    return multipliers.back() + 4.0 * least - form_.rounding;
  }

  /// The nearest multipliers that put this rotation in the null space. CSDP's have eight digits;
  /// where the relaxation is tight these have nearly all.
  std::vector<double> sharpened(std::vector<double> multipliers, const Matrix3& rotation) const {
    const LiftedRotation entries = lifted(rotation);
    std::vector<LiftedRotation> effects;
    LiftedMatrix gram = LiftedMatrix::Zero();
    for (const LiftedMatrix& penalty : penalties_) {
      const LiftedRotation& effect = effects.emplace_back(penalty.lazyProduct(entries));
      gram += effect.lazyProduct(effect.transpose());
    }
    const LiftedRotation residual = matrix_at(multipliers).lazyProduct(entries);
    const SymmetricEigen eigen = symmetric_eigen(gram);
    // The three smallest belong to the directions along the rotations, which no multiplier moves.
    for (int mode = 3; mode < 10; ++mode) {
      const LiftedRotation direction = eigen.vectors.col(mode);
      for (std::size_t term = 0; term < effects.size(); ++term) {
        multipliers[term] -=
            effects[term].dot(direction) * direction.dot(residual) / eigen.values[mode];
      }
    }
    return multipliers;
  }

 private:
  const RotationForm& form_;
  std::vector<LiftedMatrix> penalties_;
};

/// A null space of one dimension is the rotation. A larger one holds several, or none, so random
/// vectors of it start descents.
Matrix3 rotation_in_null_space(const RotationForm& form, const SymmetricEigen& eigen, int dimension,
                               const Matrix3& fallback) {
  Random random(1);
  Matrix3 best = form.descend_from(fallback);
  for (int attempt = 0; attempt < (dimension > 1 ? 16 : 1); ++attempt) {
    LiftedRotation vector = eigen.vectors.col(0);
    for (int mode = 1; mode < dimension && attempt > 0; ++mode) {
      vector += random.normal() * LiftedRotation(eigen.vectors.col(mode));
    }
    const Matrix3 matrix = std::copysign(1.0, vector[9]) * Eigen::Map<const Matrix3>(vector.data());
    const Matrix3 rotation = form.descend_from(nearest_rotation(matrix));
    if (form.cost_at(rotation) < form.cost_at(best)) {
      best = rotation;
    }
  }
  return best;
}

int eigenvalues_below(const std::vector<double>& spectrum, double share) {
  return static_cast<int>(std::ranges::lower_bound(spectrum, share) - spectrum.begin());
}

}  // namespace

LagrangianResult solve_lagrangian_dual(const RotationForm& form, ConstraintSet set,
                                       const Matrix3& fallback, const RunControl& control) {
  const LagrangianDual dual(form, set);
  const std::optional<std::vector<double>> rough = dual.solve(control);
  if (!rough) {
    return {.rotation = form.descend_from(fallback)};
  }
  const SymmetricEigen eigen = symmetric_eigen(dual.matrix_at(*rough));
  LagrangianResult result{.spectrum = relative_spectrum(eigen)};
  result.null_dimension = eigenvalues_below(result.spectrum, 1e-8);
  result.rotation =
      rotation_in_null_space(form, eigen, eigenvalues_below(result.spectrum, 1e-5), fallback);
  result.bound = std::max(
      {0.0, dual.bound_at(*rough), dual.bound_at(dual.sharpened(*rough, result.rotation))});
  return result;
}

}  // namespace certalign::solvers

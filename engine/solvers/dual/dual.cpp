#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "engine/geometry/fitting/cost.hpp"
#include "engine/geometry/fitting/fit.hpp"
#include "engine/geometry/geometry.hpp"
#include "engine/geometry/random.hpp"
#include "engine/run/run_control.hpp"
#include "engine/solvers/dual/rotation_form.hpp"
#include "engine/solvers/robust/graduated.hpp"
#include "engine/solvers/sdp/sdp.hpp"
#include "engine/solvers/solver.hpp"
#include "engine/solvers/solvers.hpp"

namespace certalign::solvers {
namespace {

struct LagrangianResult {
  Matrix3 rotation;
  double bound = 0.0;            ///< On the form's true cost at every rotation, rounding included.
  std::vector<double> spectrum;  ///< Of the dual matrix, over its largest. Empty without one.
  int null_dimension = 0;
};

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

  /// The nearest multipliers that put this rotation in the null space. The SDP's have eight digits;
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

/// Solves the dual of minimising the form over the rotations, and reads the rotation from the dual
/// matrix's null space. If the run must end, it descends from `fallback` and bounds by zero.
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

struct DualParameters {
  Parameter robust =
      choice_parameter("robust", "Reject outliers",
                       "Runs inside graduated non-convexity; auto does so if a threshold is given.",
                       {"auto", "on", "off"});
  Parameter constraints =
      choice_parameter("constraints", "Constraints",
                       "Which equations of a rotation the dual uses; fewer can leave a gap.",
                       {"all", "columns", "columns-rows", "columns-handedness"});
  Parameter factor = gnc_factor_parameter();
  Parameter iterations = iterations_parameter(usual_gnc_iterations);
};

/// Solves weighted problems, and keeps what proves the newest.
class DualFit {
 public:
  DualFit(const Correspondences& pairs, ConstraintSet set, const RunControl& control)
      : pairs_(pairs), set_(set), control_(control) {
    dual_.rotation = fit_pose(pairs, all_pairs(pairs.size()), {}).rotation;
  }

  Pose fit(std::span<const double> weights) {
    form_ = rotation_form(pairs_, weights);
    dual_ = solve_lagrangian_dual(form_, set_, dual_.rotation, control_);
    Pose pose = form_.pose_at(dual_.rotation);
    value_ = 0.0;
    for (std::size_t pair = 0; pair < pairs_.size(); ++pair) {
      value_ += weights[pair] * squared_residual(pairs_, pair, pose);
    }
    return pose;
  }

  /// Along a nearly free direction, a far translation might do better than the form knows.
  double bound() const { return form_.fixes_translation ? dual_.bound : 0.0; }

  /// To six digits, or to the rounding of a cost that is nearly zero.
  bool gap_is_closed(double tolerance) const {
    return value_ - bound() <= 1e-6 * value_ + std::min(tolerance, 1e-11 * form_.magnitude);
  }

  bool was_interrupted() const { return dual_.spectrum.empty() && control_.should_stop(); }

  void certify(Solution& solution, const char* claim, double tolerance) const {
    solution.certificate = {.claim = claim, .value = value_, .bound = bound()};
    if (!form_.fixes_translation) {
      solution.notes.emplace_back(
          "These lines and planes leave the translation free along some direction, so other poses "
          "fit as well.");
    }
    if (dual_.spectrum.empty()) {
      return;
    }
    control_.report(SpectrumEvent{.matrix = "dual matrix", .eigenvalues = dual_.spectrum});
    solution.figures.push_back(
        {.name = "null_dimension",
         .help = "The dimension of the dual matrix's null space; 1 means a single best rotation.",
         .value = static_cast<double>(dual_.null_dimension)});
    const bool is_tight = value_ - dual_.bound <= 1e-7 * form_.magnitude;
    if (is_tight && dual_.null_dimension > 1 && set_ == ConstraintSet::all) {
      solution.notes.emplace_back(
          "The correspondences leave a rotation free or have a symmetry, so other poses fit as "
          "well.");
    } else if (form_.fixes_translation && !gap_is_closed(tolerance)) {
      solution.notes.emplace_back(
          set_ == ConstraintSet::all
              ? "The duality gap did not close, so a better pose may exist."
              : "The duality gap did not close with these constraints. Try all of them.");
    }
  }

 private:
  const Correspondences& pairs_;
  ConstraintSet set_;
  const RunControl& control_;
  RotationForm form_;
  LagrangianResult dual_;
  double value_ = 0.0;
};

Solution solve_dual(const Correspondences& pairs, const SolveOptions& options,
                    const RunControl& control) {
  const DualParameters declared;
  DualFit dual(pairs, chosen<ConstraintSet>(options.parameters, declared.constraints), control);

  const std::string robust = options.parameters.text(declared.robust);
  if (robust == "on" || (robust == automatic_text && options.threshold_was_given)) {
    control.begin_stage("graduated non-convexity");
    GraduatedTruncation rule(options.parameters.real(declared.factor));
    Solution solution = solution_from(reweight(
        pairs, [&dual](std::span<const double> weights) { return dual.fit(weights); }, rule,
        options.parameters.integer(declared.iterations), control));
    dual.certify(solution, "The least-squares cost under the last weights, not the choice of them",
                 options.tolerance);
    return solution;
  }

  control.begin_stage("dual program");
  Solution solution{.pose = dual.fit(std::vector(pairs.size(), 1.0))};
  dual.certify(solution,
               "The sum of squared distances over all correspondences, for every rigid pose",
               options.tolerance);
  if (dual.was_interrupted()) {
    solution.status = Status::stopped;
  } else if (dual.gap_is_closed(options.tolerance)) {
    solution.status = Status::optimal;
  }
  return solution;
}

}  // namespace

Solver dual_solver() {
  const DualParameters declared;
  return {
      .id = "dual",
      .title = "Lagrangian dual",
      .summary = "Fits points to points, lines and planes, and proves the least-squares optimum.",
      .citation =
          "Briales and Gonzalez-Jimenez, Convex Global 3D Registration with Lagrangian Duality",
      .motions = {Motion::rigid},
      .takes_lines_and_planes = true,
      .parameters = {declared.robust, declared.constraints, declared.factor, declared.iterations},
      .solve = solve_dual};
}

}  // namespace certalign::solvers

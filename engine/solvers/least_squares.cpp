#include "engine/geometry/fitting/fit.hpp"
#include "engine/solvers/solvers.hpp"

namespace certalign::solvers {
namespace {

Solution solve_least_squares(const Correspondences& pairs, const SolveOptions& options,
                             const RunControl& control) {
  control.begin_stage("least squares");
  return {.pose = fit_pose(pairs, all_pairs(pairs.size()), options.model)};
}

}  // namespace

Solver least_squares_solver() {
  return {.id = "least-squares",
          .title = "Least squares",
          .summary = "Fits all correspondences in closed form; a single outlier can ruin it.",
          .citation =
              "Umeyama, Least-Squares Estimation of Transformation Parameters Between Two Point "
              "Patterns",
          .motions = {all_motions.begin(), all_motions.end()},
          .solve = solve_least_squares};
}

}  // namespace certalign::solvers

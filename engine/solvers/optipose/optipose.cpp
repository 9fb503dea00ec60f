#include "engine/search/driver/branch_and_bound.hpp"
#include "engine/solvers/optipose/ball_brancher.hpp"
#include "engine/solvers/robust/graduated.hpp"
#include "engine/solvers/solver.hpp"
#include "engine/solvers/solvers.hpp"

namespace certalign::solvers {
namespace {

struct OptiPoseParameters {
  Parameter first_guess = flag_parameter("first-guess", "GNC first guess",
                                         "Starts from graduated non-convexity's pose.");
  Parameter relaxation =
      flag_parameter("relaxation", "WLS relaxation",
                     "Bounds a cell by weighted least squares, not by intervals alone.");
  Parameter contractor =
      flag_parameter("contractor", "Contractor",
                     "Shrinks a cell to the angles with enough inliers; motion axis only.");
};

Figure eta_of(const Certificate& certificate) {
  const double upper = certificate.value;
  const double lower = certificate.bound;
  return {.name = "eta",
          .help = "The paper's suboptimality, (UB - LB) / (1 + UB + LB). It depends on the unit.",
          .value = (upper - lower) / (1.0 + upper + lower)};
}

Solution solve_optipose(const Correspondences& pairs, const SolveOptions& options,
                        const RunControl& control) {
  const OptiPoseParameters declared;
  search::ProofState proof(pairs, {.model = options.model, .tolerance = options.tolerance},
                           control);
  if (options.parameters.flag(declared.first_guess)) {
    control.begin_stage("first guess");
    GraduatedTruncation rule;
    const Reweighted guess =
        reweight(pairs, closed_form_fit(pairs, options.model), rule, usual_gnc_iterations, control);
    proof.adopt(refit(pairs, guess.pose, 1.0, options.model));
    proof.mark_first_pose();
  }
  const BallBrancher brancher(pairs, options.model, proof.incumbent().best().pose.rotation,
                              {.relaxation = options.parameters.flag(declared.relaxation),
                               .contractor = options.parameters.flag(declared.contractor)});
  search::branch_and_bound(brancher, proof);
  proof.report_bound();

  return proof.solution();
}

}  // namespace

Solver optipose_solver() {
  const OptiPoseParameters declared;
  return {.id = "optipose",
          .title = "OptiPose",
          .summary = "Proves the pose of least truncated cost, given the axis or no translation.",
          .citation =
              "Ivanov and Markgraf, Fast globally optimal Truncated Least Squares point cloud "
              "registration with fixed rotation axis",
          .motions = {Motion::axis, Motion::rotation},
          .parameters = {declared.first_guess, declared.relaxation, declared.contractor},
          .solve = solve_optipose,
          .certificate_figure = eta_of};
}

}  // namespace certalign::solvers

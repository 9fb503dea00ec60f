#include <utility>

#include "engine/solvers/robust/graduated.hpp"
#include "engine/solvers/solvers.hpp"

namespace certalign::solvers {
namespace {

struct GncParameters {
  Parameter factor = gnc_factor_parameter();
  Parameter iterations = iterations_parameter(usual_gnc_iterations);
};

template <typename Rule>
Solution solve_gnc(const Correspondences& pairs, const SolveOptions& options,
                   const RunControl& control) {
  const GncParameters declared;
  control.begin_stage("graduated non-convexity");
  Rule rule(options.parameters.real(declared.factor));
  return solution_from(reweight(pairs, closed_form_fit(pairs, options.model), rule,
                                options.parameters.integer(declared.iterations), control));
}

Solver with_gnc_details(Solver solver) {
  const GncParameters declared;
  solver.citation =
      "Yang, Antonante, Tzoumas and Carlone, Graduated Non-Convexity for Robust Spatial Perception";
  solver.motions = {all_motions.begin(), all_motions.end()};
  solver.parameters = {declared.factor, declared.iterations};
  return solver;
}

}  // namespace

Solver gnc_tls_solver() {
  return with_gnc_details(
      {.id = "gnc-tls",
       .title = "GNC, truncated",
       .summary = "Bends least squares step by step into the truncated cost; quick, with no proof.",
       .solve = solve_gnc<GraduatedTruncation>});
}

Solver gnc_gm_solver() {
  return with_gnc_details(
      {.id = "gnc-gm",
       .title = "GNC, Geman-McClure",
       .summary =
           "Bends least squares step by step into the Geman-McClure cost; quick, with no proof.",
       .solve = solve_gnc<GraduatedGemanMcClure>});
}

}  // namespace certalign::solvers

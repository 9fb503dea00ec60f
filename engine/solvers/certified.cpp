#include "engine/search/certified_search.hpp"
#include "engine/solvers/solver.hpp"
#include "engine/solvers/solvers.hpp"

namespace certalign::solvers {
namespace {

struct CertifiedParameters {
  Parameter first_pose = flag_parameter("first-pose", "First pose",
                                        "Starts from a quick guess, which prunes more and sooner.");
  Parameter elimination =
      flag_parameter("elimination", "Rule correspondences out",
                     "Removes correspondences that no better pose can use, before the search.");
  Parameter prove = flag_parameter("prove", "Prove",
                                   "Goes on to the proof; when off, the first pose is the answer.");
};

Solution solve_certified(const Correspondences& pairs, const SolveOptions& options,
                         const RunControl& control) {
  const CertifiedParameters declared;
  search::ProofState proof(pairs, {.model = options.model, .tolerance = options.tolerance},
                           control);
  if (!options.parameters.flag(declared.prove)) {
    search::certified_search(proof, {.elimination = false, .branch_and_bound = false},
                             options.first_pose);
    return {.pose = proof.incumbent().best().pose};
  }
  search::certified_search(proof,
                           {.first_pose = options.parameters.flag(declared.first_pose),
                            .elimination = options.parameters.flag(declared.elimination)},
                           options.first_pose);
  return proof.solution();
}

}  // namespace

Solver certified_solver() {
  const CertifiedParameters declared;
  return {.id = "certified",
          .title = "Certified",
          .summary = "Finds the pose of least truncated cost and proves that none is better.",
          .motions = {all_motions.begin(), all_motions.end()},
          .takes_lines_and_planes = true,
          .takes_noise_bounds = true,
          .needs_scale_range = true,
          .parameters = {declared.first_pose, declared.elimination, declared.prove},
          .solve = solve_certified};
}

}  // namespace certalign::solvers

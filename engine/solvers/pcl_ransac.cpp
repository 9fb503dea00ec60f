#include "engine/base/errors.hpp"
#include "engine/pcl_methods/pcl_methods.hpp"
#include "engine/solvers/robust/sampling.hpp"
#include "engine/solvers/solvers.hpp"

namespace certalign::solvers {
namespace {

struct PclRansacParameters {
  Parameter confidence = confidence_parameter(pcl_methods::RansacPlan().confidence);
  Parameter samples = samples_parameter(pcl_methods::RansacPlan().most_samples);
};

Solution solve_pcl_ransac(const Correspondences& pairs, const SolveOptions& options,
                          const RunControl& control) {
  const PclRansacParameters declared;
  control.begin_stage("sampling");
  const std::optional<Pose> pose =
      pcl_methods::ransac(pairs,
                          {.confidence = options.parameters.real(declared.confidence),
                           .most_samples = options.parameters.integer(declared.samples),
                           .seed = options.seed},
                          control);
  if (!pose) {
    control.throw_if_cancelled();
    throw NoPoseError(
        "PCL's RANSAC found no three correspondences that give a pose. Try a larger threshold.");
  }
  return {.pose = *pose};
}

}  // namespace

Solver pcl_ransac_solver() {
  const PclRansacParameters declared;
  return {
      .id = "pcl-ransac",
      .title = "PCL's RANSAC",
      .summary = "What PCL's sample consensus makes of the same correspondences, with no proof.",
      .citation = "Rusu and Cousins, 3D is here: Point Cloud Library (PCL)",
      .motions = {Motion::rigid},
      .parameters = {declared.confidence, declared.samples},
      .solve = solve_pcl_ransac};
}

}  // namespace certalign::solvers

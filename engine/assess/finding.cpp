#include "engine/assess/finding.hpp"

#include "engine/assess/verdict.hpp"
#include "engine/matching/icp.hpp"

namespace certalign {

Finding examine(const Correspondences& pairs, const Pose& pose, double threshold,
                const Settings& settings, const SurfacePair& surfaces, const RunControl& control) {
  const MotionModel model = settings.model();
  Finding finding{.pose = pose,
                  .settled = refine_pose(surfaces.source, surfaces.target, pose, {.model = model},
                                         control.silent()),
                  .assessment = assess_pairs(pairs, pose, threshold, settings, control)};
  finding.contact =
      measure_contact(surfaces.source, surfaces.target, finding.settled, model, control);
  return finding;
}

}  // namespace certalign

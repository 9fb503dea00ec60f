#pragma once

#include <memory>

#include "engine/geometry/cloud.hpp"
#include "engine/geometry/correspondences.hpp"
#include "engine/run/report.hpp"
#include "engine/run/run_control.hpp"
#include "engine/run/settings/settings.hpp"

namespace certalign::pipeline {

// Clouds -> pairs and candidates -> solution -> verdict -> refinement. The window and the command
// line both call these, and so give the same numbers.
//
// After Stop or the time limit each returns the best pose so far. Before there is one, Stop throws
// Cancelled. Bad settings throw UsageError, and too few pairs NoPoseError.
// `Report::seconds.read` is left to the caller, who also adds it to `total`.

/// What has been computed from two clouds so far. Immutable, so threads may share it.
struct StageResults;

struct Registration {
  Report report;
  std::shared_ptr<const StageResults> stages;  ///< Pass it to the next run as `earlier`.
};

/// What a caller adds to two clouds.
struct Guidance {
  std::shared_ptr<const Correspondences> pairs;  ///< To solve in the place of the matches.
  std::optional<Pose> start;  ///< To refine and verify in the place of a solver's.
  bool fits_a_part = false;   ///< `start` was refined on a part, and need not suit the whole best.
  bool measures = true;       ///< If not, there is no overlap, deviation or error bar.
};

/// Solves given pairs and judges the result. Without clouds there is no ICP and no overlap.
Report solve_pairs(std::shared_ptr<const Correspondences> pairs, const Settings& settings,
                   const RunControl& control = {});

/// The whole job. While the clouds are in doubt and time remains it tries other sets of pairs, so
/// an observer may see several ProblemEvents; the last is about the report's pairs.
///
/// `earlier` saves the stages that the new settings do not affect, and never changes the result.
/// It is ignored if it came from other Cloud objects or another voxel setting.
Registration register_clouds(std::shared_ptr<const Cloud> source,
                             std::shared_ptr<const Cloud> target, const Settings& settings,
                             const RunControl& control = {},
                             const std::shared_ptr<const StageResults>& earlier = nullptr);

/// The same on exactly these pairs: edited, picked by hand, or those of an earlier report.
/// The clouds serve for the suggested threshold, ICP, the overlap and the verdict, but never
/// replace the pose.
Registration register_with_pairs(std::shared_ptr<const Cloud> source,
                                 std::shared_ptr<const Cloud> target,
                                 const std::shared_ptr<const Correspondences>& pairs,
                                 const Settings& settings, const RunControl& control = {},
                                 const std::shared_ptr<const StageResults>& earlier = nullptr);

/// Refines and judges this pose, and runs no solver. Throws UsageError if it has a scale that the
/// motion does not allow. A pose that `fits_a_part` may lie a little off the best for the whole.
Registration register_from(std::shared_ptr<const Cloud> source, std::shared_ptr<const Cloud> target,
                           const Pose& start, const Settings& settings,
                           const RunControl& control = {},
                           const std::shared_ptr<const StageResults>& earlier = nullptr,
                           bool fits_a_part = false);

/// What those three come down to.
Registration register_guided(std::shared_ptr<const Cloud> source,
                             std::shared_ptr<const Cloud> target, const Guidance& guidance,
                             const Settings& settings, const RunControl& control,
                             const std::shared_ptr<const StageResults>& earlier);

}  // namespace certalign::pipeline

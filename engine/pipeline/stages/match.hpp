#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/pipeline/stages/downsample.hpp"
#include "engine/run/report.hpp"
#include "engine/run/settings/settings.hpp"

namespace certalign::pipeline {

/// Pairs from descriptors, and what a quick look at them showed.
struct Matches {
  std::shared_ptr<const Correspondences> pairs;
  std::vector<double> voxels;  ///< At which they were matched.
  std::optional<Pose> pose;    ///< Found with no proof, at the suggested threshold.
  Assessment assessment;       ///< Of that pose, by the pairs alone.

  Descriptor descriptor = Descriptor::fpfh;

  std::string origin() const;
};

/// `earlier` with the matches at this multiple of the voxel added. True matches at different sizes
/// vote for the same pose while false ones mostly do not, so pooling lifts it above its rivals.
/// With `announce` the pairs and their pose are reported as events. Stop throws Cancelled only
/// before there is a pose.
Matches match_scans(const Scans& scans, double factor, const Matches& earlier,
                    const MotionModel& model, bool announce, const RunControl& control,
                    const Description& description = {});

/// The pose and its rival: the first two modes of the pairs.
std::vector<Candidate> modes_of(const Matches& matches);

}  // namespace certalign::pipeline

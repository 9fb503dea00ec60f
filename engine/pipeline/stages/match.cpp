#include "engine/pipeline/stages/match.hpp"

#include <algorithm>

#include "engine/assess/verdict.hpp"
#include "engine/base/text.hpp"
#include "engine/matching/match_clouds.hpp"
#include "engine/pcl_methods/pcl_methods.hpp"
#include "engine/search/quick_pose.hpp"

namespace certalign::pipeline {
namespace {

/// Keeps one further size to a fraction of a second.
constexpr std::size_t most_further_points = 50'000;
constexpr std::size_t most_further_pairs = 5'000;

Correspondences matches_at(const Scans& prepared, double factor, const Description& description,
                           const RunControl& control) {
  const surface::ScanPair& scans = prepared.downsampled;
  const auto match = [&](const surface::DownsampledCloud& source,
                         const surface::DownsampledCloud& target,
                         const matching::MatchOptions& options) {
    return description.descriptor == Descriptor::shot
               ? pcl_methods::shot_matches(source, target, description.shot_radius, control)
               : matching::match_clouds(source, target, options, control);
  };
  if (factor == 1.0 && prepared.source_features) {
    return matching::match_features(scans.source.downsampled, *prepared.source_features,
                                    scans.target.downsampled, *prepared.target_features, {},
                                    control);
  }
  if (factor == 1.0) {
    return match(scans.source.downsampled, scans.target.downsampled, {});
  }
  const auto downsample_scan = [&](const surface::PreparedScan& scan) {
    return scan.downsampled_to(factor * scan.voxel(), most_further_points, control.silent());
  };
  const std::optional<surface::DownsampledCloud> source = downsample_scan(scans.source);
  const std::optional<surface::DownsampledCloud> target = downsample_scan(scans.target);
  if (!source || !target) {
    return {};
  }
  return match(*source, *target, {.most_pairs = most_further_pairs});
}

}  // namespace

std::string Matches::origin() const {
  std::vector<std::string> sizes(voxels.size());
  std::ranges::transform(voxels, sizes.begin(), [](double voxel) { return rounded_text(voxel); });
  return std::string(descriptor == Descriptor::shot
                         ? "mutual nearest SHOT matches of ISS keypoints at "
                         : "mutual nearest FPFH matches at ") +
         (sizes.size() > 1 ? "voxels of " : "a voxel of ") + listed(sizes, "and");
}

Matches match_scans(const Scans& scans, double factor, const Matches& earlier,
                    const MotionModel& model, bool announce, const RunControl& control,
                    const Description& description) {
  control.begin_stage(earlier.pairs ? "more matches" : "matching");
  const Correspondences more = matches_at(scans, factor, description, control);
  if (more.empty() && earlier.pairs) {
    return earlier;
  }
  const auto pairs =
      std::make_shared<Correspondences>(earlier.pairs ? *earlier.pairs : Correspondences());
  for (std::size_t pair = 0; pair < more.size(); ++pair) {
    pairs->add(more.source[pair], more.target[pair]);
  }
  const double threshold = scans.threshold();
  Matches matches{pairs, earlier.voxels, search::quick_pose(*pairs, threshold, model, control)};
  matches.descriptor = description.descriptor;
  matches.voxels.push_back(factor * scans.downsampled.target.voxel());
  control.throw_if_cancelled();
  if (!matches.pose) {
    return matches;
  }
  if (announce && control.observed()) {
    control.report(ProblemEvent{.pairs = pairs, .threshold = threshold, .model = model});
    control.report(PoseEvent{.pose = *matches.pose,
                             .cost = support_for(*pairs, *matches.pose, threshold).cost});
  }
  control.begin_stage("checking");
  matches.assessment = assess::assess_pairs(*pairs, *matches.pose, threshold,
                                            {.motion = model.motion, .axis = model.axis}, control);
  return matches;
}

std::vector<Candidate> modes_of(const Matches& matches) {
  std::vector<Candidate> modes;
  if (matches.pose) {
    modes.push_back({*matches.pose, PoseOrigin::pairs, "matches"});
  }
  if (matches.assessment.rival) {
    modes.push_back({matches.assessment.rival->pose, PoseOrigin::pairs, "other matches"});
  }
  return modes;
}

}  // namespace certalign::pipeline

#include <algorithm>
#include <limits>

#include "engine/base/errors.hpp"
#include "engine/geometry/fitting/fit.hpp"
#include "engine/pcl_methods/pcl_methods.hpp"
#include "engine/solvers/robust/sampling.hpp"
#include "engine/solvers/solver.hpp"
#include "engine/solvers/solvers.hpp"

namespace certalign::solvers {
namespace {

constexpr double work_per_residual = 8.0;

struct RansacParameters {
  Parameter confidence = confidence_parameter(0.999);
  Parameter samples = samples_parameter(10'000'000);
  Parameter refit =
      flag_parameter("refit", "Refit to inliers", "Refits each new best pose to its inliers.");
};

/// Two inliers keep their distance to within two thresholds, at some scale that the motion allows.
bool sample_keeps_distances(const Correspondences& pairs, std::span<const PairIndex> sample,
                            Motion motion) {
  double least_scale = motion == Motion::similarity ? 0.0 : 1.0;
  double most_scale = motion == Motion::similarity ? std::numeric_limits<double>::max() : 1.0;
  for (std::size_t second = 1; second < sample.size(); ++second) {
    for (std::size_t first = 0; first < second; ++first) {
      const double from = (pairs.source[sample[first]] - pairs.source[sample[second]]).norm();
      const double to = (pairs.target[sample[first]] - pairs.target[sample[second]]).norm();
      if (to - 2.0 > most_scale * from || to + 2.0 < least_scale * from) {
        return false;
      }
      if (from > 0.0) {
        least_scale = std::max(least_scale, (to - 2.0) / from);
        most_scale = std::min(most_scale, (to + 2.0) / from);
      }
    }
  }
  return true;
}

Solution solve_ransac(const Correspondences& pairs, const SolveOptions& options,
                      const RunControl& control) {
  const RansacParameters declared;
  const bool refits = options.parameters.flag(declared.refit);
  control.begin_stage("sampling");
  Sampler sampler(pairs.size(),
                  {.sample_size = minimum_pairs(options.model.motion),
                   .confidence = options.parameters.real(declared.confidence),
                   .most_samples = options.parameters.real(declared.samples),
                   .seed = options.seed},
                  control);
  SupportedPose best;
  double best_sampled_score = 0.0;
  while (sampler.draw()) {
    const bool plausible = sample_keeps_distances(pairs, sampler.sample(), options.model.motion);
    sampler.report_sample(plausible);
    if (!plausible) {
      continue;
    }
    SupportedPose found{.pose = fit_pose(pairs, sampler.sample(), options.model)};
    found.support = support_for(pairs, found.pose, 1.0);
    control.spend(work_per_residual * static_cast<double>(pairs.size()));
    // Samples compete with samples: a refitted pose would shut out a better basin's rough start.
    if (found.support.score <= best_sampled_score) {
      continue;
    }
    best_sampled_score = found.support.score;
    if (refits) {
      found = refit_with_support(pairs, found.pose, 1.0, options.model);
    }
    if (found.support.score > best.support.score) {
      best = found;
      sampler.set_best_inliers(best.support.inliers.size());
      control.report(PoseEvent{.pose = best.pose});
    }
  }
  if (best.support.inliers.empty()) {
    sampler.fail_without_pose();
  }
  Solution solution{.pose = best.pose};
  sampler.describe_in(solution);
  return solution;
}

}  // namespace

Solver ransac_solver() {
  const RansacParameters declared;
  return {.id = "ransac",
          .title = "RANSAC",
          .summary = "Fits small random samples and keeps the best; likely right, with no proof.",
          .citation = "Fischler and Bolles, Random Sample Consensus",
          .motions = {all_motions.begin(), all_motions.end()},
          .parameters = {declared.confidence, declared.samples, declared.refit},
          .solve = solve_ransac};
}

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

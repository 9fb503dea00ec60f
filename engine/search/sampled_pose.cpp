#include "engine/search/sampled_pose.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "engine/geometry/fitting/cost.hpp"
#include "engine/geometry/fitting/pair_geometry.hpp"
#include "engine/geometry/random.hpp"
#include "engine/geometry/statistics.hpp"

namespace certalign::search {
namespace {

/// With one constraint more than the motion needs, if there are enough.
PairList draw_minimal_sample(const Correspondences& pairs, int constraints, Random& random) {
  PairList sample;
  while (sample.size() < pairs.size() && constraint_count(pairs, sample) <= constraints) {
    const auto pair = static_cast<PairIndex>(random.index(pairs.size()));
    if (std::ranges::find(sample, pair) == sample.end()) {
      sample.push_back(pair);
    }
  }
  return sample;
}

/// Gauss-Newton from a random rotation. The translation is linear, so it needs no guess.
Pose fit_minimal_sample(const Correspondences& pairs, const PairList& sample,
                        const MotionModel& model, double scale, Random& random) {
  Pose pose{.scale = scale};
  if (model.motion == Motion::axis) {
    pose.rotation = rotation_from_vector(random.uniform(0.0, 2.0 * std::numbers::pi) * model.axis);
  } else if (model.rotates()) {
    pose.rotation = random.rotation();
  }
  for (int round = 0; round < (model.rotates() ? 8 : 1); ++round) {
    pose = MotionEquations(constraints_of(pairs, sample, pose), model).step() * pose;
    pose = within_scales(pose, pairs.source[sample.front()], model);
  }
  return pose;
}

}  // namespace

ScoredPose sampled_pose(const Correspondences& pairs, const MotionModel& model, ScoredPose best,
                        const RunControl& control) {
  constexpr int most_draws = 2000;
  // A sample of inliers alone can still start in the wrong basin, so several must come up.
  constexpr double enough_clean_samples = 16.0;
  const Correspondences scored = pairs.subset(sample_indices(pairs.size(), 2000));
  const int freedom = degrees_of_freedom(model.motion);
  Random random(1);
  double best_sampled = 0.0;
  double clean_samples = 0.0;
  for (int draw = 0;
       draw < most_draws && clean_samples < enough_clean_samples && !control.should_stop();
       ++draw) {
    const PairList sample = draw_minimal_sample(pairs, freedom, random);
    clean_samples += std::pow(best.score / static_cast<double>(pairs.size()), sample.size());
    const Pose pose = fit_minimal_sample(pairs, sample, model, best.pose.scale, random);
    const double score = pose.is_finite() ? support_for(scored, pose, 1.0).score : 0.0;
    if (score > best_sampled) {
      best_sampled = score;
      const ScoredPose fitted = refit(pairs, pose, 1.0, model);
      best = fitted.score > best.score ? fitted : best;
    }
  }
  return best;
}

}  // namespace certalign::search

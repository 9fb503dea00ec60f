#include "engine/search/quick_pose.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>
#include <numbers>

#include "engine/geometry/fitting/cost.hpp"
#include "engine/geometry/fitting/fit.hpp"
#include "engine/geometry/fitting/pair_geometry.hpp"
#include "engine/geometry/random.hpp"
#include "engine/geometry/statistics.hpp"
#include "engine/run/local_frame.hpp"
#include "engine/search/first_pose.hpp"

namespace certalign::search {
namespace {

/// Whether three pairs span triangles of one shape, large enough to fix a pose.
bool are_similar(const Correspondences& pairs, const PairList& three, double threshold,
                 const ScaleRange& scales) {
  double lowest = scales.least;
  double highest = scales.most;
  for (std::size_t corner = 0; corner < 3 && lowest <= highest; ++corner) {
    const PairIndex one = three[corner];
    const PairIndex other = three[(corner + 1) % 3];
    const double from = (pairs.source[one] - pairs.source[other]).norm();
    const double to = (pairs.target[one] - pairs.target[other]).norm();
    const double slack = (pairs.bound(one, threshold) + pairs.bound(other, threshold)) / 2.0;
    if (from == 0.0 || to < 2.0 * slack) {
      return false;
    }
    lowest = std::max(lowest, (to - slack) / from);
    highest = std::min(highest, (to + slack) / from);
  }
  return lowest <= highest;
}

/// With the scale unknown, no two pairs exclude each other, so there is no graph to search.
std::vector<Pose> sampled_similarities(const Correspondences& pairs, double threshold,
                                       const MotionModel& model, const RunControl& control) {
  const auto count = static_cast<double>(pairs.size());
  Random random(1);
  std::vector<Pose> records{fit_pose(pairs, all_pairs(pairs.size()), model)};
  double best = 1.0;
  double residuals_left = 1e7;
  PairList three(3);
  PairList inliers;
  // Ten times the draws that it takes to hit three inliers of the best pose so far.
  const auto draws_needed = [&] { return 10.0 * (count / best) * (count / best) * (count / best); };
  for (int draw = 0; draw < std::min(300'000.0, draws_needed()); ++draw) {
    std::ranges::generate(three,
                          [&] { return static_cast<PairIndex>(random.index(pairs.size())); });
    if (!are_similar(pairs, three, threshold, model.scales())) {
      continue;
    }
    const Pose pose = fit_pose(pairs, three, model);
    if (const double score = score_of(pairs, pose, threshold, inliers); score > best) {
      best = score;
      records.push_back(refit(pairs, pose, threshold, model).pose);
    }
    residuals_left -= count;
    if (residuals_left < 0.0 || control.should_stop()) {
      break;
    }
  }
  return records;
}

Pose random_start(const Correspondences& pairs, const MotionModel& model, Random& random) {
  Pose pose{.scale = model.scales().nearest(1.0)};
  if (model.motion == Motion::axis) {
    pose.rotation = rotation_from_vector(random.uniform(0.0, 2.0 * std::numbers::pi) * model.axis);
  } else if (model.rotates()) {
    pose.rotation = random.rotation();
  }
  if (model.translates()) {
    pose.translation = extent_of(pairs.target).centre - pose(extent_of(pairs.source).centre);
  }
  return pose;
}

/// Reweighted least squares under a Cauchy loss that narrows as the fit improves.
Pose descend(const Correspondences& pairs, Pose pose, double threshold, const MotionModel& model) {
  const PairList all = all_pairs(pairs.size());
  for (int round = 0; round < 25; ++round) {
    std::vector<Constraint> constraints = constraints_of(pairs, all, pose);
    const double width = std::max(threshold, quantile(residuals(pairs, pose), 0.4));
    for (Constraint& constraint : constraints) {
      constraint.weight = 1.0 / (1.0 + std::pow(constraint.residual / width, 2.0));
    }
    pose = MotionEquations(constraints, model).step() * pose;
    pose = within_scales(pose, pairs.source.front(), model);
  }
  return pose;
}

/// The points among lines and planes stand far more outliers than the descents do.
std::vector<Pose> poses_with_primitives(const Correspondences& pairs, double threshold,
                                        const MotionModel& model, const RunControl& control) {
  std::vector<Pose> poses = local_optima(pairs, threshold, model, control);
  PairList points = all_pairs(pairs.size());
  std::erase_if(points, [&](PairIndex pair) { return pairs.primitive(pair) != Primitive::point; });
  if (const std::optional<Pose> pose =
          quick_pose(pairs.subset(points), threshold, model, control)) {
    poses.push_back(refit(pairs, *pose, threshold, model).pose);
  }
  return poses;
}

/// A line or a plane may be given by any of its points. These are the ones nearest to the point
/// that is nearest to all the targets, which do not depend on that choice.
std::vector<Vector3> central_targets(const Correspondences& pairs) {
  const auto projection = [&](std::size_t pair) -> Matrix3 {
    if (pairs.primitive(pair) == Primitive::point) {
      return Matrix3::Identity();
    }
    const Matrix3 along = pairs.directions[pair] * pairs.directions[pair].transpose();
    return pairs.primitive(pair) == Primitive::plane ? along : Matrix3(Matrix3::Identity() - along);
  };
  const Vector3& origin = pairs.target.front();
  Matrix3 normal = 1e-9 * Matrix3::Identity();
  Vector3 sum = Vector3::Zero();
  for (std::size_t pair = 0; pair < pairs.size(); ++pair) {
    normal += projection(pair);
    sum += projection(pair) * (pairs.target[pair] - origin);
  }
  const Vector3 centre = origin + normal.inverse() * sum;
  std::vector<Vector3> targets;
  targets.reserve(pairs.size());
  for (std::size_t pair = 0; pair < pairs.size(); ++pair) {
    targets.emplace_back(centre + projection(pair) * (pairs.target[pair] - centre));
  }
  return targets;
}

/// Zero for lines and planes through one point, which say nothing about a size.
double target_size(const Correspondences& pairs, double threshold) {
  if (!pairs.has_lines_or_planes()) {
    return extent_of(pairs.target).radius;
  }
  const double size = extent_of(central_targets(pairs)).radius;
  return size > pairs.typical_bound(threshold) ? size : 0.0;
}

}  // namespace

std::vector<Pose> local_optima(const Correspondences& pairs, double threshold,
                               const MotionModel& model, const RunControl& control) {
  const Correspondences sample = pairs.subset(sample_indices(pairs.size(), 200));
  Random random(1);
  std::vector<Pose> optima;
  do {
    const Pose start = random_start(sample, model, random);
    optima.push_back(refit(pairs, descend(sample, start, threshold, model), threshold, model).pose);
  } while (optima.size() < 32 && model.rotates() && !control.should_stop());
  return optima;
}

std::optional<Pose> quick_pose(const Correspondences& pairs, double threshold,
                               const MotionModel& model, const RunControl& control) {
  if (pairs.size() < minimum_pairs(model.motion)) {
    return std::nullopt;
  }
  if (!pairs.has_lines_or_planes() && model.motion != Motion::similarity) {
    const LocalFrame frame(pairs, threshold, model);
    return frame.to_file(find_first_pose(frame.to_local(pairs), model, control.silent()).pose);
  }
  const std::vector<Pose> poses = pairs.has_lines_or_planes()
                                      ? poses_with_primitives(pairs, threshold, model, control)
                                      : sampled_similarities(pairs, threshold, model, control);
  return std::ranges::max(
      poses, {}, [&](const Pose& pose) { return support_for(pairs, pose, threshold).score; });
}

ScaleRange suggest_scale_range(const Correspondences& pairs, double threshold, const Pose& quick) {
  const double source_size = extent_of(pairs.source).radius;
  const double size_ratio = target_size(pairs, threshold) / source_size;
  const double by_size = std::isnormal(size_ratio) ? size_ratio : quick.scale;
  // A pose that shrinks the source into one noise bound says nothing about the scale.
  const double by_pose =
      quick.scale * source_size > pairs.typical_bound(threshold) ? quick.scale : by_size;
  const ScaleRange allowed{1e-9, 1e9};
  return {allowed.nearest(rounded_length(std::min(by_size, by_pose) / 2.0)),
          allowed.nearest(rounded_length(std::max(by_size, by_pose) * 2.0))};
}

}  // namespace certalign::search

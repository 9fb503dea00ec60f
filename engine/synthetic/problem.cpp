#include "engine/synthetic/problem.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <utility>
#include <vector>

#include "engine/base/lookup.hpp"
#include "engine/base/text.hpp"
#include "engine/geometry/cloud.hpp"
#include "engine/geometry/fitting/cost.hpp"
#include "engine/geometry/random.hpp"

namespace certalign::synthetic {
namespace {

/// Gaussian noise in three dimensions is longer than this many deviations once in a million.
constexpr double noise_cutoff = 5.54;

Pose draw_true_pose(const ProblemOptions& options, const MotionModel& model, Random& random) {
  Pose pose;
  if (model.motion == Motion::axis) {
    pose.rotation = rotation_from_vector(random.uniform(-1.0, 1.0) * std::numbers::pi * model.axis);
  } else if (model.rotates()) {
    pose.rotation = random.rotation();
  }
  if (model.translates()) {
    pose.translation = random.in_ball(options.translation);
  }
  if (model.motion == Motion::similarity) {
    pose.scale = options.scale.value_or(random.uniform(1.0, 5.0));
  }
  return pose;
}

Vector3 draw_pair_noise(const ProblemOptions& options, Random& random) {
  if (options.noise_shape == NoiseShape::ball) {
    return random.in_ball(options.noise);
  }
  Vector3 noise = random.normal_vector();
  while (noise.norm() > noise_cutoff) {
    noise = random.normal_vector();
  }
  return options.noise * noise;
}

/// Primitives whose weights add up to `count`. A remainder too small for the mix becomes planes.
std::vector<Primitive> draw_primitives(const ProblemOptions& options, std::size_t count,
                                       Random& random) {
  std::vector<Primitive> kinds;
  while (count > 0) {
    const std::size_t kind = options.primitives == PrimitiveMix::mixed
                                 ? random.index(3)
                                 : static_cast<std::size_t>(options.primitives);
    const std::size_t weight = options.effective ? 3 - kind : 1;
    kinds.push_back(weight <= count ? static_cast<Primitive>(kind) : Primitive::plane);
    count -= weight <= count ? weight : 1;
  }
  // Two points and a plane count as seven, yet two poses fit them equally well.
  if (options.effective && options.primitives == PrimitiveMix::mixed && kinds.size() == 3 &&
      std::ranges::count(kinds, Primitive::point) == 2 &&
      std::ranges::count(kinds, Primitive::plane) == 1) {
    return draw_primitives(options, 7, random);
  }
  return kinds;
}

/// Replaces the targets of a random share of the pairs, and returns the others.
PairList spoil_targets(std::span<Vector3> targets, const Pose& truth, const ProblemOptions& options,
                       Random& random) {
  const Box3 box = bounding_box(targets);
  const Vector3 centre = truth(shape_centre(options.shape) * options.size);
  const double enclosing_radius = truth.scale * options.size * std::numbers::sqrt3 / 2.0;

  PairList inliers = all_pairs(targets.size());
  for (auto left = std::llround(options.outliers * static_cast<double>(targets.size())); left > 0;
       --left) {
    std::swap(inliers[random.index(inliers.size())], inliers.back());
    Vector3& target = targets[inliers.back()];
    inliers.pop_back();
    if (options.clutter == Clutter::ball) {
      target = random.in_ball(options.clutter_radius);
    } else if (options.clutter == Clutter::box) {
      target = random.in_box(box);
    } else {
      target = centre + random.in_ball(enclosing_radius);
    }
  }
  std::ranges::sort(inliers);
  return inliers;
}

struct Instance {
  Pose truth;
  PairList inliers;
};

Instance append_instance(Problem& problem, const ProblemOptions& options, std::size_t count,
                         Random& random) {
  Correspondences& pairs = problem.pairs;
  const std::size_t first = pairs.size();
  Instance instance{.truth = draw_true_pose(options, problem.model, random)};
  for (const Primitive kind : draw_primitives(options, count, random)) {
    const Vector3 source = options.size * draw_from_shape(options.shape, random);
    Vector3 target = instance.truth(source) + draw_pair_noise(options, random);
    Vector3 direction = Vector3::Zero();
    if (kind != Primitive::point) {
      // A line or a plane is given by any of its points, not by the one that was measured.
      direction = random.direction();
      const Vector3 slide = random.in_ball(options.size / 4.0);
      const Vector3 along = slide.dot(direction) * direction;
      target += kind == Primitive::line ? along : Vector3(slide - along);
    }
    pairs.source.push_back(source);
    pairs.target.push_back(target);
    pairs.primitives.push_back(kind);
    pairs.directions.push_back(direction);
  }
  instance.inliers =
      spoil_targets(std::span(pairs.target).subspan(first), instance.truth, options, random);
  for (PairIndex& pair : instance.inliers) {
    pair += static_cast<PairIndex>(first);
  }
  return instance;
}

}  // namespace

double threshold_of(const ProblemOptions& options) {
  const double reach = options.noise_shape == NoiseShape::gaussian ? noise_cutoff : 2.0;
  const double suggested = options.noise > 0.0 ? reach * options.noise : 0.01 * options.size;
  // People copy this number, so it should read 0.0554 and not 0.055400000000000005.
  return options.threshold.value_or(parse_number(rounded_text(suggested, 12)).value_or(suggested));
}

Problem generate_problem(const ProblemOptions& options) {
  for (const Parameter& parameter : problem_parameters()) {
    parameter.check(problem_option_text(options, parameter.name));
  }
  Random random(options.seed);
  Problem problem{.threshold = threshold_of(options),
                  .model = {.motion = options.motion, .axis = options.axis.stableNormalized()}};
  Instance best = append_instance(problem, options, options.pairs, random);

  const auto twin_pairs =
      static_cast<std::size_t>(std::llround(options.twin * static_cast<double>(options.pairs)));
  if (twin_pairs > 0) {
    Instance other = append_instance(problem, options, twin_pairs, random);
    if (support_for(problem.pairs, other.truth, problem.threshold).cost <
        support_for(problem.pairs, best.truth, problem.threshold).cost) {
      std::swap(best, other);
    }
    problem.twin = other.truth;
  }
  if (!problem.pairs.has_lines_or_planes()) {
    problem.pairs.primitives.clear();
    problem.pairs.directions.clear();
  }
  problem.truth = best.truth;
  problem.inliers = std::move(best.inliers);
  return problem;
}

namespace {

struct FigurePart {
  Vector3 centre;
  Vector3 radii;

  bool hides(const Vector3& point) const {
    return (point - centre).cwiseQuotient(radii).squaredNorm() < 0.999;
  }
};

/// The papers sample the Stanford bunny, which is not ours to ship. These ellipsoids have about its
/// proportions: body, head, two ears, tail and paws.
Vector3 draw_from_figure(Random& random) {
  static const std::array<FigurePart, 6> parts{{{{0.55, 0.40, 0.32}, {0.38, 0.38, 0.32}},
                                                {{0.20, 0.40, 0.58}, {0.20, 0.16, 0.16}},
                                                {{0.30, 0.29, 0.81}, {0.07, 0.04, 0.19}},
                                                {{0.34, 0.52, 0.80}, {0.07, 0.04, 0.19}},
                                                {{0.91, 0.40, 0.20}, {0.09, 0.09, 0.09}},
                                                {{0.28, 0.40, 0.07}, {0.16, 0.24, 0.07}}}};
  constexpr double most_area = 0.38 * 0.38;
  while (true) {
    const FigurePart& part = parts[random.index(parts.size())];
    const Vector3 direction = random.direction();
    // Accepting in proportion to the stretch of the unit sphere spreads the points evenly.
    const double area = part.radii.prod() * direction.cwiseQuotient(part.radii).norm();
    Vector3 point = part.centre + direction.cwiseProduct(part.radii);
    if (random.uniform(0.0, most_area) < area &&
        std::ranges::none_of(parts, [&](const FigurePart& other) { return other.hides(point); })) {
      return point;
    }
  }
}

}  // namespace

Vector3 draw_from_shape(SourceShape shape, Random& random) {
  if (shape == SourceShape::figure || shape == SourceShape::centred_figure) {
    return draw_from_figure(random) + (shape_centre(shape) - shape_centre(SourceShape::figure));
  }
  return shape == SourceShape::ball
             ? random.in_ball(0.5)
             : random.in_box(Box3(Vector3::Constant(-0.5), Vector3::Constant(0.5)));
}

Vector3 shape_centre(SourceShape shape) {
  return Vector3::Constant(shape == SourceShape::figure ? 0.5 : 0.0);
}

namespace {

ProblemOptions optipose_experiment(Motion motion, double twin) {
  return {.noise = 0.25,
          .threshold = 0.5,
          .motion = motion,
          .shape = SourceShape::cube,
          .size = 20.0,
          .translation = 10.0,
          .noise_shape = NoiseShape::ball,
          .clutter = Clutter::box,
          .twin = twin};
}

ProblemOptions iron_experiment(Motion motion) {
  return {.pairs = 1000,
          .outliers = 0.99,
          .motion = motion,
          .shape = SourceShape::centred_figure,
          .translation = 0.866,
          .clutter = Clutter::around};
}

}  // namespace

std::span<const ProblemPreset> problem_presets() {
  static const std::vector<ProblemPreset> presets{
      {"teaser", "TEASER: known scale", "teaser", {.pairs = 1000, .outliers = 0.99}},
      {"teaser-scale",
       "TEASER: unknown scale",
       "teaser",
       {.outliers = 0.8, .motion = Motion::similarity}},
      {"optipose", "OptiPose: known axis", "optipose", optipose_experiment(Motion::axis, 0.0)},
      {"optipose-rotation", "OptiPose: rotation only", "optipose",
       optipose_experiment(Motion::rotation, 0.0)},
      {"optipose-twins", "OptiPose: twin optima", "optipose",
       optipose_experiment(Motion::axis, 0.9)},
      {"fracgm",
       "FracGM",
       "fracgm",
       {.pairs = 500,
        .outliers = 0.8,
        .threshold = 0.1,
        .shape = SourceShape::centred_figure,
        .clutter_radius = 2.0}},
      {"iron", "IRON: known scale", "iron", iron_experiment(Motion::rigid)},
      {"iron-scale", "IRON: unknown scale", "iron", iron_experiment(Motion::similarity)},
      {"dual",
       "Lagrangian dual: points, lines and planes",
       "dual",
       {.pairs = 21,
        .outliers = 0.0,
        .noise = 0.1,
        .shape = SourceShape::ball,
        .size = 20.0,
        .translation = 10.0,
        .clutter = Clutter::box,
        .primitives = PrimitiveMix::mixed,
        .effective = true}},
  };
  return presets;
}

const ProblemPreset& problem_preset(std::string_view name) {
  return entry_named(problem_presets(), &ProblemPreset::name, name, "preset");
}

}  // namespace certalign::synthetic

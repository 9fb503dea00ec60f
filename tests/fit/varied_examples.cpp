#include <algorithm>

#include "engine/geometry/random.hpp"
#include "engine/geometry/statistics.hpp"
#include "engine/surface/downsampling/mesh_sampling.hpp"
#include "tests/fit/generated_examples.hpp"

namespace certalign::test {
namespace {

using SharedCloud = std::shared_ptr<const Cloud>;

SharedCloud kept_of(const SharedCloud& whole, const std::function<bool(const Vector3&)>& keeps) {
  const SharedCloud cloud = surface::with_sampled_faces(whole);
  std::vector<std::uint32_t> kept;
  for (std::uint32_t at = 0; at < cloud->size(); ++at) {
    if (keeps(cloud->points[at])) {
      kept.push_back(at);
    }
  }
  return std::make_shared<const Cloud>(Cloud{.points = entries_at(cloud->points, kept),
                                             .colours = entries_at(cloud->colours, kept),
                                             .intensities = entries_at(cloud->intensities, kept),
                                             .viewpoint = cloud->viewpoint});
}

/// The points between two quantiles of their height along a direction.
SharedCloud slice_of(const SharedCloud& cloud, const Vector3& direction, double from, double to) {
  std::vector<double> heights;
  for (const Vector3& point : sample_of(surface::with_sampled_faces(cloud)->points, 5000)) {
    heights.push_back(direction.dot(point));
  }
  const double low = quantile(heights, from);
  const double high = quantile(heights, to);
  return kept_of(cloud, [&](const Vector3& point) {
    return direction.dot(point) >= low && direction.dot(point) <= high;
  });
}

/// Turns a cloud and moves it off its origin.
Pose displacement_of(const Cloud& cloud, Random& random) {
  const Extent extent = extent_of(cloud.points);
  Pose pose{.rotation = random.rotation()};
  pose.translation = 2.0 * extent.radius * random.normal_vector() - pose(extent.centre);
  return pose;
}

SharedCloud without_viewpoint(const SharedCloud& cloud) {
  const auto copy = std::make_shared<Cloud>(*cloud);
  copy->viewpoint.reset();
  return copy;
}

void lose_one_viewpoint(LabelledPair& pair, Random& random) {
  pair.move_source(displacement_of(*pair.source, random));
  pair.source = without_viewpoint(pair.source);
}

void lose_viewpoints(LabelledPair& pair, Random& random) {
  lose_one_viewpoint(pair, random);
  pair.move_target(displacement_of(*pair.target, random));
  pair.target = without_viewpoint(pair.target);
}

void crop_and_downsample(LabelledPair& pair, Random& random) {
  pair.source = slice_of(pair.source, random.direction(), 0.0, 0.7);
  for (SharedCloud* cloud : {&pair.source, &pair.target}) {
    if ((*cloud)->size() > 8000) {
      *cloud = kept_of(*cloud, [&](const Vector3&) { return random.uniform() < 0.35; });
    }
  }
}

/// Two parts of one scan with a gap between them: alike in every way, and unrelated.
void cut_apart(LabelledPair& pair, Random& random) {
  const Vector3 direction = random.direction();
  pair.source = slice_of(pair.target, direction, 0.0, 0.42);
  pair.target = slice_of(pair.target, direction, 0.58, 1.0);
  pair.truth.reset();
  if (random.index(2) == 0) {
    lose_one_viewpoint(pair, random);
  }
}

/// Cuts each scan from the opposite side, so that they lose most of what they shared.
void narrow_overlap(LabelledPair& pair, Random& random) {
  const Vector3 direction = random.direction();
  const Matrix3 rotation = pair.truth.value_or(Pose()).rotation;
  pair.source = slice_of(pair.source, rotation.transpose() * direction, 0.0, 0.7);
  pair.target = slice_of(pair.target, direction, 0.3, 1.0);
}

Example varied(const Example& example, const std::string& set, void (*vary)(LabelledPair&, Random&),
               std::uint64_t seed) {
  const std::string name = example.name + ", " + set + " " + std::to_string(seed);
  return {set, example.site, name, [load = example.load, vary, name] {
            LabelledPair pair = load();
            Random random = random_for(name);
            vary(pair, random);
            return pair;
          }};
}

/// The target is scaled to the source's size, or nothing would be tried.
Example mismatched(const Example& one, const Example& other) {
  return {"two sites", one.site, one.name + " on " + other.name,
          [load = one.load, load_other = other.load] {
            LabelledPair pair = load();
            pair.target = load_other().target;
            pair.truth.reset();
            pair.move_target({.scale = extent_of(load().target->points).radius /
                                       extent_of(pair.target->points).radius});
            return pair;
          }};
}

}  // namespace

std::vector<Example> varied_examples(const std::vector<Example>& tables,
                                     const std::vector<Example>& sets, std::uint64_t seed) {
  std::vector<Example> examples;
  Random random(seed);
  for (const Example& example : tables) {
    for (const auto& [set, vary] : {std::pair("no viewpoints", &lose_viewpoints),
                                    {"cropped", &crop_and_downsample},
                                    {"cut apart", &cut_apart},
                                    {"narrow overlap", &narrow_overlap}}) {
      examples.push_back(varied(example, set, vary, seed));
    }
    const Example& other = tables[random.index(tables.size())];
    if (other.site != example.site && random.index(2) == 0) {
      examples.push_back(mismatched(example, other));
    }
  }
  for (const Example& example : sets) {
    const std::size_t draw = random.index(example.site == "kitchen" ? 30 : 12);
    if (draw < 2) {
      examples.push_back(draw == 0
                             ? varied(example, "sets, one viewpoint", lose_one_viewpoint, seed)
                             : varied(example, "sets, no viewpoints", lose_viewpoints, seed));
    }
  }
  return examples;
}

}  // namespace certalign::test

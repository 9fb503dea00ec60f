#include "widgets/animation/models.hpp"

#include <algorithm>
#include <cmath>

#include "widgets/animation/figures.hpp"

namespace certalign::widgets {

Model Model::of(std::span<const Vector3> all) {
  constexpr std::size_t most_points = 30'000;
  constexpr std::size_t fewest_for_a_surface = 3000;
  Model model;
  const EvenOrder order(all.size());
  for (std::size_t place = 0; place < std::min(all.size(), most_points); ++place) {
    model.points.push_back(all[order[place]]);
  }
  model.outline = outline_of(model.points, 4.5);
  std::vector<Vector3> normals;
  if (model.points.size() >= fewest_for_a_surface) {
    model.patches = SurfaceEstimate(model.points, {}).patches();
    for (const SurfacePatch& patch : std::span(model.patches).first(fewest_for_a_surface)) {
      normals.push_back(patch.normal);
      model.spacing += patch.spacing / static_cast<double>(fewest_for_a_surface);
    }
    model.viewpoint = guess_viewpoint(model.outline, normals);
  }
  return model;
}

std::vector<Vector3> Model::outline_at(const Pose& pose) const {
  std::vector<Vector3> moved(outline.points.size());
  std::ranges::transform(outline.points, moved.begin(), pose);
  return moved;
}

Pose Models::apart() const {
  const Matrix3 axes = axes_of(target.viewpoint);
  Pose pose{.rotation = axes.transpose() * axes_of(source.viewpoint)};
  pose.translation = target.outline.centre - pose.rotation * source.outline.centre;
  const auto across = [&](const std::vector<Vector3>& points) {
    Box3 seen(Vector3::Zero());
    for (const Vector3& point : points) {
      seen.extend(axes * (point - target.outline.centre));
    }
    return seen;
  };
  const Box3 left = across(source.outline_at(pose));
  const Box3 right = across(target.outline.points);
  const double gap = 0.15 * (left.sizes().x() + right.sizes().x());
  pose.translation += axes.transpose() * Vector3(right.min().x() - left.max().x() - gap,
                                                 right.center().y() - left.center().y(), 0.0);
  return pose;
}

Pose Models::between(const Pose& from, const Pose& to, double share) const {
  const Vector3& middle = source.outline.centre;
  const Vector3 turn = vector_from_rotation(to.rotation * from.rotation.transpose());
  Pose pose{.rotation = rotation_from_vector(share * turn) * from.rotation,
            .scale = std::lerp(from.scale, to.scale, share)};
  pose.translation = from(middle) + share * (to(middle) - from(middle)) - pose(middle);
  return pose;
}

std::vector<Vector3> Models::outline_at(const Pose& pose) const {
  std::vector<Vector3> both = source.outline_at(pose);
  both.insert(both.end(), target.outline.points.begin(), target.outline.points.end());
  return both;
}

}  // namespace certalign::widgets

// `SurfaceDistance::distance_of`, and how it decides whether the target covers a point.

#include <array>
#include <cmath>
#include <limits>
#include <tuple>

#include "engine/measure/surface_distance.hpp"

namespace certalign::measure {
namespace {

constexpr double any_distance = std::numeric_limits<double>::infinity();

}  // namespace

/// Toward the source's scanner, or else along its normals if they agree with each other.
std::optional<Vector3> SurfaceDistance::outward_at(const Vector3& point) const {
  if (const auto& sight = surfaces_.source.sight) {
    return sight->viewpoint() - point;
  }
  return source_outside_ && source_outside_->follows_normals()
             ? std::optional(source_outside_->at(point))
             : std::nullopt;
}

Distance SurfaceDistance::to_faces(const Vector3& point, const Pose& pose) const {
  const Vector3 moved = pose(point);
  std::optional<FacePoint> face = faces_->nearest(moved, any_distance);
  if (!face) {
    return {Coverage::no_surface};
  }
  // The nearer face of a thin wall may be the one that the scanner could not see.
  if (const std::optional<Vector3> outward =
          faces_->is_closed() ? outward_at(point) : std::nullopt) {
    const Vector3 facing = pose.rotation * outward->normalized();
    if (face->normal.dot(facing) < -0.3) {
      const double reach = (moved - face->point).norm() + usual_reach * surfaces_.target.voxel();
      const std::optional<FacePoint> seen = faces_->nearest(moved, reach, facing);
      face = seen && seen->normal.dot(face->normal) < -0.7 ? seen : face;
    }
  }
  const Vector3 apart = moved - face->point;
  const double height = face->normal.dot(apart);
  if (face->is_on_rim && (apart - height * face->normal).norm() > 0.05 * surfaces_.target.voxel()) {
    return {Coverage::beyond_edge};
  }
  return {Coverage::measured, std::copysign(apart.norm(), height), face->normal};
}

/// At an edge or a corner, the planes on either side of it carry on a little.
Distance SurfaceDistance::to_nearest_plane(const Vector3& moved) const {
  std::array<std::uint32_t, 24> near{};
  Distance best{Coverage::no_surface, any_distance};
  for (const std::uint32_t index : std::span(near).first(target_->nearest_few(moved, near))) {
    const std::optional<Facet> facet = target_->about_point(index);
    if (!facet) {
      continue;
    }
    const Vector3 normal = facet->normal.cast<double>().normalized();
    const Vector3 apart = moved - target_->point(index);
    const double height = normal.dot(apart);
    // Only a point on such a plane is vouched for: one off it may be on a face that has none.
    if (std::abs(height) <
            std::min(std::abs(best.value), 4.0 * (source_->noise() + target_->noise())) &&
        facet->covers(0.5 * apart)) {
      best = {Coverage::measured, height, normal};
    }
  }
  return best;
}

Distance SurfaceDistance::to_cloud(const Vector3& moved) const {
  const std::optional<std::uint32_t> nearest = target_->nearest(moved, any_distance);
  if (!nearest) {
    return {Coverage::no_surface};
  }
  Vector3 foot = target_->point(*nearest);
  std::optional<Vector3> normal = target_normal_under(moved, *nearest);
  Distance distance{Coverage::beyond_edge};
  if (normal) {
    // Far from the surface, the nearest point may lie well to one side of the foot.
    if (const double height = normal->dot(moved - foot);
        std::abs(height) > surfaces_.target.voxel() && !surfaces_.target.plane) {
      foot = target_->point(*target_->nearest(moved - height * *normal, any_distance));
    }
    distance = {Coverage::measured, normal->dot(moved - foot), *normal};
  } else if (!surfaces_.target.plane && !target_->about_point(*nearest)) {
    distance = to_nearest_plane(moved);
    const bool is_near = (moved - foot).norm() < usual_reach * surfaces_.target.voxel();
    if (distance.coverage != Coverage::measured && !is_near) {
      distance.coverage = Coverage::beyond_edge;
    }
  }
  if (distance.normal.dot(outside_->at(foot)) < 0.0) {
    distance.normal = -distance.normal;
    distance.value = -distance.value;
  }
  return distance;
}

/// Whether the source's scanner saw the point through the place where the target has a surface,
/// which must then be gone.
bool SurfaceDistance::ray_crosses_target(const Vector3& moved, const Vector3& scanner,
                                         const Distance& distance) const {
  const Vector3 back = (scanner - moved).normalized();
  const double voxel = surfaces_.target.voxel();
  Vector3 place = moved;
  Distance there = distance;
  // Newton's steps along the ray.
  for (int step = 0; step < 3; ++step) {
    const double facing = there.normal.dot(back);
    if (there.coverage != Coverage::measured || facing < 0.3) {
      return false;
    }
    place -= there.value / facing * back;
    there = to_cloud(place);
  }
  return there.coverage == Coverage::measured && there.normal.dot(back) > 0.3 &&
         std::abs(there.value) < 0.1 * std::abs(distance.value) && target_->nearest(place, voxel);
}

/// The target's surface is carried a little past its outline, and across its shadows. A point
/// behind it there is on something else.
bool SurfaceDistance::is_in_shadow(const Vector3& moved, const Pose& pose,
                                   const Distance& distance) const {
  const auto& [from, to] = std::tie(surfaces_.source.sight, surfaces_.target.sight);
  if (!to) {
    return false;
  }
  const Vector3 foot = moved - distance.value * distance.normal;
  const double facing = std::abs(distance.normal.dot((to->viewpoint() - foot).normalized()));
  if (to->depth_beyond(foot).value_or(0.0F) < -1.5 - 1.5 / std::max(facing, 0.01)) {
    return true;
  }
  const Pose back = pose.inverse();
  const double depth = -distance.value / surfaces_.target.voxel();
  if (!from || depth < 0.5) {
    return false;
  }
  const Vector3 normal = back.rotation * distance.normal;
  const std::optional<Facet> own =
      source_->about_point(source_->nearest(back(moved), any_distance).value_or(0));
  const bool is_round_a_corner =
      own && std::abs(own->normal.cast<double>().normalized().dot(normal)) < 0.7;
  // At an outline or a corner, one ray may pass by chance, so all those nearby must.
  return (facing < 0.25 || is_round_a_corner) &&
         !from->passes_through({back(foot), normal}, static_cast<float>(0.3 * depth));
}

/// A point off the target's surface shows a change, unless it lies on another surface that the
/// target's scanner could not see. It takes evidence to leave a point out.
bool SurfaceDistance::is_hidden(const Vector3& point, const Pose& pose,
                                const Distance& distance) const {
  const auto& [from, to] = std::tie(surfaces_.source.sight, surfaces_.target.sight);
  const Vector3 moved = pose(point);
  const double voxel = surfaces_.target.voxel();
  const double size = std::abs(distance.value);
  // The other face of a wall.
  if (from && distance.value < 0.0 &&
      distance.normal.dot((pose(from->viewpoint()) - moved).normalized()) *
              distance.normal.dot(to ? Vector3((to->viewpoint() - moved).normalized())
                                     : Vector3::Zero()) <
          -0.002) {
    return true;
  }
  if (size < std::max(0.1 * voxel, 4.0 * (source_->noise() + target_->noise()))) {
    return false;
  }
  const Vector3 foot = pose.inverse()(moved - distance.value * distance.normal);
  if (distance.value < 0.0 && from &&
      ray_crosses_target(moved, pose(from->viewpoint()), distance)) {
    return false;
  }
  if (distance.value < 0.0 && is_in_shadow(moved, pose, distance)) {
    return true;
  }
  // What is added lies in space that the target's scanner saw to be empty, and what is removed in
  // space that the source's did.
  const auto& anchor = distance.value > 0.0 ? to : from;
  if (anchor) {
    const std::optional<float> beyond = anchor->depth_beyond(distance.value > 0.0 ? moved : foot);
    if (beyond && *beyond > 0.5 * size / voxel) {
      return false;
    }
    if (beyond ? *beyond < -1.5F : size > 6.0 * voxel) {
      return true;
    }
  }
  // The source has the target's surface too, and this one besides.
  if (!source_->nearest(foot, 0.6 * size / pose.scale)) {
    return false;
  }
  const std::optional<Facet> own = source_->under(foot);
  return !own || std::abs(own->normal.dot(own->offset)) * pose.scale < 0.3 * size;
}

Distance SurfaceDistance::distance_of(const Vector3& point, const Pose& pose) const {
  if (faces_) {
    return to_faces(point, pose);
  }
  const Distance distance = to_cloud(pose(point));
  return distance.coverage == Coverage::measured && is_hidden(point, pose, distance)
             ? Distance{Coverage::hidden}
             : distance;
}

}  // namespace certalign::measure

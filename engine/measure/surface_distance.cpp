#include "engine/measure/surface_distance.hpp"

#include <cmath>
#include <limits>
#include <tuple>

#include "engine/base/text.hpp"
#include "engine/run/blocks.hpp"

namespace certalign::measure {

SurfaceDistance::SurfaceDistance(const surface::ScanPair& scans,
                                 const surface::SurfacePair& surfaces, const Cloud& target,
                                 const Options& options, const RunControl& control)
    : surfaces_(surfaces),
      reach_(options.reach.value_or(usual_reach * surfaces.target.voxel())),
      reach_is_given_(options.reach.has_value()) {
  const RunControl quiet = control.silent();
  for_each_block(3, 1, quiet, [&](std::size_t part, std::size_t /*end*/) {
    if (part == 0) {
      source_.emplace(scans.source, options.most_points, quiet);
    } else if (part == 1 && !target.triangles.empty()) {
      faces_.emplace(target, options.up, quiet);
    } else if (part == 1) {
      target_.emplace(scans.target, options.most_points, quiet);
    } else if (target.triangles.empty()) {
      outside_.emplace(target, surfaces.target, options.up, quiet);
    } else if (!scans.source.cloud->normals.empty()) {
      source_outside_.emplace(*scans.source.cloud, surfaces.source, std::nullopt, quiet);
    }
  });
  describe_sides(options.up.has_value());
}

void SurfaceDistance::describe_sides(bool has_up) {
  if (!faces_) {
    positive_side_ = outside_->side();
    if (outside_->ignores_normals()) {
      notes_.push_back(
          "The target's normals disagree with each other, and were ignored. Positive is " +
          positive_side_ + ".");
    }
    return;
  }
  positive_side_ = has_up ? "up, as given" : "on the side that most of the mesh faces";
  if (faces_->is_closed()) {
    positive_side_ = "outside the closed mesh";
  }
  if (faces_->turned_faces() > 0) {
    notes_.push_back("Took " + counted(faces_->turned_faces(), "face") +
                     " of the target the other way round, so that positive is " + positive_side_ +
                     ".");
  }
}

std::optional<Vector3> SurfaceDistance::target_normal_under(const Vector3& moved,
                                                            std::uint32_t nearest) const {
  // A 2D scan's own plane says nothing about its curves.
  if (surfaces_.target.plane) {
    const surface::Meeting meeting = surfaces_.target.surface.meet(
        {moved, Vector3::Zero()}, {}, 1.0 + reach_ / surfaces_.target.voxel());
    return meeting.found && meeting.aside < 1.0 ? std::optional(meeting.normal) : std::nullopt;
  }
  const Vector3 apart = moved - target_->point(nearest);
  std::optional<Facet> facet = target_->about_point(nearest);
  if (facet && !facet->covers(apart)) {
    const Vector3 normal = facet->normal.cast<double>();
    facet = target_->under(moved - normal.dot(apart) * normal);
  }
  return facet ? std::optional<Vector3>(facet->normal.cast<double>().normalized()) : std::nullopt;
}

std::optional<DistanceSample> SurfaceDistance::read_target(const Vector3& moved) const {
  if (faces_) {
    const std::optional<FacePoint> face = faces_->nearest(moved, reach_);
    const Vector3 apart = face ? Vector3(moved - face->point) : Vector3::Zero();
    // Past the rim of an open mesh, the nearest point lies to one side.
    if (!face ||
        (std::abs(face->normal.dot(apart)) < 0.5 * apart.norm() && apart.norm() > 1e-6 * reach_)) {
      return std::nullopt;
    }
    return DistanceSample{moved, face->normal, face->normal,
                          std::copysign(apart.norm(), face->normal.dot(apart))};
  }
  // Between two rings the nearest point may lie well to one side.
  const std::optional<std::uint32_t> nearest =
      target_->nearest(moved, reach_ + 3.0 * surfaces_.target.voxel());
  std::optional<Vector3> normal = nearest ? target_normal_under(moved, *nearest) : std::nullopt;
  if (!normal) {
    return std::nullopt;
  }
  const Vector3& foot = target_->point(*nearest);
  *normal *= normal->dot(outside_->at(foot)) < 0.0 ? -1.0 : 1.0;
  return DistanceSample{moved, *normal, *normal, normal->dot(moved - foot)};
}

/// Also sets the reading's own normal.
bool SurfaceDistance::is_another_surface(const Vector3& point, const Pose& pose,
                                         DistanceSample& reading) const {
  constexpr double least_cosine = 0.9;  // 26 degrees.
  const std::optional<std::uint32_t> own =
      source_->nearest(point, std::numeric_limits<double>::infinity());
  const std::optional<Facet> facet =
      own && !surfaces_.source.plane ? source_->about_point(*own) : std::nullopt;
  if (facet) {
    const Vector3 normal = pose.rotation * facet->normal.cast<double>();
    reading.own_normal = normal.dot(reading.normal) < 0.0 ? Vector3(-normal) : normal;
    if (reading.own_normal.dot(reading.normal) < least_cosine) {
      return true;
    }
  } else if (!faces_ && !surfaces_.source.plane && !surfaces_.source.is_mostly_lines()) {
    return true;
  }
  const double size = std::abs(reading.deviation);
  // Two scanners on opposite sides of a wall.
  if (const auto& [from, to] = std::tie(surfaces_.source.sight, surfaces_.target.sight);
      from && to) {
    const auto height_of = [&](const Vector3& scanner) {
      return reading.normal.dot((scanner - reading.point).normalized());
    };
    if (height_of(pose(from->viewpoint())) * height_of(to->viewpoint()) < -0.002) {
      return true;
    }
  }
  // The source has the target's surface too, apart from this one.
  const Vector3 foot = pose.inverse()(reading.point - reading.deviation * reading.normal);
  return size > 0.1 * surfaces_.target.voxel() &&
         source_->nearest(foot, 0.6 * size / pose.scale).has_value();
}

std::optional<DistanceSample> SurfaceDistance::read(const Vector3& point, const Pose& pose) const {
  std::optional<DistanceSample> reading = read_target(pose(point));
  if (reading &&
      (std::abs(reading->deviation) > reach_ || is_another_surface(point, pose, *reading))) {
    reading.reset();
  }
  if (reading && target_ && !surfaces_.target.plane) {
    if (const std::optional<refine::TangentPlane> tangent =
            target_->tangent_plane_under(reading->point)) {
      reading->smoothed_deviation = reading->normal.dot(reading->point - tangent->foot);
    }
  }
  return reading;
}

}  // namespace certalign::measure

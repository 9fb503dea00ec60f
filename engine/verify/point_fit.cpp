#include "engine/verify/point_fit.hpp"

#include <algorithm>
#include <cmath>

#include "engine/run/blocks.hpp"

namespace certalign::verify {

ClassifiedPoint classified(const surface::OrientedPoint& point, const Pose& pose,
                           const surface::ScanSurface& other, double tolerance) {
  // Downsampling moves a curved surface by up to this many voxels, however clean the scan.
  constexpr double least_miss = 0.6;
  ClassifiedPoint result{.meeting = other.surface.meet(point, pose, 3.0),
                         .normal = pose.rotation * point.normal};
  const surface::Meeting& meeting = result.meeting;
  const bool is_over_surface = result.is_over_surface();
  const double height = std::abs(meeting.height) / tolerance;
  const auto clearance = static_cast<float>(std::max(1.0, 3.0 * tolerance));
  if (is_over_surface && height < 1.0) {
    result.fit = result.coincides_within(tolerance) ? PointFit::coinciding : PointFit::apart;
  } else if (other.sight &&
             other.sight->passes_through({meeting.point, result.normal}, clearance)) {
    result.fit = PointFit::violation;
  } else if (is_over_surface && height > 1.5 && std::abs(meeting.height) > least_miss) {
    result.fit = PointFit::near_miss;
  }
  return result;
}

namespace {

std::vector<PointFit> fits_of(const Cloud& cloud, const surface::ScanSurface& own, const Pose& pose,
                              const surface::ScanSurface& other, double tolerance,
                              const RunControl& control) {
  std::vector<Vector3> downsampled;
  std::vector<PointFit> downsampled_fits;
  for (const surface::OrientedPoint& point : own.points) {
    downsampled.push_back(point.point);
    downsampled_fits.push_back(classified(point, pose, other, tolerance).fit);
  }
  const surface::PointTree tree(downsampled, control);
  std::vector<PointFit> fits(cloud.size());
  for_each_block(cloud.size(), 10'000, control, [&](std::size_t begin, std::size_t end) {
    for (std::size_t at = begin; at < end; ++at) {
      if (const auto nearest = tree.nearest(cloud.points[at], 2.0 * own.voxel())) {
        fits[at] = downsampled_fits[*nearest];
      }
    }
  });
  return fits;
}

}  // namespace

PointFits fits_under(const std::shared_ptr<const Cloud>& source,
                     const std::shared_ptr<const Cloud>& target, const Pose& pose,
                     std::optional<double> voxel, double tolerance, const RunControl& control) {
  const auto surfaces = surface::surfaces_of(
      surface::prepare_scans(source, target, voxel, pose.scale, control), control);
  return {fits_of(*source, surfaces->source, pose, surfaces->target, tolerance, control),
          fits_of(*target, surfaces->target, pose.inverse(), surfaces->source, tolerance, control)};
}

}  // namespace certalign::verify

#pragma once

#include <cmath>
#include <vector>

#include "engine/run/report.hpp"
#include "engine/surface/scans/surface_pair.hpp"

namespace certalign::verify {

struct ClassifiedPoint {
  PointFit fit = PointFit::apart;
  surface::Meeting meeting;
  Vector3 normal = Vector3::Zero();  ///< Its own, moved. Zero if it has none.

  bool is_over_surface() const { return meeting.found && meeting.aside < 1.0; }
  /// On the other surface, with normals that differ by 35 degrees at most.
  bool coincides_within(double tolerance) const {
    return is_over_surface() && std::abs(meeting.height) < tolerance && meeting.cosine > 0.82;
  }
};

/// `tolerance` is in voxels.
ClassifiedPoint classified(const surface::OrientedPoint& point, const Pose& pose,
                           const surface::ScanSurface& other, double tolerance);

struct PointFits {
  std::vector<PointFit> source;
  std::vector<PointFit> target;
};

/// The fit of every point of two clouds, which is that of the nearest downsampled point. `voxel`
/// and `tolerance` are a report's. Stop throws Cancelled.
PointFits fits_under(const std::shared_ptr<const Cloud>& source,
                     const std::shared_ptr<const Cloud>& target, const Pose& pose,
                     std::optional<double> voxel, double tolerance, const RunControl& control = {});

}  // namespace certalign::verify

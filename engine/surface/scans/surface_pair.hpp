#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "engine/geometry/statistics.hpp"
#include "engine/surface/downsampling/scan_pair.hpp"
#include "engine/surface/scans/outlines.hpp"
#include "engine/surface/scans/sight_lines.hpp"

namespace certalign::surface {

/// One scan, prepared for ICP and verification.
struct ScanSurface {
  std::vector<OrientedPoint> points;  ///< Shuffled, so that any first few are an even sample.
  Surface surface;
  Extent extent;
  std::optional<SightLines> sight;
  std::optional<ScanPlane> plane;  ///< Only if both scans are 2D.
  /// Those of the points that stand for a marking's edge, if any do.
  std::vector<OrientedPoint> edges;

  double voxel() const { return surface.voxel(); }
  bool is_mostly_lines() const { return 3 * surface.size() < points.size(); }
  std::span<const OrientedPoint> sample(std::size_t most) const {
    return std::span(points).first(std::min(most, points.size()));
  }
};

/// Work is done from the smaller scan onto the larger, where its points are best spent.
/// It only refers to the two, so that a scan can be part of many pairs.
struct SurfacePair {
  const ScanSurface& source;
  const ScanSurface& target;

  bool source_is_smaller() const { return source.points.size() <= target.points.size(); }
  const ScanSurface& smaller() const { return source_is_smaller() ? source : target; }
  const ScanSurface& larger() const { return source_is_smaller() ? target : source; }

  /// Both scanners' positions are known, so a normal tells the two faces of a wall apart.
  bool has_signed_normals() const { return source.sight && target.sight; }

  /// Turns a pose of the source on the target into one of the smaller on the larger, and back.
  Pose turned(const Pose& pose) const { return source_is_smaller() ? pose : pose.inverse(); }

  /// The RMS distance between where two poses put the smaller scan, in voxels.
  double distance_between(const Pose& first, const Pose& second) const;

  /// Poses nearer than this, in voxels, are one answer.
  double same_pose_distance() const;
};

/// `plane` is that of a 2D scan that is to meet other 2D scans.
ScanSurface surface_of(const PreparedScan& scan, const std::optional<ScanPlane>& plane,
                       const RunControl& control = {});

/// The pointer owns both sides.
std::shared_ptr<const SurfacePair> surfaces_of(const ScanPair& scans,
                                               const RunControl& control = {});

/// The same `with_colour_edges`. Null unless both scans have some.
std::shared_ptr<const SurfacePair> marked_surfaces_of(const ScanPair& scans,
                                                      const RunControl& control = {});

}  // namespace certalign::surface

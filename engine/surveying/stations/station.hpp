#pragma once

#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "engine/matching/fpfh.hpp"
#include "engine/refine/local_plane.hpp"
#include "engine/surface/scans/surface_pair.hpp"
#include "engine/surveying/scan.hpp"

namespace certalign::surveying {

/// One of a scan's own points, and its surface there.
struct Probe {
  Vector3 point;
  refine::LocalPlane plane;
};

/// A scan, prepared once for all its links.
struct Station {
  std::size_t scan = 0;  ///< Its place among the inputs.
  std::string name;
  surface::PreparedScan prepared;
  surface::ScanSurface surface;
  std::shared_ptr<const matching::Features> features;
  surface::PointTree tree;  ///< Of the sample's points.
  std::vector<Probe> probes;
  double reach = 0.0;  ///< Nearly all its points lie this near to its centre.

  double voxel() const { return surface.voxel(); }
  const Vector3& centre() const { return surface.extent.centre; }
  /// Whether the two can be searched and verified together.
  bool can_meet(const Station& other) const;
};

/// In an order that follows from their points, so that the inputs' order changes nothing.
using Stations = std::vector<std::shared_ptr<const Station>>;

/// Two stations, the lower first. A pose that goes with it maps the first onto the second.
using Ends = std::pair<std::size_t, std::size_t>;

/// One for each scan that has a sample. Scans of about one size share a voxel, and only they can be
/// linked by a search. Throws UsageError for a voxel that leaves too many points, and Cancelled.
Stations prepare_stations(std::span<const Scan> scans, std::optional<double> voxel,
                          const RunControl& control);

inline surface::SurfacePair surfaces_at(const Stations& stations, Ends ends) {
  return {stations[ends.first]->surface, stations[ends.second]->surface};
}

/// False if the two scanners stood on opposite sides of the surface where a moved point meets the
/// other scan. Such points are the two faces of a wall, and must not be drawn together.
bool is_seen_from_one_side(const surface::Meeting& meeting, const Station& moved, const Pose& pose,
                           const Station& other);

}  // namespace certalign::surveying

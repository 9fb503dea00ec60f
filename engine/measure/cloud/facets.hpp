#pragma once

#include <atomic>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "engine/refine/local_plane.hpp"
#include "engine/surface/downsampling/scan_pair.hpp"
#include "engine/surface/point_tree.hpp"

namespace certalign::measure {

/// A flat patch of a scan.
struct Facet {
  Eigen::Vector3f offset;  ///< Of its centre, from the place that it was sought for.
  Eigen::Vector3f normal;  ///< Of either sign.
  /// Its axes, each over the points' spread along it.
  Eigen::Vector3f along;
  Eigen::Vector3f across;
  float roughness = 0.0F;

  /// Whether a point lies over it. `apart` is from the same place.
  bool covers(const Vector3& apart) const;
};

/// Finds the smallest flat patch about any place of a scan. Between a lidar's rings, and where the
/// noise exceeds the spacing, that takes a downsampled copy.
class Facets {
 public:
  /// At most `most_points` of the scan are used. Stop throws Cancelled.
  Facets(const surface::PreparedScan& scan, std::size_t most_points, const RunControl& control);

  std::size_t size() const { return levels_.front().points.size(); }
  const Vector3& point(std::uint32_t index) const { return levels_.front().points[index]; }
  std::optional<std::uint32_t> nearest(const Vector3& place, double reach) const {
    return levels_.front().tree->nearest(place, reach);
  }

  std::size_t nearest_few(const Vector3& place, std::span<std::uint32_t> found) const {
    return levels_.front().tree->nearest_few(place, found);
  }
  std::optional<refine::TangentPlane> tangent_plane_under(const Vector3& place) const {
    return refine::tangent_plane_under(place, levels_.front().points, *levels_.front().tree);
  }
  /// The usual scatter of the points about their surface.
  double noise() const { return noise_; }

  /// It is fitted once, when it is first asked for.
  std::optional<Facet> about_point(std::uint32_t index) const;
  /// One that covers the place.
  std::optional<Facet> under(const Vector3& place) const;

 private:
  struct Level {
    std::vector<Vector3> points;
    std::optional<surface::PointTree> tree;
  };

  std::optional<Facet> fit(const Level& level, const Vector3& place) const;
  bool is_flat(const Facet& facet) const;

  std::vector<Level> levels_;
  double noise_ = 0.0;
  enum class Known : std::uint8_t { no, being_stored, has_facet, has_none };
  mutable std::vector<std::atomic<Known>> known_;
  mutable std::vector<Facet> facets_;
};

}  // namespace certalign::measure

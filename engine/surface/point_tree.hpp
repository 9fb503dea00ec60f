#pragma once

#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "engine/geometry/geometry.hpp"
#include "engine/run/run_control.hpp"

namespace certalign::surface {

/// A tree of boxes for nearest-point queries from any thread. A node's 16 boxes and a leaf's 32
/// points are tested by vectors. The k-d trees of nanoflann and FLANN test one at a time, and are
/// slower.
class PointTree {
 public:
  explicit PointTree(std::span<const Vector3> points, const RunControl& control = {});

  /// The index of the nearest point closer than `max_distance`.
  std::optional<std::uint32_t> nearest(
      const Vector3& query, double max_distance = std::numeric_limits<double>::infinity()) const;

  /// Fills `found` with the nearest points, nearest first, and returns how many there were.
  std::size_t nearest_few(const Vector3& query, std::span<std::uint32_t> found) const;

 private:
  struct Index;
  std::shared_ptr<const Index> index_;
};

/// The points' indices, with near points mostly together. Queries in this order find what they
/// need in the cache.
std::vector<std::uint32_t> spatial_order(std::span<const Vector3> points);

}  // namespace certalign::surface

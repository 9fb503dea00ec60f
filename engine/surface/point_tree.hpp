#pragma once

#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <span>

#include "engine/geometry/geometry.hpp"
#include "engine/run/run_control.hpp"

namespace certalign::surface {

/// A k-d tree for nearest-point queries from any thread. Each leaf keeps its own points as rows of
/// floats about one of them, so it is tested by vectors and survey coordinates lose no digits.
/// nanoflann reads doubles through two indirections, and is slower.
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

}  // namespace certalign::surface

#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "engine/surface/point_tree.hpp"
#include "engine/surface/scans/surface_pair.hpp"

namespace certalign::measure {

/// Which side of a scan is its outside: `up` if that is given, or else that of its scanner. With
/// neither, one side is carried across each piece of surface. It is the side of the file's normals
/// if they agree with each other, the upper one of a terrain, and otherwise the one that mostly
/// looks away from the middle.
class Outside {
 public:
  Outside(const Cloud& cloud, const surface::ScanSurface& surface, const std::optional<Vector3>& up,
          const RunControl& control);
  Outside(const Outside&) = delete;

  /// Roughly outward, at a place on the scan. Of any length.
  Vector3 at(const Vector3& place) const;

  /// Which of those it is, for the user: "toward the target's scanner".
  const std::string& side() const { return side_; }
  /// The file has normals, and they disagree with each other.
  bool ignores_normals() const { return ignores_normals_; }
  bool follows_normals() const { return follows_normals_; }

 private:
  /// Returns the pieces.
  std::vector<std::vector<std::uint32_t>> carry_across();
  void choose_sides(const Cloud& cloud, const Vector3& middle, const RunControl& control);

  std::string side_;
  bool ignores_normals_ = false;
  bool follows_normals_ = false;
  std::optional<Vector3> up_;
  std::optional<Vector3> viewpoint_;
  std::vector<Vector3> points_;
  std::vector<Vector3> normals_;
  std::optional<surface::PointTree> tree_;
};

}  // namespace certalign::measure

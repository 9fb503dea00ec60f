#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "engine/measure/cloud/facets.hpp"
#include "engine/measure/cloud/outside.hpp"
#include "engine/measure/mesh/face_tree.hpp"

namespace certalign::measure {

/// A point of the source against the target's surface, in the target's frame.
struct DistanceSample {
  Vector3 point;
  Vector3 normal;      ///< The target's, outward.
  Vector3 own_normal;  ///< The source's, on the same side; or the target's again if it has none.
  double deviation = 0.0;
  /// From the target's smoothed surface, as the refinement measures it, where there is one.
  std::optional<double> smoothed_deviation;
};

enum class Coverage : std::uint8_t { measured, beyond_edge, hidden, no_surface };

/// One point's signed distance, or the cause for which it has none. See `NotCompared`.
struct Distance {
  Coverage coverage = Coverage::measured;
  double value = 0.0;
  Vector3 normal = Vector3::Zero();  ///< The target's, outward.
};

/// In voxels: the maximum distance of the points that show how well a pose fits.
inline constexpr double usual_reach = 2.0;

/// Measures the signed distance of the source's points from the target's surface, under any pose
/// and from any thread. The scans must outlive it.
class SurfaceDistance {
 public:
  struct Options {
    std::size_t most_points = 1'000'000;  ///< Of each scan, to stand for its surface.
    std::optional<double> reach;          ///< A length.
    std::optional<Vector3> up;            ///< The positive side.
  };

  /// Stop throws Cancelled.
  SurfaceDistance(const surface::ScanPair& scans, const surface::SurfacePair& surfaces,
                  const Cloud& target, const Options& options, const RunControl& control);

  /// At any distance and any slope, wherever the point stands over the target's surface.
  Distance distance_of(const Vector3& point, const Pose& pose) const;

  /// For judging the pose: empty unless both scans have a like surface there, within the maximum
  /// distance.
  std::optional<DistanceSample> read(const Vector3& point, const Pose& pose) const;

  double max_distance() const { return reach_; }
  bool max_distance_is_given() const { return reach_is_given_; }
  /// In words: "outside the closed mesh".
  const std::string& positive_side() const { return positive_side_; }
  /// Sentences on faces or normals of the target that were not taken as they are.
  const std::vector<std::string>& notes() const { return notes_; }

  /// The scatter that the two scans' noise gives a distance, in the target's unit.
  double noise(double scale) const {
    return std::hypot(scale * source_->noise(), target_ ? target_->noise() : 0.0);
  }
  /// Null unless the target is a mesh.
  const FaceTree* faces() const { return faces_ ? &*faces_ : nullptr; }
  const Facets& source() const { return *source_; }
  /// Null for a mesh.
  const Facets* target() const { return target_ ? &*target_ : nullptr; }

 private:
  std::optional<DistanceSample> read_target(const Vector3& moved) const;
  std::optional<Vector3> target_normal_under(const Vector3& moved, std::uint32_t nearest) const;
  bool is_another_surface(const Vector3& point, const Pose& pose, DistanceSample& reading) const;
  std::optional<Vector3> outward_at(const Vector3& point) const;
  Distance to_faces(const Vector3& point, const Pose& pose) const;
  Distance to_cloud(const Vector3& moved) const;
  Distance to_nearest_plane(const Vector3& moved) const;
  bool ray_crosses_target(const Vector3& moved, const Vector3& scanner,
                          const Distance& distance) const;
  bool is_in_shadow(const Vector3& moved, const Pose& pose, const Distance& distance) const;
  bool is_hidden(const Vector3& point, const Pose& pose, const Distance& distance) const;
  void describe_sides(bool has_up);

  const surface::SurfacePair& surfaces_;
  double reach_;
  bool reach_is_given_;
  std::string positive_side_;
  std::vector<std::string> notes_;
  std::optional<Facets> source_;
  std::optional<Facets> target_;  ///< With `outside_`, unless there are `faces_`.
  std::optional<Outside> outside_;
  std::optional<FaceTree> faces_;
  std::optional<Outside> source_outside_;  ///< Against a mesh, if the source has normals.
};

}  // namespace certalign::measure

#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "engine/geometry/cloud.hpp"
#include "engine/run/run_control.hpp"

namespace certalign::measure {

/// A mesh's faces, wound alike within each connected piece. A closed piece faces outward, or into
/// its cavity if it lies inside another. An open one faces `up` if that is given, and else the way
/// that most of it does in the file.
struct OrientedMesh {
  struct Face {
    Triangle corners;
    std::uint8_t rim =
        0;  ///< Bit i is set if no other face has the edge from corner i to the next.
  };

  std::vector<Face> faces;
  bool is_closed = true;
  std::size_t turned = 0;  ///< The faces that the file has the other way round.
};

/// Corners at one place are one, as STL repeats them. Stop throws Cancelled.
OrientedMesh oriented(const Cloud& mesh, const std::optional<Vector3>& up,
                      const RunControl& control);

struct FacePoint {
  Vector3 point;
  Vector3 normal;  ///< Outward, as in `OrientedMesh`.
  bool is_on_rim = false;
};

/// The nearest point on a mesh's faces, from any thread. The mesh must outlive the tree.
class FaceTree {
 public:
  /// Stop throws Cancelled.
  FaceTree(const Cloud& mesh, const std::optional<Vector3>& up, const RunControl& control);

  bool is_closed() const { return oriented_.is_closed; }
  std::size_t turned_faces() const { return oriented_.turned; }

  /// On an edge, the normal is that of the face which looks most squarely at the place. Faces that
  /// look away from `facing` are left out.
  std::optional<FacePoint> nearest(const Vector3& place, double reach,
                                   const Vector3& facing = Vector3::Zero()) const;

 private:
  struct Node {
    Box3 box;
    std::uint32_t begin = 0;  ///< Among the faces.
    std::uint32_t end = 0;
    std::uint32_t second = 0;  ///< The first child comes next. A leaf has neither.
  };

  void build(std::uint32_t begin, std::uint32_t end, const RunControl& control);
  void search(std::uint32_t node, const Vector3& place, const Vector3& facing, double& squared,
              std::optional<FacePoint>& best) const;

  const Cloud& mesh_;
  OrientedMesh oriented_;
  std::vector<Node> nodes_;
};

}  // namespace certalign::measure

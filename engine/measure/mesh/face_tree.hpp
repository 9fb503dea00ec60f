#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "engine/measure/mesh/oriented_mesh.hpp"

namespace certalign::measure {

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

#include "engine/measure/mesh/face_tree.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace certalign::measure {

namespace {

/// Empty for a face without area. All is relative to the place that is asked about.
std::optional<FacePoint> nearest_on_face(const std::array<Vector3, 3>& corners, unsigned rim) {
  const Vector3 area = (corners[1] - corners[0]).cross(corners[2] - corners[0]);
  if (!(area.squaredNorm() > 0.0)) {
    return std::nullopt;
  }
  const Vector3 normal = area.normalized();
  std::optional<Vector3> on_edge;
  bool is_on_rim = false;
  for (int corner = 0; corner < 3; ++corner) {
    const Vector3& from = corners[corner];
    const Vector3 edge = corners[(corner + 1) % 3] - from;
    if (from.cross(edge).dot(normal) < 0.0) {
      const Vector3 point =
          from + std::clamp(-from.dot(edge) / edge.squaredNorm(), 0.0, 1.0) * edge;
      is_on_rim = is_on_rim || (rim >> corner & 1U) != 0;
      on_edge = on_edge && on_edge->squaredNorm() < point.squaredNorm() ? *on_edge : point;
    }
  }
  return FacePoint{on_edge.value_or(corners[0].dot(normal) * normal), normal, is_on_rim};
}

}  // namespace

FaceTree::FaceTree(const Cloud& mesh, const std::optional<Vector3>& up, const RunControl& control)
    : mesh_(mesh), oriented_(oriented(mesh, up, control)) {
  build(0, static_cast<std::uint32_t>(oriented_.faces.size()), control);
}

void FaceTree::build(std::uint32_t begin, std::uint32_t end, const RunControl& control) {
  control.throw_if_cancelled();
  std::vector<OrientedMesh::Face>& faces = oriented_.faces;
  const std::size_t node = nodes_.size();
  nodes_.push_back({.begin = begin, .end = end});
  for (std::uint32_t face = begin; face < end; ++face) {
    for (const std::uint32_t corner : faces[face].corners) {
      nodes_[node].box.extend(mesh_.points[corner]);
    }
  }
  if (end - begin <= 8) {
    return;
  }
  int axis = 0;
  nodes_[node].box.sizes().maxCoeff(&axis);
  const std::uint32_t middle = begin + (end - begin) / 2;
  std::ranges::nth_element(faces.begin() + begin, faces.begin() + middle, faces.begin() + end, {},
                           [&](const OrientedMesh::Face& face) {
                             const auto& [a, b, c] = face.corners;
                             return mesh_.points[a][axis] + mesh_.points[b][axis] +
                                    mesh_.points[c][axis];
                           });
  build(begin, middle, control);
  nodes_[node].second = static_cast<std::uint32_t>(nodes_.size());
  build(middle, end, control);
}

void FaceTree::search(std::uint32_t node, const Vector3& place, const Vector3& facing,
                      double& squared, std::optional<FacePoint>& best) const {
  constexpr double tie = 1.0 + 1e-9;
  const auto& [box, begin, end, second] = nodes_[node];
  if (box.squaredExteriorDistance(place) > tie * squared) {
    return;
  }
  if (second != 0) {
    const bool in_order = nodes_[node + 1].box.squaredExteriorDistance(place) <=
                          nodes_[second].box.squaredExteriorDistance(place);
    search(in_order ? node + 1 : second, place, facing, squared, best);
    search(in_order ? second : node + 1, place, facing, squared, best);
    return;
  }
  const auto height = [](const FacePoint& found) {
    return std::abs(found.point.dot(found.normal));
  };
  for (const auto& [corners, rim] : std::span(oriented_.faces).subspan(begin, end - begin)) {
    const auto& [a, b, c] = corners;
    const std::optional<FacePoint> found = nearest_on_face(
        {mesh_.points[a] - place, mesh_.points[b] - place, mesh_.points[c] - place}, rim);
    if (found && found->normal.dot(facing) >= 0.0 && found->point.squaredNorm() <= tie * squared &&
        (!best || tie * found->point.squaredNorm() < squared || height(*found) > height(*best))) {
      squared = found->point.squaredNorm();
      best = found;
    }
  }
}

std::optional<FacePoint> FaceTree::nearest(const Vector3& place, double reach,
                                           const Vector3& facing) const {
  double squared = reach * reach;
  std::optional<FacePoint> best;
  search(0, place, facing, squared, best);
  if (best) {
    best->point += place;
  }
  return best;
}

}  // namespace certalign::measure

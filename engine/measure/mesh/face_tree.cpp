#include "engine/measure/mesh/face_tree.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <tuple>

namespace certalign::measure {
namespace {

constexpr std::uint32_t no_face = ~std::uint32_t{0};
constexpr std::uint32_t several_faces = no_face - 1;

/// Without those that have two corners at one place.
std::vector<Triangle> welded_faces(const Cloud& mesh) {
  std::vector<std::uint32_t> order(mesh.size());
  std::iota(order.begin(), order.end(), 0U);
  std::ranges::sort(order, {}, [&](std::uint32_t at) {
    return std::tuple(mesh.points[at].x(), mesh.points[at].y(), mesh.points[at].z(), at);
  });
  std::vector<std::uint32_t> first(mesh.size());
  for (std::size_t at = 0; at < order.size(); ++at) {
    const bool repeats = at > 0 && mesh.points[order[at]] == mesh.points[order[at - 1]];
    first[order[at]] = repeats ? first[order[at - 1]] : order[at];
  }
  std::vector<Triangle> faces;
  for (const auto& [a, b, c] : mesh.triangles) {
    if (first[a] != first[b] && first[b] != first[c] && first[c] != first[a]) {
      faces.push_back({first[a], first[b], first[c]});
    }
  }
  return faces;
}

struct Neighbour {
  std::uint32_t face = no_face;
  bool disagrees = false;  ///< Both faces run along their edge in the same direction.
};

/// For each face, across each of its edges.
std::vector<std::array<Neighbour, 3>> neighbours_of(const std::vector<Triangle>& faces) {
  const auto ends_of = [&](std::size_t edge) {
    return std::pair(faces[edge / 3].at(edge % 3), faces[edge / 3].at((edge + 1) % 3));
  };
  std::vector<std::pair<std::uint64_t, std::size_t>> edges;
  for (std::size_t edge = 0; edge < 3 * faces.size(); ++edge) {
    const auto [from, to] = ends_of(edge);
    edges.emplace_back(std::uint64_t{std::min(from, to)} << 32U | std::max(from, to), edge);
  }
  std::ranges::sort(edges);
  std::vector<std::array<Neighbour, 3>> neighbours(faces.size());
  for (std::size_t first = 0, end = 1; first < edges.size(); ++end) {
    if (end < edges.size() && edges[end].first == edges[first].first) {
      continue;
    }
    for (std::size_t at = first; at < end && end - first > 1; ++at) {
      const std::size_t own = edges[at].second;
      const std::size_t other = edges[first + end - 1 - at].second;
      neighbours[own / 3].at(own % 3) = {
          end - first == 2 ? static_cast<std::uint32_t>(other / 3) : several_faces,
          ends_of(own) == ends_of(other)};
    }
    first = end;
  }
  return neighbours;
}

struct Piece {
  std::vector<std::uint32_t> faces;
  Box3 box;
  Vector3 area = Vector3::Zero();  ///< The sum of the faces' normals, by area.
  double volume = 0.0;
  double as_in_file = 0.0;  ///< The area that is not turned, less the area that is.
  bool is_closed = true;
  bool has_branches = false;  ///< Three faces or more share an edge, so its inside is unknown.
};

/// Sets `turns` so that the piece's faces agree with its first.
Piece piece_from(std::uint32_t seed, const Cloud& mesh, const std::vector<Triangle>& faces,
                 const std::vector<std::array<Neighbour, 3>>& neighbours,
                 std::vector<std::optional<bool>>& turns) {
  Piece piece{.faces = {seed}};
  const Vector3& origin = mesh.points[faces[seed][0]];
  turns[seed] = false;
  for (std::size_t at = 0; at < piece.faces.size(); ++at) {
    const std::uint32_t face = piece.faces[at];
    for (const auto& [next, disagrees] : neighbours[face]) {
      piece.is_closed = piece.is_closed && next != no_face;
      piece.has_branches = piece.has_branches || next == several_faces;
      if (next < several_faces && !turns[next]) {
        turns[next] = *turns[face] != disagrees;
        piece.faces.push_back(next);
      }
    }
    const auto& [a, b, c] = faces[face];
    const double sign = *turns[face] ? -1.0 : 1.0;
    const Vector3 area =
        sign * (mesh.points[b] - mesh.points[a]).cross(mesh.points[c] - mesh.points[a]);
    piece.box.extend(mesh.points[a]).extend(mesh.points[b]).extend(mesh.points[c]);
    piece.area += area;
    piece.volume += area.dot(mesh.points[a] - origin);
    piece.as_in_file += sign * area.norm();
  }
  return piece;
}

bool should_turn(const Piece& piece, const Piece& largest, const std::optional<Vector3>& up) {
  if (!piece.is_closed || piece.has_branches) {
    return (up && !piece.is_closed ? piece.area.dot(*up) : piece.as_in_file) < 0.0;
  }
  // The file winds a cavity against the solid around it.
  const bool is_cavity =
      &piece != &largest && largest.box.contains(piece.box) &&
      piece.volume * piece.as_in_file * largest.volume * largest.as_in_file < 0.0;
  return (piece.volume < 0.0) != is_cavity;
}

}  // namespace

OrientedMesh oriented(const Cloud& mesh, const std::optional<Vector3>& up,
                      const RunControl& control) {
  const std::vector<Triangle> faces = welded_faces(mesh);
  control.throw_if_cancelled();
  const std::vector<std::array<Neighbour, 3>> neighbours = neighbours_of(faces);
  std::vector<std::optional<bool>> turns(faces.size());
  std::vector<Piece> pieces;
  for (std::uint32_t face = 0; face < faces.size(); ++face) {
    control.throw_if_cancelled();
    if (!turns[face]) {
      pieces.push_back(piece_from(face, mesh, faces, neighbours, turns));
    }
  }
  const auto largest = std::ranges::max_element(
      pieces, {}, [](const Piece& piece) { return piece.box.diagonal().norm(); });
  OrientedMesh made;
  for (const Piece& piece : pieces) {
    const bool turns_all = should_turn(piece, *largest, up);
    made.is_closed = made.is_closed && piece.is_closed;
    for (const std::uint32_t at : piece.faces) {
      const bool is_turned = *turns[at] != turns_all;
      const auto& [a, b, c] = faces[at];
      OrientedMesh::Face face{is_turned ? Triangle{a, c, b} : faces[at]};
      for (unsigned edge = 0; edge < 3; ++edge) {
        const bool is_rim = neighbours[at].at(is_turned ? 2 - edge : edge).face == no_face;
        face.rim |= is_rim ? 1U << edge : 0U;
      }
      made.faces.push_back(face);
      made.turned += is_turned ? 1 : 0;
    }
  }
  return made;
}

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
  if (end - begin <= 4) {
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
  if (second != 0) {
    // Eigen's own distance to a box branches on each axis.
    const auto gap_to = [&](std::uint32_t child) {
      const Box3& own = nodes_[child].box;
      return (own.min() - place).cwiseMax(place - own.max()).cwiseMax(0.0).squaredNorm();
    };
    std::pair near(gap_to(node + 1), node + 1);
    std::pair far(gap_to(second), second);
    if (far.first < near.first) {
      std::swap(near, far);
    }
    for (const auto& [distance, child] : {near, far}) {
      if (distance <= tie * squared) {
        search(child, place, facing, squared, best);
      }
    }
    return;
  }
  const auto height = [](const FacePoint& found) {
    return std::abs(found.point.dot(found.normal));
  };
  for (const auto& [corners, rim] : std::span(oriented_.faces).subspan(begin, end - begin)) {
    const auto& [a, b, c] = corners;
    const std::array<Vector3, 3> apart{mesh_.points[a] - place, mesh_.points[b] - place,
                                       mesh_.points[c] - place};
    // The face's own box costs a tenth of its nearest point.
    const Vector3 low = apart[0].cwiseMin(apart[1]).cwiseMin(apart[2]);
    const Vector3 high = apart[0].cwiseMax(apart[1]).cwiseMax(apart[2]);
    if (low.cwiseMax(-high).cwiseMax(0.0).squaredNorm() > tie * squared) {
      continue;
    }
    const std::optional<FacePoint> found = nearest_on_face(apart, rim);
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

#include "engine/measure/cloud/outside.hpp"

#include <array>
#include <cmath>
#include <queue>
#include <tuple>

#include "engine/geometry/statistics.hpp"

namespace certalign::measure {

namespace {

/// Positive if a piece's normals point up, and zero unless it is a terrain or has a top.
double upwardness(const std::vector<std::uint32_t>& piece, const std::vector<Vector3>& normals,
                  double away) {
  double upward = 0.0;
  double either_way = 0.0;
  for (const std::uint32_t at : piece) {
    upward += normals[at].z();
    either_way += std::abs(normals[at].z());
  }
  // A pit's walls look toward its middle, yet no part of it overhangs.
  const bool is_terrain =
      std::abs(upward) > 0.95 * either_way && either_way > 0.35 * static_cast<double>(piece.size());
  return is_terrain || std::abs(upward) > 1.5 * std::abs(away) ? upward : 0.0;
}

/// Normals that a program estimated, and did not orient, flip along a smooth surface.
bool are_consistent(const std::vector<Vector3>& points, const std::vector<Vector3>& normals,
                    const surface::PointTree& tree) {
  double tested = 0.0;
  double flips = 0.0;
  for (const std::uint32_t at : sample_indices(points.size(), 5000)) {
    std::array<std::uint32_t, 7> near{};
    for (const std::uint32_t other : std::span(near).first(tree.nearest_few(points[at], near))) {
      // The two faces of a thin wall are opposed too, but do not lie in one plane.
      const double step = normals[at].dot((points[other] - points[at]).stableNormalized());
      tested += 1.0;
      flips += normals[at].dot(normals[other]) < -0.8 && std::abs(step) < 0.3 ? 1.0 : 0.0;
    }
  }
  return flips < 0.001 * tested;
}

}  // namespace

Outside::Outside(const Cloud& cloud, const surface::ScanSurface& surface,
                 const std::optional<Vector3>& up, const RunControl& control)
    : up_(up) {
  if (up) {
    side_ = "up, as given";
    return;
  }
  if (surface.sight || (cloud.viewpoint && cloud.normals.empty()) || surface.surface.size() == 0) {
    side_ = "toward the target's scanner";
    viewpoint_ =
        surface.sight ? surface.sight->viewpoint() : cloud.viewpoint.value_or(Vector3::Zero());
    return;
  }
  for (std::size_t at = 0; at < std::min<std::size_t>(surface.surface.size(), 8000); ++at) {
    points_.push_back(surface.surface.at(at).point);
    normals_.push_back(surface.surface.at(at).normal);
  }
  tree_.emplace(points_, control);
  choose_sides(cloud, surface.extent.centre, control);
}

void Outside::choose_sides(const Cloud& cloud, const Vector3& middle, const RunControl& control) {
  const std::vector<std::vector<std::uint32_t>> pieces = carry_across();
  if (!cloud.normals.empty()) {
    std::vector<Vector3> places;
    std::vector<Vector3> stated;
    for (const std::uint32_t at : sample_indices(cloud.size(), 50'000)) {
      if (!cloud.normals[at].isZero()) {
        places.push_back(cloud.points[at]);
        stated.emplace_back(cloud.normals[at].cast<double>().normalized());
      }
    }
    surface::PointTree tree(places, control);
    ignores_normals_ = !are_consistent(places, stated, tree);
    if (!ignores_normals_) {
      follows_normals_ = true;
      side_ = "along the target's normals";
      points_ = std::move(places);
      normals_ = std::move(stated);
      tree_ = std::move(tree);
      return;
    }
  }
  std::size_t most = 0;
  for (const std::vector<std::uint32_t>& piece : pieces) {
    double away = 0.0;
    for (const std::uint32_t at : piece) {
      away += normals_[at].dot((points_[at] - middle).normalized());
    }
    const double upward = upwardness(piece, normals_, away);
    for (const std::uint32_t at : piece) {
      normals_[at] *= (upward != 0.0 ? upward : away) < 0.0 ? -1.0 : 1.0;
    }
    if (piece.size() > most) {
      most = piece.size();
      side_ = upward != 0.0 ? "up, along z" : "away from the target's middle";
    }
  }
}

/// Along the spanning tree of the least turns (Hoppe et al., "Surface Reconstruction from
/// Unorganized Points").
std::vector<std::vector<std::uint32_t>> Outside::carry_across() {
  std::vector<std::vector<std::uint32_t>> pieces;
  std::vector<bool> is_set(points_.size());
  for (std::uint32_t seed = 0; seed < points_.size(); ++seed) {
    std::vector<std::uint32_t> piece;
    std::priority_queue<std::tuple<double, std::uint32_t, std::uint32_t>> front;
    for (front.emplace(1.0, seed, seed); !front.empty();) {
      const auto [likeness, at, from] = front.top();
      front.pop();
      if (is_set[at]) {
        continue;
      }
      is_set[at] = true;
      piece.push_back(at);
      normals_[at] *= normals_[at].dot(normals_[from]) < 0.0 ? -1.0 : 1.0;
      std::array<std::uint32_t, 9> near{};
      for (const std::uint32_t next :
           std::span(near).first(tree_->nearest_few(points_[at], near))) {
        if (!is_set[next]) {
          // The two sides of a thin wall are alike, but do not lie in one plane.
          const double step = normals_[at].dot((points_[next] - points_[at]).normalized());
          front.emplace(std::abs(normals_[at].dot(normals_[next])) - std::abs(step), next, at);
        }
      }
    }
    if (!piece.empty()) {
      pieces.push_back(std::move(piece));
    }
  }
  return pieces;
}

Vector3 Outside::at(const Vector3& place) const {
  if (up_) {
    return *up_;
  }
  return viewpoint_ ? *viewpoint_ - place : normals_[tree_->nearest(place).value_or(0)];
}

}  // namespace certalign::measure

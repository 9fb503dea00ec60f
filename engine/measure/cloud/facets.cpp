#include "engine/measure/cloud/facets.hpp"

#include <array>
#include <cmath>

#include "engine/geometry/random.hpp"
#include "engine/geometry/statistics.hpp"
#include "engine/surface/downsampling/sorted_sample.hpp"

namespace certalign::measure {

bool Facet::covers(const Vector3& apart) const {
  const Eigen::Vector3f from_centre = apart.cast<float>() - offset;
  // An even disc ends at two spreads.
  return Eigen::Vector2f(along.dot(from_centre), across.dot(from_centre)).norm() < 1.9F;
}

Facets::Facets(const surface::PreparedScan& scan, std::size_t most_points,
               const RunControl& control)
    : levels_(2) {
  const std::vector<Vector3>& downsampled = scan.downsampled.points;
  levels_[0].points = sample_of(
      (most_points <= surface::most_sorted_points ? scan.sorted : scan.cloud)->points, most_points);
  levels_[0].points = entries_at(levels_[0].points, surface::spatial_order(levels_[0].points));
  known_ = std::vector<std::atomic<Known>>(size());
  facets_.resize(size());
  levels_[1].points = downsampled;
  if (auto coarse = surface::downsample(downsampled, 2.5 * scan.voxel(), downsampled.size(),
                                        control.silent())) {
    levels_.push_back({std::move(coarse->points)});
  }
  for (Level& level : levels_) {
    level.tree.emplace(level.points, control);
  }
  std::vector<double> roughnesses;
  for (const Vector3& place : sample_of(downsampled, 300)) {
    for (std::size_t level = 0; level < 2; ++level) {
      if (const std::optional<Facet> facet = fit(levels_[level], place)) {
        roughnesses.push_back(facet->roughness);
        break;
      }
    }
  }
  noise_ = quantile(roughnesses, 0.5);
}

/// Empty unless the nearest points spread two ways much more than the third.
std::optional<Facet> Facets::fit(const Level& level, const Vector3& place) const {
  std::array<std::uint32_t, 12> near{};
  const std::size_t count = level.tree->nearest_few(place, near);
  Vector3 mean = Vector3::Zero();
  Matrix3 products = Matrix3::Zero();
  for (const std::uint32_t index : std::span(near).first(count)) {
    const Vector3 offset = level.points[index] - place;
    mean += offset;
    products.noalias() += offset * offset.transpose();
  }
  mean /= static_cast<double>(count);
  const PrincipalAxes shape =
      rough_principal_axes(products / static_cast<double>(count) - mean * mean.transpose());
  const Vector3 spreads = shape.values.cwiseMax(0.0).cwiseSqrt();
  const bool is_flat_patch = spreads[1] > 0.35 * spreads[2] && spreads[0] < 0.4 * spreads[1];
  if (count < 5 || !is_flat_patch) {
    return std::nullopt;
  }
  const Matrix3& axes = shape.axes;
  return Facet{mean.cast<float>(), axes.col(0).cast<float>(),
               (axes.col(2) / spreads[2]).cast<float>(), (axes.col(1) / spreads[1]).cast<float>(),
               static_cast<float>(spreads[0])};
}

/// An edge or a corner is rougher than the scan's noise, and than a gentle curve.
bool Facets::is_flat(const Facet& facet) const {
  return facet.roughness < 2.5 * noise_ + 0.1 / facet.across.norm();
}

std::optional<Facet> Facets::about_point(std::uint32_t index) const {
  Known known = known_[index].load(std::memory_order_acquire);
  if (known == Known::has_facet || known == Known::has_none) {
    return known == Known::has_facet ? std::optional(facets_[index]) : std::nullopt;
  }
  std::optional<Facet> facet = under(point(index));
  if (known == Known::no && known_[index].compare_exchange_strong(known, Known::being_stored)) {
    if (facet) {
      facets_[index] = *facet;
    }
    known_[index].store(facet ? Known::has_facet : Known::has_none, std::memory_order_release);
  }
  return facet;
}

std::optional<Facet> Facets::under(const Vector3& place) const {
  for (const Level& level : levels_) {
    // Where the nearest points show a corner, a wider view must not smooth it over.
    if (std::optional<Facet> facet = fit(level, place)) {
      return is_flat(*facet) && facet->covers(Vector3::Zero()) ? facet : std::nullopt;
    }
  }
  return std::nullopt;
}

}  // namespace certalign::measure

#include "engine/measure/volume.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <utility>

#include "engine/geometry/cloud.hpp"
#include "engine/geometry/statistics.hpp"
#include "engine/run/blocks.hpp"
#include "engine/surface/point_tree.hpp"

namespace certalign::measure {
namespace {

constexpr std::size_t most_terrain_points = 1'000'000;
constexpr double most_cells = 400'000.0;
constexpr std::size_t plane_points = 16;

struct Height {
  double value = 0.0;
  double variance = 0.0;
};

/// A cloud as heights over a plan.
class Terrain {
 public:
  Terrain(std::span<const Vector3> points, const Pose& to_plan, const RunControl& control)
      : places_(sample_of(points, most_terrain_points)) {
    for (Vector3& place : places_) {
      place = to_plan(place);
      heights_.push_back(std::exchange(place.z(), 0.0));
    }
    tree_.emplace(places_, control);
    std::vector<double> radii;
    for (const Vector3& place : sample_of(places_, 500)) {
      std::array<std::uint32_t, plane_points> near{};
      radii.push_back((places_[near.at(tree_->nearest_few(place, near) - 1)] - place).norm());
    }
    radius_ = quantile(radii, 0.5);
  }

  Box3 box() const { return bounding_box(places_); }
  /// Of the points that give one height.
  double radius() const { return radius_; }

  /// From a plane through the nearest points. Empty unless they surround the place.
  std::optional<Height> at(const Vector3& place) const {
    std::array<std::uint32_t, plane_points> near{};
    if (tree_->nearest_few(place, near) < near.size()) {
      return std::nullopt;
    }
    std::array<double, plane_points> bearings{};
    Matrix3 products = Matrix3::Zero();
    Vector3 sums = Vector3::Zero();
    double squares = 0.0;
    for (std::size_t at = 0; at < near.size(); ++at) {
      const Vector3 row = (places_[near.at(at)] - place) / radius_ + Vector3::UnitZ();
      const double height = heights_[near.at(at)] - heights_[near.front()];
      bearings.at(at) = std::atan2(row.y(), row.x());
      products += row * row.transpose();
      sums += height * row;
      squares += height * height;
    }
    std::ranges::sort(bearings);
    double widest_gap = bearings.front() + 2.0 * std::numbers::pi - bearings.back();
    for (std::size_t at = 1; at < bearings.size(); ++at) {
      widest_gap = std::max(widest_gap, bearings.at(at) - bearings.at(at - 1));
    }
    if (widest_gap >= std::numbers::pi) {
      return std::nullopt;
    }
    const Matrix3 inverse = products.ldlt().solve(Matrix3::Identity());
    const Vector3 plane = inverse * sums;
    return Height{heights_[near.front()] + plane.z(),
                  std::max(0.0, squares - plane.dot(sums)) / (plane_points - 3) * inverse(2, 2)};
  }

 private:
  std::vector<Vector3> places_;
  std::vector<double> heights_;
  std::optional<surface::PointTree> tree_;
  double radius_ = 0.0;
};

/// In heights, to be multiplied by a cell's area.
struct CellSums {
  double cut = 0.0;
  double fill = 0.0;
  double cells = 0.0;
  double variance = 0.0;
  double undetected = 0.0;  ///< The net change below the level of detection.
  double by_chance = 0.0;   ///< What noise alone adds to the cut, and to the fill.

  void add(const Height& source, const Height& target) {
    const double change = source.value - target.value;
    const double deviation = std::sqrt(source.variance + target.variance);
    cells += 1.0;
    variance += deviation * deviation;
    if (std::abs(change) > 2.06 * deviation) {
      (change > 0.0 ? fill : cut) += std::abs(change);
    } else {
      undetected += change;
    }
    by_chance += 0.07 * deviation;
  }
};

}  // namespace

std::optional<Volume> volume_between(std::span<const Vector3> source, const Pose& pose,
                                     std::span<const Vector3> target, const Vector3& up,
                                     double pose_error, const RunControl& control) {
  Pose to_plan{.rotation = basis_about(up.normalized()).transpose()};
  to_plan.translation = -to_plan(extent_of(target).centre);
  const Terrain after(source, to_plan * pose, control);
  const Terrain before(target, to_plan, control);
  const Box3 box = after.box().intersection(before.box());
  const double radius = std::max(after.radius(), before.radius());
  if (box.isEmpty() || !(std::min(after.radius(), before.radius()) > 0.0)) {
    return std::nullopt;
  }
  const double side = std::max({0.4 * radius, std::sqrt(box.sizes().head<2>().prod() / most_cells),
                                box.sizes().maxCoeff() / most_cells});
  const auto columns = static_cast<std::size_t>(box.sizes().x() / side) + 1;
  std::vector<CellSums> rows(static_cast<std::size_t>(box.sizes().y() / side) + 1);
  for_each_block(rows.size(), 1, control, [&](std::size_t row, std::size_t /*end*/) {
    for (std::size_t column = 0; column < columns; ++column) {
      const Vector3 place = box.min() + side * Vector3(static_cast<double>(column) + 0.5,
                                                       static_cast<double>(row) + 0.5, 0.0);
      const std::optional<Height> now = after.at(place);
      if (const std::optional<Height> then = now ? before.at(place) : std::nullopt) {
        rows[row].add(*now, *then);
      }
    }
  });
  const auto total = [&](double CellSums::* sum) {
    double all = 0.0;
    for (const CellSums& row : rows) {
      all += row.*sum;
    }
    return all * side * side;
  };
  if (total(&CellSums::cells) == 0.0) {
    return std::nullopt;
  }
  // Cells that share their points share their errors.
  const double shared_area = std::max(side * side, std::numbers::pi * radius * radius);
  return Volume{.cut = total(&CellSums::cut),
                .fill = total(&CellSums::fill),
                .uncertainty = 1.96 * std::sqrt(shared_area * total(&CellSums::variance)) +
                               std::abs(total(&CellSums::undetected)) +
                               total(&CellSums::by_chance) + pose_error * total(&CellSums::cells),
                .area = total(&CellSums::cells)};
}

}  // namespace certalign::measure

#include "engine/search/cell_inspection.hpp"

#include <algorithm>
#include <cmath>

#include "engine/search/bounds/cell_shape.hpp"
#include "engine/search/bounds/triples.hpp"
#include "engine/search/search_coordinates.hpp"

namespace certalign::search {
namespace {

/// How far the cell's poses can move a turned source along a unit vector, either way.
double reach_along(const Vector3& unit, const Vector3& turned, const PoseBox& box,
                   CellShape shape) {
  shape.angle = box.rotation_half.norm();
  double swing = shape.bend() * turned.norm() + shape.grow * std::abs(unit.dot(turned));
  for (const Triple& spin : shape.spins) {
    swing += std::abs(vector_of(spin).dot(turned.cross(unit)));
  }
  return std::min(swing, std::min(shape.arc(), 1.0 + shape.growth) * turned.norm()) +
         unit.cwiseAbs().dot(box.translation_half);
}

/// Keeps the part of an offset that a pair's point, line or plane sees.
Matrix3 projector_of(const Correspondences& pairs, PairIndex pair) {
  if (pairs.primitive(pair) == Primitive::point) {
    return Matrix3::Identity();
  }
  const Matrix3 along = pairs.directions[pair] * pairs.directions[pair].transpose();
  return pairs.primitive(pair) == Primitive::plane ? along : Matrix3(Matrix3::Identity() - along);
}

}  // namespace

CellInspection::CellInspection(const Correspondences& pairs, double threshold,
                               const SearchSpace& space, const PoseBox& box)
    : threshold_(threshold),
      worst_cost_(threshold * threshold * static_cast<double>(pairs.size())),
      interval_cost_(worst_cost_) {
  const Correspondences local = in_coordinates(pairs, all_pairs(pairs.size()), space);
  const CellShape shape = shape_of(box);
  const Matrix3 rotation = shape.scale * rotation_from_vector(box.rotation);
  const Pose centre = space.pose_at(box);
  for (PairIndex pair = 0; pair < pairs.size(); ++pair) {
    const Vector3 turned = rotation * local.source[pair];
    const Vector3 offset =
        projector_of(local, pair) * (turned + box.translation - local.target[pair]);
    const double bound = pairs.bound(pair, threshold);
    const Vector3 unit = offset.normalized();
    const double residual = offset.norm() / bound;
    const double reach = reach_along(unit, turned, box, shape) / bound;
    const double radius = (shape.arc() * turned.norm() + shape.shift) / bound;
    const double low = std::max(0.0, residual - reach);
    if (low >= 1.0) {
      continue;
    }
    const double spare = 1.0 - residual * (residual + 2.0 * reach);
    double slope = 2.0 * residual;
    double weight = 0.0;
    if (spare > 0.0) {
      weight = spare >= radius * radius ? 1.0 : spare / (radius * radius);
    } else if (const double high = residual + reach; high > 1.0) {
      const double touch = std::max(low, high - std::sqrt(high * high - 1.0));
      slope = std::min(slope, (1.0 - touch * touch) / (high - touch));
    }
    const double peak = std::max(low, slope / 2.0);
    candidates_.push_back(pair);
    interval_cost_ -= threshold * threshold * (1.0 - low * low);
    terms_.push_back({.source = pairs.source[pair],
                      .at_centre = centre(pairs.source[pair]),
                      .surface_distance = projector_of(pairs, pair) / bound,
                      .slope = slope * (space.basis * unit),
                      .value = std::max(1.0 - peak * peak - slope * (residual - peak),
                                        slope * reach + weight * radius * radius),
                      .weight = weight});
  }
}

double CellInspection::relaxed_cost(const Pose& pose) const {
  double score = 0.0;
  for (const Term& term : terms_) {
    const Vector3 moved = term.surface_distance * (pose(term.source) - term.at_centre);
    score += term.value - term.slope.dot(moved) - term.weight * moved.squaredNorm();
  }
  return worst_cost_ - threshold_ * threshold_ * score;
}

}  // namespace certalign::search

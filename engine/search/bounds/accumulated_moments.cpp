#include "engine/search/bounds/accumulated_moments.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "engine/geometry/skew_part.hpp"
#include "engine/search/bounds/triples.hpp"

namespace certalign::search {

void AccumulatedMoments::add(const Vector3& source, const Vector3& target) {
  ++count_;
  source_sum_ += source;
  target_sum_ += target;
  source_products_.noalias() += source * source.transpose();
  mixed_products_.noalias() += source * target.transpose();
  target_squares_ += target.squaredNorm();
}

double AccumulatedMoments::rounding(std::size_t count, double squares) {
  return 4.0 * std::numeric_limits<double>::epsilon() * static_cast<double>(count + 64) * squares;
}

void AccumulatedMoments::add_to(CellSums& sums, const CellShape& cell) const {
  if (count_ == 0) {
    return;
  }
  using View = Eigen::Map<Vector3>;
  const Matrix3 rotation = matrix_of(cell.rotation);
  const Vector3 translation = vector_of(cell.translation);
  const auto count = static_cast<double>(count_);
  const Vector3 turned_sum = rotation * source_sum_;
  const Matrix3 turned_products = rotation * source_products_ * rotation.transpose();
  const Matrix3 mixed = rotation * mixed_products_;
  const double levers = cell.scale * cell.scale * source_products_.trace();
  const double squares = levers + target_squares_ + count * translation.squaredNorm();
  const double cost = squares + 2.0 * (translation.dot(turned_sum - target_sum_) - mixed.trace());
  const double pad = rounding(count_, squares + count);

  // The second-order remainder, summed by Cauchy-Schwarz.
  const double linear_reach = std::sqrt(std::max(cost, 0.0) + pad) +
                              cell.arc() * std::sqrt(levers) + cell.shift * std::sqrt(count);
  const double remainder = 2.0 * cell.bend() * std::sqrt(levers) * linear_reach;

  sums.interval += count;
  sums.centre += count - cost;
  sums.value += count - cost + remainder + pad;
  View(sums.force.data()) += 2.0 * (turned_sum + count * translation - target_sum_);
  View(sums.torque.data()) += 2.0 * (turned_sum.cross(translation) + skew_part(mixed));
  sums.stretch += 2.0 * (levers + turned_sum.dot(translation) - mixed.trace());
  sums.weight += count;
  View(sums.weighted_points.data()) += turned_sum;
  View(sums.weighted_products.data()) += turned_products.diagonal();
  View(sums.weighted_products.data() + 3) +=
      Vector3(turned_products(0, 1), turned_products(0, 2), turned_products(1, 2));
}

}  // namespace certalign::search

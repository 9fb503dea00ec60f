#pragma once

#include <span>

#include "engine/geometry/correspondences.hpp"
#include "engine/geometry/motion.hpp"

namespace certalign::search {

/// The sums over a set of point pairs that its least-squares cost depends on.
struct SetSums {
  double count = 0.0;
  Vector3 source = Vector3::Zero();
  Vector3 target = Vector3::Zero();
  Matrix3 products = Matrix3::Zero();  ///< source target^T.
  double source_squares = 0.0;
  double target_squares = 0.0;
  double weight = 0.0;  ///< The sum of the weights, by which each term of the others is multiplied.

  /// `own_weight` is one over the pair's squared noise bound.
  SetSums with(const Vector3& from, const Vector3& to, double own_weight = 1.0) const {
    return {count + 1.0,
            source + own_weight * from,
            target + own_weight * to,
            products + own_weight * from * to.transpose(),
            source_squares + own_weight * from.squaredNorm(),
            target_squares + own_weight * to.squaredNorm(),
            weight + own_weight};
  }

  /// Whether the weighted squared residuals add up to `least` or more under every pose of a motion
  /// that has all the rotations.
  bool surely_costs(double least, const MotionModel& model) const;
};

/// Tries sets of point pairs as a pose's inliers, for a motion that has all the rotations.
struct SubsetTest {
  const Correspondences& pairs;
  const MotionModel& model;
  double cutoff;
  int sets_left = 100'000;
  PairList beating;  ///< If a set may beat the cutoff, its members among the undecided.

  /// True if no pose scores above the cutoff on `set` and any of the undecided pairs.
  bool none_beats(const SetSums& set, std::span<const PairIndex> undecided);
};

}  // namespace certalign::search

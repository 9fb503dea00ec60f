#pragma once

#include <memory>

#include "engine/geometry/cloud.hpp"
#include "engine/run/report.hpp"
#include "engine/teach/angle_descent.hpp"
#include "widgets/animation/animation.hpp"
#include "widgets/animation/models.hpp"

namespace certalign::widgets {

/// A problem whose answer is known, and the things that its pairs lie on.
struct Exercise {
  ProblemEvent problem;
  Pose truth;
  std::vector<bool> is_right;  ///< For each pair.
  SharedModels models;

  /// Its pairs as a problem of one angle, about the motion's axis.
  teach::Turntable turntable() const {
    return {*problem.pairs, problem.threshold, problem.model.axis};
  }
};

/// Branch and bound over one angle. A click on an open interval splits it. Unless `by_hand`, the
/// search first runs to its end by itself.
SharedAnimation angle_animation(const Exercise& exercise, bool by_hand);

/// A ball on the landscape of a reweighting solver, over one angle. A click drops it elsewhere.
SharedAnimation descent_animation(const Exercise& exercise, teach::DescentMethod method);

inline constexpr std::size_t most_length_test_pairs = 16;

/// Rulers on two pairs, then the graph of all such tests, and then its matrix. A click on a pair
/// tests it against the last one. There must be from 4 to `most_length_test_pairs`.
SharedAnimation length_test_animation(const Exercise& exercise);

/// Two scans from above, with what each scanner saw to be empty, at the report's candidates in
/// turn. Slow. The report must have candidates, and the scans z up with their scanners at the
/// origin.
SharedAnimation sight_animation(const std::shared_ptr<const Cloud>& source,
                                const std::shared_ptr<const Cloud>& target, const Report& report);

}  // namespace certalign::widgets

#include "engine/search/translation_reach.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <vector>

namespace certalign::search {
namespace {

constexpr double work_per_direction_test = 10.0;
/// In thresholds. Farther out, the rounding of a residual nears the default tolerance.
constexpr double farthest_translation = 1e9;

/// The length of the part of a vector that a pair's residual sees.
double seen_length(const Correspondences& pairs, PairIndex pair, const Vector3& vector) {
  if (pairs.primitive(pair) == Primitive::point) {
    return vector.norm();
  }
  return pairs.primitive(pair) == Primitive::line ? vector.cross(pairs.directions[pair]).norm()
                                                  : std::abs(vector.dot(pairs.directions[pair]));
}

bool is_same_axis(const Vector3& one, const Vector3& other) {
  return one == other || one == -other;
}

/// Whether a translation along `direction` leaves the residual exactly as it is. Rounding must not
/// decide this, since far enough away any angle matters.
bool is_free_along(const Correspondences& pairs, PairIndex pair, const Vector3& direction) {
  if (pairs.primitive(pair) == Primitive::point) {
    return false;
  }
  const Vector3& own = pairs.directions[pair];
  return pairs.primitive(pair) == Primitive::line
             ? is_same_axis(own, direction)
             : (own.array() == 0.0 || direction.array() == 0.0).all();
}

/// For planes with at most two normals, a direction that lies in them all. Otherwise zero.
Vector3 direction_in_planes(const Correspondences& pairs, const PairList& planes,
                            const Vector3& towards) {
  const Vector3& first = pairs.directions[planes.front()];
  const Vector3* second = nullptr;
  for (const PairIndex plane : planes) {
    const Vector3& normal = pairs.directions[plane];
    if (is_same_axis(normal, first)) {
      continue;
    }
    if (second != nullptr && !is_same_axis(normal, *second)) {
      return Vector3::Zero();
    }
    second = &normal;
  }
  return first.cross(second != nullptr ? *second : towards.cross(first));
}

/// Whether every translation towards the square can be shortened without changing a residual of
/// `chosen`: they leave some direction free, and no direction of the square is at right angles to
/// it.
bool can_be_shortened(const Correspondences& pairs, const PairList& chosen, const Vector3& centre,
                      double half) {
  const auto leans = [&](const Vector3& free) {
    return std::abs(free.dot(centre)) > std::numbers::sqrt2 * half * free.norm() + 1e-8;
  };
  const auto serves = [&](const Vector3& free) {
    return leans(free) && std::ranges::all_of(chosen, [&](PairIndex pair) {
             return is_free_along(pairs, pair, free);
           });
  };
  const auto other = std::ranges::find_if(
      chosen, [&](PairIndex pair) { return pairs.primitive(pair) != Primitive::plane; });
  if (other != chosen.end()) {
    return pairs.primitive(*other) == Primitive::line && serves(pairs.directions[*other]);
  }
  return leans(direction_in_planes(pairs, chosen, centre)) || serves(Vector3::UnitX()) ||
         serves(Vector3::UnitY()) || serves(Vector3::UnitZ());
}

/// Counts the pairs that can be inliers at a translation k v, with k >= `distance` and v on a face
/// of the unit cube. Opposite faces count the same.
struct FarDirections {
  const Correspondences& pairs;
  const std::vector<double>& slacks;
  double distance;
  double cutoff;
  const RunControl& control;
  int squares_left = 100'000;

  bool is_excluded(const PairList& inliers, const Vector3& centre, double half) const {
    return inliers.empty() || static_cast<double>(inliers.size()) <= cutoff ||
           can_be_shortened(pairs, inliers, centre, half);
  }

  bool are_hopeless(const PairList& candidates, int face, const Vector3& centre, double half) {
    PairList kept;
    PairList at_centre;
    for (const PairIndex pair : candidates) {
      const double excess = seen_length(pairs, pair, centre) - slacks[pair] / distance;
      if (excess <= 0.0) {
        at_centre.push_back(pair);
      }
      if (excess <= std::numbers::sqrt2 * half + 1e-8) {
        kept.push_back(pair);
      }
    }
    control.spend(work_per_direction_test * static_cast<double>(candidates.size() + 10));
    if (is_excluded(kept, centre, half)) {
      return true;
    }
    if (!is_excluded(at_centre, centre, 0.0) || half < 1e-7 || --squares_left < 0 ||
        control.should_stop()) {
      return false;
    }
    return std::ranges::all_of(std::array{0, 1, 2, 3}, [&](int quarter) {
      Vector3 part = centre;
      part[(face + 1) % 3] += (quarter % 2 == 0 ? -half : half) / 2.0;
      part[(face + 2) % 3] += (quarter < 2 ? -half : half) / 2.0;
      return are_hopeless(kept, face, part, half / 2.0);
    });
  }
};

}  // namespace

TranslationReach translation_reach(const Correspondences& pairs, const MotionModel& model,
                                   double cutoff, const RunControl& control) {
  const PairList all = all_pairs(pairs.size());
  std::vector<double> slacks;  // How much of a translation a pair can see, and be an inlier.
  double extent = 0.0;
  for (const PairIndex pair : all) {
    const double own = model.scales().most * pairs.source[pair].norm() + pairs.bound(pair, 1.0);
    slacks.push_back(own + seen_length(pairs, pair, pairs.target[pair]));
    extent = std::max(extent, own + pairs.target[pair].norm());
  }
  // Unlike the extent, the slacks do not grow when a target moves along its line or plane.
  const double nearest = 1.5 * std::ranges::max(slacks);
  const double steps = std::log2(farthest_translation / nearest) / 2.0;
  for (int step = 0; step <= std::max(steps, 0.0) && !control.should_stop(); ++step) {
    FarDirections far{pairs, slacks, std::ldexp(nearest, 2 * step), cutoff, control};
    if (std::ranges::all_of(std::array{0, 1, 2}, [&](int face) {
          return far.are_hopeless(all, face, Vector3::Unit(face), 1.0);
        })) {
      return {.length = std::numbers::sqrt3 * far.distance, .is_proved = true};
    }
  }
  return {.length = std::ceil(2.0 * extent)};
}

}  // namespace certalign::search

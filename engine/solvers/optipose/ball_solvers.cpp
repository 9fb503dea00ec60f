#include "engine/solvers/optipose/ball_solvers.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <optional>
#include <vector>

#include "engine/geometry/geometry.hpp"
#include "engine/search/bounds/triples.hpp"

namespace certalign::solvers {
namespace {

/// The ends of closed intervals of angles, measured from the box's centre.
struct ArcEnds {
  std::size_t whole = 0;  ///< Those that cover the box are only counted.
  std::vector<double> starts;
  std::vector<double> stops;

  void add(double centre, double reach, double half) {
    if (reach >= std::numbers::pi || reach >= std::abs(centre) + half) {
      ++whole;
      return;
    }
    for (const double turns : {-2.0, 0.0, 2.0}) {
      const double start = centre + turns * std::numbers::pi - reach;
      const double stop = centre + turns * std::numbers::pi + reach;
      if (start <= half && stop >= -half) {
        starts.push_back(std::max(start, -half));
        stops.push_back(std::min(stop, half));
      }
    }
  }
};

/// The first angle that lies in `needed` intervals, going the way in which both lists are sorted.
template <typename Iterator, typename Before>
std::optional<double> first_crowded(Iterator entry, const Iterator& last_entry, Iterator exit,
                                    std::size_t needed, Before before) {
  for (std::size_t inside = 0; entry != last_entry; ++entry) {
    for (; before(*exit, *entry); ++exit) {
      --inside;
    }
    if (++inside >= needed) {
      return *entry;
    }
  }
  return std::nullopt;
}

void find_arcs(const Correspondences& pairs, std::span<const PairIndex> chosen, const PoseBox& box,
               ArcEnds& arcs) {
  constexpr double epsilon = std::numeric_limits<double>::epsilon();
  const double half = box.rotation_half.z();
  const double budget = std::pow(1.0 + box.translation_half.norm(), 2);
  const Matrix3 turn = rotation_from_vector(box.rotation);
  arcs.whole = 0;
  arcs.starts.clear();
  arcs.stops.clear();
  for (const PairIndex pair : chosen) {
    const Vector3 x = turn * pairs.source[pair];
    const Vector3 b = pairs.target[pair] - box.translation;
    // An inlier needs 2 x.b to reach this. The residual along the axis is part of it.
    const double squares = x.squaredNorm() + b.squaredNorm() + pairs.target[pair].squaredNorm();
    const double required =
        x.squaredNorm() + b.squaredNorm() - budget - 64.0 * epsilon * (squares + budget);
    const double along = 2.0 * x.dot(b);
    const double across = 2.0 * (x.x() * b.y() - x.y() * b.x());
    const double most = std::sqrt(along * along + across * across);
    if (required <= -most) {
      ++arcs.whole;
    } else if (required <= most) {
      arcs.add(std::atan2(across, along), std::acos(required / most) + 16.0 * epsilon, half);
    }
  }
}

}  // namespace

std::vector<TurnRange> inlier_turns(const Correspondences& pairs, std::span<const PairIndex> chosen,
                                    const PoseBox& box) {
  ArcEnds arcs;
  find_arcs(pairs, chosen, box, arcs);
  const double centre = box.rotation.z();
  std::vector<TurnRange> turns(arcs.whole,
                               {centre - box.rotation_half.z(), centre + box.rotation_half.z()});
  for (std::size_t arc = 0; arc < arcs.starts.size(); ++arc) {
    turns.push_back({centre + arcs.starts[arc], centre + arcs.stops[arc]});
  }
  return turns;
}

bool contract_turns(const Correspondences& pairs, std::span<const PairIndex> chosen,
                    std::size_t needed, PoseBox& box) {
  thread_local ArcEnds arcs;
  find_arcs(pairs, chosen, box, arcs);
  if (arcs.whole >= needed || arcs.whole + arcs.starts.size() < needed) {
    return arcs.whole >= needed;
  }
  std::ranges::sort(arcs.starts);
  std::ranges::sort(arcs.stops);
  const std::optional<double> from = first_crowded(
      arcs.starts.begin(), arcs.starts.end(), arcs.stops.begin(), needed - arcs.whole, std::less());
  const std::optional<double> to =
      first_crowded(arcs.stops.rbegin(), arcs.stops.rend(), arcs.starts.rbegin(),
                    needed - arcs.whole, std::greater());
  if (!from || !to) {
    return false;
  }
  box.rotation.z() += (*from + *to) / 2.0;
  box.rotation_half.z() = (*to - *from) / 2.0 + 16.0 * std::numeric_limits<double>::epsilon();
  return true;
}

namespace {

struct BestTurn {
  double agreement = 0.0;
  Matrix3 rotation;
};

/// The greatest trace(R m) over turns about z by at most `angle`: a sinusoid on an interval.
BestTurn best_turn_about_z(const Matrix3& m, double angle) {
  const double even = m(0, 0) + m(1, 1);
  const double odd = m(0, 1) - m(1, 0);
  const double turn = std::clamp(std::atan2(odd, even), -angle, angle);
  const double cosine = std::cos(turn);
  const double sine = std::sin(turn);
  BestTurn best{.agreement = even * cosine + odd * sine + m(2, 2)};
  best.rotation << cosine, -sine, 0.0, sine, cosine, 0.0, 0.0, 0.0, 1.0;
  return best;
}

}  // namespace

BallMinimum minimise_about_z(const WlsSums& sums, double angle, double shift) {
  if (sums.weight <= 0.0) {
    return {};
  }
  const Vector3 source_mean = search::vector_of(sums.source) / sums.weight;
  const Vector3 target_mean = search::vector_of(sums.target) / sums.weight;
  const Matrix3 centred =
      search::matrix_of(sums.products) - search::vector_of(sums.source) * target_mean.transpose();
  const double spread =
      sums.squares - sums.weight * (source_mean.squaredNorm() + target_mean.squaredNorm());

  const BestTurn free = best_turn_about_z(centred, angle);
  const Vector3 wanted = target_mean - free.rotation * source_mean;
  BallMinimum minimum{.lower_bound = spread - 2.0 * free.agreement,
                      .rotation = free.rotation,
                      .translation = wanted};
  const double excess = wanted.norm() - shift;
  if (excess <= 0.0) {
    return minimum;
  }
  // The ball adds weight * max(0, |wanted| - shift)^2. Any tangent plane lies below that, and is
  // again a sinusoid in the angle. The best of a few is kept.
  const Vector3 outward = wanted.normalized();
  minimum.translation = shift * outward;
  for (const double share : {1.0, 0.6, 0.25}) {
    const double gradient = share * excess * sums.weight;
    const BestTurn held =
        best_turn_about_z(centred + gradient * source_mean * outward.transpose(), angle);
    const double bound = spread - 2.0 * held.agreement +
                         gradient * (2.0 * (outward.dot(target_mean) - shift) - share * excess);
    if (bound <= minimum.lower_bound && share < 1.0) {
      break;
    }
    if (bound > minimum.lower_bound) {
      minimum.lower_bound = bound;
      minimum.rotation = held.rotation;
    }
  }
  return minimum;
}

SphereMaximum maximise_on_sphere(const Matrix3& symmetric, const Vector3& linear) {
  // For any level above the top eigenvalue, level + g.(level - A)^-1 g is an upper bound, and the
  // least of them is the maximum. So a root that has not converged only loosens the result.
  const PrincipalAxes eigen = principal_axes(symmetric);
  const Eigen::Array3d gradient = (eigen.axes.transpose() * linear).array();
  const Eigen::Array3d gaps = eigen.values[2] - eigen.values.array();
  const double smallest = 1e-14 * (symmetric.norm() + linear.norm()) + 1e-150;
  double above = std::max(std::abs(gradient[2]), smallest);
  Eigen::Array3d direction = gradient / (gaps + above);
  // Newton's steps on 1 / |direction| = 1, which rise to the root from below.
  for (int step = 0; step < 30 && direction.square().sum() > 1.0 + 1e-12; ++step) {
    const double squared = direction.square().sum();
    above += (std::sqrt(squared) - 1.0) * squared / (direction.square() / (gaps + above)).sum();
    direction = gradient / (gaps + above);
  }
  const double bound = eigen.values[2] + above + (gradient * direction).sum();
  // In the hard case the top eigenvector makes up the missing length.
  direction[2] = std::copysign(std::sqrt(std::max(0.0, 1.0 - direction.head<2>().square().sum())),
                               gradient[2]);
  return {.upper_bound = bound, .direction = eigen.axes * direction.matrix().normalized()};
}

BallMinimum minimise_rotation(const WlsSums& sums, double angle) {
  const Matrix3 m = search::matrix_of(sums.products);
  const Matrix3 free = nearest_rotation(m.transpose());
  const double half_sine = std::sin(angle / 2.0);
  if (free.trace() >= 3.0 - 4.0 * half_sine * half_sine || half_sine >= 1.0) {
    return {.lower_bound = sums.squares - 2.0 * (free * m).trace(), .rotation = free};
  }
  // The constraint is active, so the angle is known and only the axis is left to find.
  const SphereMaximum best = maximise_on_sphere(half_sine * half_sine * (m + m.transpose()),
                                                -0.5 * std::sin(angle) * skew_part(m));
  return {.lower_bound = sums.squares - 2.0 * (std::cos(angle) * m.trace() + best.upper_bound),
          .rotation = rotation_from_vector(angle * best.direction)};
}

}  // namespace certalign::solvers

#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "engine/geometry/correspondences.hpp"
#include "engine/geometry/geometry.hpp"
#include "engine/run/search_space.hpp"
#include "engine/solvers/optipose/wls_kernels.hpp"

namespace certalign::solvers {

struct TurnRange {
  double from = 0.0;
  double to = 0.0;
};

/// The parts of a box's turns about z in which each of the chosen pairs can be an inlier.
std::vector<TurnRange> inlier_turns(const Correspondences& pairs, std::span<const PairIndex> chosen,
                                    const PoseBox& box);

/// The paper's SO(2) contractor (Theorem 6). Shrinks a box's turns about z to the shortest interval
/// outside which fewer than `needed` of the chosen pairs can be inliers. False if nothing is left.
/// The sources must have no z.
bool contract_turns(const Correspondences& pairs, std::span<const PairIndex> chosen,
                    std::size_t needed, PoseBox& box);

/// The least of sum w |R x + t - b|^2 within a ball of rotations and one of translations.
struct BallMinimum {
  double lower_bound = 0.0;
  Matrix3 rotation = Matrix3::Identity();  ///< In its ball, and at or near the minimum.
  Vector3 translation = Vector3::Zero();
};

/// Turns about z by at most `angle`, and shifts by at most `shift`. The paper's Theorem 7, in a
/// sound form: the best translation may lie on the ball's edge.
BallMinimum minimise_about_z(const WlsSums& sums, double angle, double shift);

/// Turns about any axis by at most `angle`, with no translation: the paper's active-set solver.
BallMinimum minimise_rotation(const WlsSums& sums, double angle);

struct SphereMaximum {
  double upper_bound = 0.0;
  Vector3 direction = Vector3::UnitZ();
};

/// The greatest n.A n + 2 g.n over unit vectors n (Theorem 4), the hard case included.
SphereMaximum maximise_on_sphere(const Matrix3& symmetric, const Vector3& linear);

}  // namespace certalign::solvers

#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "engine/geometry/random.hpp"
#include "engine/run/settings/settings.hpp"
#include "engine/search/driver/cell.hpp"
#include "engine/synthetic/problem.hpp"

namespace certalign::test {

/// Qt 6.4's moc cannot parse <numbers>, so tests cannot include it.
inline constexpr double pi = 3.141592653589793;

inline constexpr std::array searched_motions{Motion::rigid, Motion::axis, Motion::rotation,
                                             Motion::translation};

/// At most a dozen pairs with noise near the threshold, so that membership is in doubt. Every
/// third seed makes twins: two poses that fit about equally well.
synthetic::Problem doubtful_problem(std::uint64_t seed, Motion motion);

/// From a third of the threshold to four times it.
synthetic::Problem with_own_bounds(synthetic::Problem problem, std::uint64_t seed);

/// Two in three targets become a line or a plane through them, given by another of its points.
Correspondences with_lines_and_planes(Correspondences pairs, std::uint64_t seed);

/// With a time limit that no test reaches.
Settings settings_for(const synthetic::Problem& problem, const std::string& solver);

/// Solves, and compares the result and every bound on the way with the exact optimum. If
/// `stop_after` is positive, Stop comes after that many bounds. Returns what is wrong, or nothing.
std::string disagreement_with_oracle(const synthetic::Problem& problem, const Settings& settings,
                                     int stop_after = 0);

/// Divides the cells that hold the pose, with the cutoff just under its score, until they are tiny.
/// Returns how the pose was lost, or nothing. The threshold is 1.
std::string loss_on_descent(const search::Brancher& brancher, const Correspondences& pairs,
                            const Pose& pose);

/// Runs the check once with each instruction set that this machine has, as the kernels' target.
void for_each_simd_target(const std::function<void()>& check);

}  // namespace certalign::test

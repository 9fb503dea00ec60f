#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "engine/geometry/motion.hpp"
#include "engine/geometry/pose.hpp"
#include "engine/surveying/survey.hpp"

namespace certalign::surveying {

/// A mark of a control point.
struct Observation {
  Vector3 seen;   ///< In the frame of its scan's group.
  Vector3 known;  ///< In the map frame.
  std::size_t point = 0;
  std::size_t mark = 0;
  double least_sigma = 0.0;  ///< Of each coordinate, however well the others agree.
};

/// One group as a whole, laid on its control points.
struct MapFit {
  Pose pose;
  std::vector<Observation> inliers;
  std::vector<Observation> blunders;
  double sigma = 0.0;  ///< Of each coordinate, from the inliers' residuals.
  /// Points that would explain the misfit as well as the one that is taken for the blunder.
  std::vector<std::size_t> other_suspects;
};

std::size_t points_among(std::span<const Observation> observations);

/// Three, or two for a levelled survey.
std::size_t fewest_control_points(const MotionModel& model);

/// False for too few points, and for points along one line.
bool fixes_a_pose(std::span<const Observation> observations, const MotionModel& model);

/// Least squares without the blunders. It starts from the half that agree best, and takes in the
/// others one by one while each lies where the rest predict (Atkinson's forward search).
/// The observations must fix a pose.
MapFit fit_to_map(std::span<const Observation> observations, const MotionModel& model);

/// What its control points say of one group.
struct GroupControl {
  std::optional<MapFit> fit;  ///< Empty if they cannot put it in the map frame.
  std::string warning;        ///< Why not, or what is odd.
};

/// A levelled survey stays so. The map's third axis points up.
MotionModel map_motion_for(const Plan& plan);

GroupControl control_of_group(const Survey& survey, std::span<const Scan> scans, const Plan& plan,
                              std::size_t group);

}  // namespace certalign::surveying

#pragma once

#include <optional>
#include <string>
#include <vector>

#include "engine/surveying/control/map_fit.hpp"
#include "engine/surveying/survey.hpp"

namespace certalign::surveying {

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

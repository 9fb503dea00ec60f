#include "engine/assess/contact.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "engine/matching/motion_equations.hpp"

namespace certalign {
namespace {

/// The least of (d' part d) / (d' whole d) over all directions d.
double least_share(const Matrix3& part, const Matrix3& whole) {
  const PrincipalAxes axes = principal_axes(whole);
  // The added points keep a direction that almost nothing faces from agreeing by luck.
  const Vector3 scales = (axes.values.array() + 2.0).rsqrt();
  const Matrix3 whitening = axes.axes * scales.asDiagonal();
  return principal_axes(whitening.transpose() * part * whitening).values[0];
}

}  // namespace

Contact measure_contact(std::span<const OrientedPoint> source, const Surface& target,
                        const Pose& pose, const MotionModel& model, const RunControl& control) {
  constexpr double reach = 3.0;
  constexpr double high = 0.4;
  constexpr double cosine = 0.85;
  double near = 0.0;
  double squared_heights = 0.0;
  Matrix3 facing = Matrix3::Zero();
  Matrix3 facing_together = Matrix3::Zero();
  std::vector<Constraint> coinciding;
  for (const Meeting& meeting : target.meet(source, pose, reach, control)) {
    if (!meeting.found || meeting.aside > 1.0) {
      continue;
    }
    const double squared_height = meeting.height * meeting.height;
    if (squared_height + meeting.aside * meeting.aside <= 1.0) {
      near += 1.0;
      squared_heights += squared_height;
    }
    const Matrix3 direction = meeting.normal * meeting.normal.transpose();
    facing += direction;
    if (std::abs(meeting.height) < high && meeting.cosine > cosine) {
      facing_together += direction;
      coinciding.push_back({meeting.point, meeting.normal});
    }
  }
  if (near == 0.0) {
    return {};
  }
  const auto count = static_cast<double>(source.size());
  return {.overlap = near / count,
          .rms = target.voxel() * std::sqrt(squared_heights / near),
          .agreement = least_share(facing_together, facing),
          .hold = MotionEquations(coinciding, model).weakest_hold() / count,
          .coinciding = static_cast<double>(coinciding.size()) / count};
}

}  // namespace certalign

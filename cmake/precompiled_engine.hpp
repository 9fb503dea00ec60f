// What most units would otherwise parse and instantiate again. Only a unity build takes it, so a
// build file by file still finds a missing include.
#include <ranges>
#include <set>

#include "engine/base/errors.hpp"
#include "engine/base/text.hpp"
#include "engine/geometry/cloud.hpp"
#include "engine/geometry/random.hpp"
#include "engine/run/report.hpp"
#include "engine/run/run_control.hpp"

namespace certalign::precompiled {

/// Never called. It uses the common expressions, so that their templates are instantiated here.
inline double common_expressions(Vector3 point, Matrix3 matrix, const Pose& pose, Report& report,
                                 Cloud& cloud, Event& event) {
  const Vector3 other = Vector3::Zero();
  const Vector3& same = other;
  const Matrix3 identity = Matrix3::Identity();
  point = matrix * same + same;
  point = matrix.transpose() * same;
  point = 2.0 * same;
  point = same * 2.0;
  point = same / 2.0;
  point = -same;
  point = same + 2.0 * same;
  point = same - 2.0 * same;
  point = same + same;
  point = (same - same).normalized();
  point = (same - same) / 2.0;
  point = matrix * (same - same);
  point = matrix.col(0);
  point = same.cross(same);
  point = same.cwiseMax(same);
  point = same.cwiseAbs();
  point = Vector3::UnitZ();
  point += same;
  point += 2.0 * same;
  point -= same;
  point *= 2.0;
  point /= 2.0;
  matrix = Matrix3::Zero();
  matrix = identity * identity;
  matrix = identity.transpose();
  matrix += same * same.transpose();
  const Eigen::Vector3f narrow = same.cast<float>();
  point = narrow.cast<double>();
  Box3 box;
  box.extend(same);
  point = box.center();
  point = box.sizes();
  const Matrix4 whole = pose.matrix();
  std::vector<double> values(1);
  values.push_back(0.0);
  std::ranges::sort(values);
  std::vector<std::string> words{"word"};
  words.push_back(words.front() + " ");
  cloud.points.push_back(point);
  cloud = Cloud(cloud);
  report = Report(report);
  event = Event(event);
  return same.dot(same) + same.dot(same - same) + same.norm() + (same - same).norm() +
         (same - same).squaredNorm() + same.maxCoeff() + whole(0, 0) + narrow.norm() +
         (same == point && same.allFinite() && same.isZero(0.0) ? 1.0 : 0.0);
}

}  // namespace certalign::precompiled

#pragma once

// Parsed once for the whole build. Sources still include what they use.

#include <Eigen/Core>
#include <Eigen/Geometry>
#include <algorithm>
#include <array>
#include <chrono>
#include <filesystem>
#include <fstream>
#include <functional>
#include <map>
#include <memory>
#include <numeric>
#include <optional>
#include <random>
#include <span>
#include <stop_token>
#include <string>
#include <variant>
#include <vector>

namespace certalign::precompiled {

/// Never called: it makes the compiler instantiate Eigen's commonest expressions here, once.
inline double common_expressions(const Eigen::Vector3d& a, const Eigen::Matrix3d& m, double s) {
  Eigen::Vector3d b = Eigen::Vector3d::Zero();
  Eigen::Matrix3d n = Eigen::Matrix3d::Identity();
  b = s * (m * a) + Eigen::Vector3d::UnitZ();
  b = m * a + b;
  b += s * a;
  b -= a;
  b = (a - b) / s;
  n = m * n.transpose();
  n += a * b.transpose();
  Eigen::AlignedBox3d box;
  box.extend(b);
  return b.dot(a) + (a - b).norm() + (a - b).squaredNorm() + a.cross(b).squaredNorm() + n.trace() +
         a.stableNormalized().x() + a.normalized().x() + box.sizes().maxCoeff() +
         (a.allFinite() ? 1.0 : 0.0);
}

}  // namespace certalign::precompiled

#include "tests/support/oracle.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>

namespace certalign::test {
namespace {

/// The largest sum of q . (R p), given m = sum of p q^T.
double best_agreement(const Matrix3& m, const MotionModel& model) {
  const Vector3 twist(m(1, 2) - m(2, 1), m(2, 0) - m(0, 2), m(0, 1) - m(1, 0));
  if (model.motion == Motion::translation) {
    return m.trace();
  }
  if (model.motion == Motion::axis) {
    const double along = model.axis.dot(m * model.axis);
    return along + std::hypot(m.trace() - along, twist.dot(model.axis));
  }
  Matrix4 horn;
  horn << m.trace(), twist.transpose(), twist, m + m.transpose() - m.trace() * Matrix3::Identity();
  return Eigen::SelfAdjointEigenSolver<Matrix4>(horn, Eigen::EigenvaluesOnly).eigenvalues()[3];
}

}  // namespace

double least_squares_cost(const Correspondences& pairs, const PairList& chosen,
                          const MotionModel& model) {
  Vector3 source_mean = Vector3::Zero();
  Vector3 target_mean = Vector3::Zero();
  for (const PairIndex pair : model.translates() ? chosen : PairList()) {
    source_mean += pairs.source[pair] / static_cast<double>(chosen.size());
    target_mean += pairs.target[pair] / static_cast<double>(chosen.size());
  }
  Matrix3 products = Matrix3::Zero();
  double source_spread = 0.0;
  double target_spread = 0.0;
  for (const PairIndex pair : chosen) {
    const Vector3 from = pairs.source[pair] - source_mean;
    const Vector3 to = pairs.target[pair] - target_mean;
    products += from * to.transpose();
    source_spread += from.squaredNorm();
    target_spread += to.squaredNorm();
  }
  const double agreement = best_agreement(products, model);
  if (model.motion == Motion::similarity && source_spread > 0.0) {
    return target_spread - agreement * agreement / source_spread;
  }
  return source_spread + target_spread - 2.0 * agreement;
}

double exact_tls_cost(const Correspondences& pairs, double threshold, const MotionModel& model) {
  const double outlier_cost = threshold * threshold;
  double best = outlier_cost * static_cast<double>(pairs.size());
  for (std::uint32_t mask = 1; mask < (1U << pairs.size()); ++mask) {
    PairList chosen;
    for (PairIndex pair = 0; pair < pairs.size(); ++pair) {
      if (((mask >> pair) & 1U) != 0) {
        chosen.push_back(pair);
      }
    }
    const double left_out = outlier_cost * static_cast<double>(pairs.size() - chosen.size());
    if (left_out < best) {
      best = std::min(best, left_out + least_squares_cost(pairs, chosen, model));
    }
  }
  return best;
}

}  // namespace certalign::test

#include "engine/solvers/iron/sos_fit.hpp"

#include <algorithm>
#include <limits>

#include "engine/geometry/geometry.hpp"
#include "engine/solvers/robust/pair_sums.hpp"

namespace certalign::solvers {
namespace {

Matrix4 cost_of_sums(const PairSums& sums, double scale) {
  const Matrix3& m = sums.target_source;
  const Vector3 skew = skew_part(m);
  Matrix4 agreement;
  agreement << m.trace(), skew.transpose(), skew,
      m + m.transpose() - m.trace() * Matrix3::Identity();
  const double spread = scale * scale * sums.source_source.trace() + sums.target_spread;
  return spread * Matrix4::Identity() - 2.0 * scale * agreement;
}

}  // namespace

Matrix4 quaternion_cost(const Correspondences& pairs, std::span<const double> weights,
                        double scale) {
  return cost_of_sums(weighted_sums(pairs, weights, true), scale);
}

SosFit sos_fit(const Correspondences& pairs, std::span<const double> weights, double scale) {
  const PairSums sums = weighted_sums(pairs, weights, true);
  const Matrix4 cost = cost_of_sums(sums, scale);
  SymmetricEigen eigen = symmetric_eigen(cost);
  const auto best = eigen.vectors.col(0);

  SosFit fit;
  fit.pose = {.rotation = Eigen::Quaterniond(best[0], best[1], best[2], best[3]).toRotationMatrix(),
              .scale = scale};
  fit.pose.translation = sums.target_mean - fit.pose(sums.source_mean);
  const auto terms = std::ranges::count_if(weights, [](double weight) { return weight > 0.0; });
  const double rounding =
      static_cast<double>(terms + 16) * std::numeric_limits<double>::epsilon() * cost.trace();
  fit.bound = std::max(0.0, eigen.safe_least() - rounding);
  eigen.values.array() -= double{eigen.values[0]};
  fit.spectrum = relative_spectrum(eigen);
  return fit;
}

}  // namespace certalign::solvers

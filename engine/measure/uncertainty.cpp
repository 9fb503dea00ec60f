#include "engine/measure/uncertainty.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <vector>

#include "engine/geometry/fitting/motion_equations.hpp"
#include "engine/geometry/geometry.hpp"
#include "engine/geometry/random.hpp"

namespace certalign::measure {

namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr int region_halvings = 5;
/// A variance that is estimated from 32 regions is uncertain itself.
constexpr double few_regions_allowance = 1.25;

/// Small motions about a centre, as seven numbers: a turn, a shift and a growth.
struct Twists {
  Vector3 centre;

  Eigen::Matrix<double, 3, 7> effect_at(const Vector3& point) const {
    const Vector3 arm = point - centre;
    Eigen::Matrix<double, 3, 7> effect;
    for (int axis = 0; axis < 3; ++axis) {
      effect.col(axis) = Vector3::Unit(axis).cross(arm);
      effect.col(3 + axis) = Vector3::Unit(axis);
    }
    effect.col(6) = arm;
    return effect;
  }

  /// The form that gives the mean square of how far a motion moves these points.
  MatrixXd mean_effect(std::span<const Vector3> points) const {
    MatrixXd effects = MatrixXd::Zero(7, 7);
    for (const Vector3& point : points) {
      effects +=
          effect_at(point).transpose() * effect_at(point) / static_cast<double>(points.size());
    }
    return effects;
  }

  /// The motions that a model allows, as columns.
  MatrixXd allowed(const MotionModel& model) const {
    MatrixXd all = MatrixXd::Identity(7, 7);
    all.topLeftCorner(3, 3) = basis_about(model.axis);
    for (int axis = 0; axis < 3 && !model.translates(); ++axis) {
      all.block(3, axis, 3, 1) = Vector3(all.block(0, axis, 3, 1)).cross(centre);
    }
    const int first =
        model.motion == Motion::axis ? 2 : (model.motion == Motion::translation ? 3 : 0);
    return all.middleCols(first, degrees_of_freedom(model.motion));
  }
};

/// Empty unless every eigenvalue is well above zero.
std::optional<MatrixXd> power_of(const MatrixXd& symmetric, double exponent) {
  const SymmetricEigen eigen = symmetric_eigen(symmetric);
  if (!(eigen.values[0] > 1e-13 * eigen.values[eigen.values.size() - 1])) {
    return std::nullopt;
  }
  return eigen.vectors * eigen.values.array().pow(exponent).matrix().asDiagonal() *
         eigen.vectors.transpose();
}

/// Halves the readings across their longest extent, again and again.
void split_into_regions(std::span<DistanceSample> readings, int halvings,
                        std::vector<std::span<DistanceSample>>& regions) {
  if (halvings == 0 || readings.size() < 6) {
    regions.push_back(readings);
    return;
  }
  Box3 box;
  for (const DistanceSample& reading : readings) {
    box.extend(reading.point);
  }
  int axis = 0;
  box.sizes().maxCoeff(&axis);
  std::ranges::stable_sort(readings, {},
                           [axis](const DistanceSample& reading) { return reading.point[axis]; });
  split_into_regions(readings.first(readings.size() / 2), halvings - 1, regions);
  split_into_regions(readings.subspan(readings.size() / 2), halvings - 1, regions);
}

/// The equations of the step that would best fit some readings.
struct StepSums {
  MatrixXd hold;
  VectorXd gradient;

  std::optional<VectorXd> step() const {
    const std::optional<MatrixXd> inverse = power_of(hold, -1.0);
    return inverse ? std::optional<VectorXd>(-*inverse * gradient) : std::nullopt;
  }
};

/// `width` is that of the Cauchy loss.
StepSums sums_over(std::span<const DistanceSample> readings, const Twists& twists,
                   const MatrixXd& basis, double width) {
  Eigen::Matrix<double, 7, 7> hold = Eigen::Matrix<double, 7, 7>::Zero();
  Eigen::Vector<double, 7> gradient = Eigen::Vector<double, 7>::Zero();
  for (const auto& [point, normal, own_normal, from_nearest, smoothed] : readings) {
    const double deviation = smoothed.value_or(from_nearest);
    const double weight = 1.0 / (1.0 + std::pow(deviation / width, 2));
    const Eigen::Matrix<double, 7, 3> effect = twists.effect_at(point).transpose();
    // Noise tilts each scan's normals on its own, so in their product it cannot feign a hold.
    hold += weight * weight * (effect * own_normal) * (effect * normal).transpose();
    gradient += weight * deviation * 0.5 * effect * (own_normal + normal);
  }
  return {basis.transpose() * 0.5 * (hold + hold.transpose()) * basis,
          basis.transpose() * gradient};
}

/// The length that 95% of normal draws with this covariance stay below.
double likely_length(const MatrixXd& covariance) {
  const VectorXd variances = symmetric_eigen(covariance).values.cwiseMax(0.0);
  Random random(1);
  std::vector<double> squares(2000);
  for (double& square : squares) {
    for (const double variance : variances) {
      square += variance * std::pow(random.normal(), 2);
    }
  }
  return std::sqrt(quantile(squares, 0.95));
}

/// `covariance` is in a `basis` where a motion's length is how far it moves the points, RMS.
Uncertainty error_bar(const MatrixXd& covariance, const MatrixXd& basis, const Vector3& centre) {
  const MatrixXd twisted = basis * covariance * basis.transpose();
  const VectorXd weakest = basis * symmetric_eigen(covariance).vectors.rightCols(1);
  Uncertainty uncertainty{
      .distance = likely_length(covariance),
      .rotation_degrees = to_degrees(likely_length(twisted.topLeftCorner(3, 3))),
      .centre = centre,
      .weakest_turn = weakest.head(3),
      .weakest_shift = weakest.segment(3, 3)};
  for (int entry = 0; entry < 36; ++entry) {
    uncertainty.covariance.at(entry / 6).at(entry % 6) = twisted(entry / 6, entry % 6);
  }
  return uncertainty;
}

}  // namespace

std::optional<Uncertainty> uncertainty_of(std::span<const DistanceSample> readings,
                                          std::span<const Vector3> moved_source,
                                          const MotionModel& model) {
  constexpr std::size_t fewest_readings = 24;
  if (readings.size() < fewest_readings) {
    return std::nullopt;
  }
  const Twists twists{centroid(moved_source)};
  const MatrixXd effects = twists.mean_effect(moved_source);
  // In this basis a motion's length is how far it moves the source, RMS.
  MatrixXd basis = twists.allowed(model);
  basis *= (basis.transpose() * effects * basis)
               .diagonal()
               .cwiseSqrt()
               .cwiseMax(1e-300)
               .cwiseInverse()
               .asDiagonal();
  const std::optional<MatrixXd> whitening = power_of(basis.transpose() * effects * basis, -0.5);
  if (!whitening) {
    return std::nullopt;
  }
  basis *= *whitening;

  std::vector<double> sizes;
  for (const DistanceSample& reading : readings) {
    sizes.push_back(std::abs(reading.smoothed_deviation.value_or(reading.deviation)));
  }
  const double width = std::max(4.0 * quantile(sizes, 0.5), 1e-100);
  std::vector<DistanceSample> sorted(readings.begin(), readings.end());
  std::vector<std::span<DistanceSample>> regions;
  split_into_regions(sorted, region_halvings, regions);
  const StepSums all = sums_over(readings, twists, basis, width);
  const std::optional<VectorXd> step = all.step();
  if (!step) {
    return std::nullopt;
  }
  // The readings are a second opinion on the pose, so the step that they ask for counts too.
  MatrixXd covariance = *step * step->transpose();
  for (const std::span<DistanceSample> region : regions) {
    const StepSums own = sums_over(region, twists, basis, width);
    const std::optional<VectorXd> without =
        StepSums{all.hold - own.hold, all.gradient - own.gradient}.step();
    if (!without) {
      return std::nullopt;
    }
    covariance += few_regions_allowance * (*without - *step) * (*without - *step).transpose();
  }

  return error_bar(covariance, basis, twists.centre);
}

Uncertainty uncertainty_from(const Eigen::Matrix<double, 6, 6>& covariance, const Vector3& centre,
                             std::span<const Vector3> points) {
  const Eigen::LLT<MatrixXd> effects(Twists{centre}.mean_effect(points).topLeftCorner(6, 6));
  const MatrixXd lengths = effects.matrixU();
  return error_bar(lengths * covariance * lengths.transpose(),
                   effects.matrixU().solve(MatrixXd::Identity(6, 6)), centre);
}

}  // namespace certalign::measure

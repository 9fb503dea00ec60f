#include "engine/solvers/dual/rotation_form.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <string>

#include "engine/base/errors.hpp"
#include "engine/solvers/robust/pair_sums.hpp"

namespace certalign::solvers {
namespace {

/// Over a lifted rotation, then a translation.
using PoseForm = Eigen::Matrix<double, 13, 13>;

/// Sums run in batches, which keeps their rounding from growing with the number of pairs.
constexpr std::size_t form_batch = 128;

/// Adds the squared distance of one pair along one unit normal.
void add_plane_term(PoseForm& form, const Vector3& from, const Vector3& to, const Vector3& normal,
                    double weight) {
  Eigen::Matrix<double, 13, 1> row;
  for (int axis = 0; axis < 3; ++axis) {
    row.segment<3>(3 * axis) = from[axis] * normal;
  }
  row[9] = -normal.dot(to);
  row.tail<3>() = normal;
  for (int column = 0; column < 13; ++column) {
    form.col(column) += (weight * row[column]) * row;
  }
}

/// A point is three planes and a line is two: the columns that are not zero are their normals.
Matrix3 plane_normals_of(const Correspondences& pairs, std::size_t pair) {
  if (pairs.primitive(pair) == Primitive::point) {
    return Matrix3::Identity();
  }
  if (!(std::abs(pairs.directions[pair].squaredNorm() - 1.0) < 1e-9)) {
    throw UsageError("The direction of correspondence " + std::to_string(pair) +
                     " is not of unit length.");
  }
  Matrix3 normals = pairs.directions[pair].norm() * basis_about(pairs.directions[pair]);
  if (pairs.primitive(pair) == Primitive::line) {
    normals.col(2).setZero();
  } else {
    normals.leftCols<2>().setZero();
  }
  return normals;
}

PoseForm centred_pose_form(const Correspondences& pairs, std::span<const double> weights,
                           const PairSums& sums) {
  PoseForm form = PoseForm::Zero();
  for (std::size_t first = 0; first < pairs.size(); first += form_batch) {
    PoseForm batch = PoseForm::Zero();
    for (std::size_t pair = first; pair < std::min(first + form_batch, pairs.size()); ++pair) {
      const Matrix3 normals = plane_normals_of(pairs, pair);
      for (int plane = 0; plane < 3 && weights[pair] > 0.0; ++plane) {
        add_plane_term(batch, pairs.source[pair] - sums.source_mean,
                       pairs.target[pair] - sums.target_mean, normals.col(plane), weights[pair]);
      }
    }
    form += batch;
  }
  return form;
}

Matrix3 turned_about(int axis, const Matrix3& matrix) {
  return -matrix.colwise().cross(Vector3(Vector3::Unit(axis)));
}

/// Newton's step, with the curvature taken as positive so that it always leads down.
Vector3 descent_step(const LiftedMatrix& cost, const Matrix3& rotation) {
  const LiftedRotation slope = cost.lazyProduct(lifted(rotation));
  const Eigen::Map<const Matrix3> slope_by_entry(slope.data());
  Vector3 gradient;
  Matrix3 hessian;
  for (int first = 0; first < 3; ++first) {
    const Matrix3 turned = turned_about(first, rotation);
    LiftedRotation tangent = lifted(turned);
    tangent[9] = 0.0;
    const LiftedRotation bent = cost.lazyProduct(tangent);
    gradient[first] = slope.dot(tangent);
    for (int second = 0; second < 3; ++second) {
      hessian(first, second) =
          bent.head<9>().dot(lifted(turned_about(second, rotation)).head<9>()) +
          slope_by_entry.cwiseProduct(turned_about(second, turned)).sum();
    }
  }
  const PrincipalAxes curvature = principal_axes(0.5 * (hessian + hessian.transpose()));
  const double least = 1e-12 * curvature.values.cwiseAbs().maxCoeff() + 1e-300;
  Vector3 step = Vector3::Zero();
  for (int axis = 0; axis < 3; ++axis) {
    const Vector3 direction = curvature.axes.col(axis);
    const double length =
        direction.dot(gradient) / std::max(std::abs(curvature.values[axis]), least);
    step -= std::clamp(length, -0.5, 0.5) * direction;
  }
  return step;
}

}  // namespace

LiftedRotation lifted(const Matrix3& rotation) {
  LiftedRotation entries = LiftedRotation::Ones();
  std::copy_n(rotation.data(), 9, entries.data());
  return entries;
}

double RotationForm::cost_at(const Matrix3& rotation) const {
  const LiftedRotation entries = lifted(rotation);
  return entries.dot(cost.lazyProduct(entries));
}

Pose RotationForm::pose_at(const Matrix3& rotation) const {
  return {.rotation = rotation, .translation = translation.lazyProduct(lifted(rotation))};
}

Matrix3 RotationForm::descend_from(Matrix3 rotation) const {
  // Near the minimum the cost is flat to within rounding, while the steps still gain digits.
  const double noise = 64.0 * std::numeric_limits<double>::epsilon() * magnitude;
  for (int iteration = 0; iteration < 50; ++iteration) {
    Vector3 step = descent_step(cost, rotation);
    const double before = cost_at(rotation);
    while (step.norm() > 1e-14 && cost_at(rotation_from_vector(step) * rotation) > before + noise) {
      step /= 2.0;
    }
    rotation = rotation_from_vector(step) * rotation;
    if (!(step.norm() > 1e-12)) {
      break;
    }
  }
  return rotation;
}

RotationForm rotation_form(const Correspondences& pairs, std::span<const double> weights) {
  constexpr double weakest_direction = 1e-9;
  const PairSums sums = weighted_sums(pairs, weights, true);
  const PoseForm whole = centred_pose_form(pairs, weights, sums);
  const PrincipalAxes stiffness = principal_axes(whole.bottomRightCorner<3, 3>());

  RotationForm form;
  form.fixes_translation = stiffness.values[0] > weakest_direction * stiffness.values[2];
  form.translation =
      -truncated_inverse(stiffness, weakest_direction).lazyProduct(whole.bottomLeftCorner<3, 10>());

  // Substituting the translation, unlike the Schur complement, errs only by its error squared.
  Eigen::Matrix<double, 13, 10> substitute;
  substitute.topRows<10>().setIdentity();
  substitute.bottomRows<3>() = form.translation;
  const Eigen::Matrix<double, 13, 10> half = whole.lazyProduct(substitute);
  const LiftedMatrix product = substitute.transpose().lazyProduct(half);
  form.cost = 0.5 * (product + product.transpose());

  // A lifted rotation has length 2. Each entry of a sum of squares errs by a few roundings of the
  // geometric mean of its two diagonal entries.
  form.magnitude = 3.0 * sums.source_source.trace() + sums.target_spread;
  const double reach =
      std::sqrt(form.magnitude) + std::sqrt(3.0 * sums.weight) * form.translation.norm();
  const std::size_t additions = 3 * std::min(pairs.size(), form_batch) + pairs.size() / form_batch;
  form.rounding = static_cast<double>(additions + 64) * std::numeric_limits<double>::epsilon() *
                  4.0 * reach * reach;

  for (int axis = 0; axis < 3; ++axis) {
    form.translation.middleCols<3>(3 * axis).diagonal().array() -= sums.source_mean[axis];
  }
  form.translation.col(9) += sums.target_mean;
  return form;
}

namespace {

constexpr int lifted_one = 9;

int lifted_entry(int row, int column) { return 3 * column + row; }

void add_lifted_product(LiftedMatrix& matrix, int first, int second, double factor) {
  matrix(first, second) += factor / 2.0;
  matrix(second, first) += factor / 2.0;
}

void append_orthonormality(std::vector<LiftedMatrix>& constraints, bool of_rows) {
  const auto entry = [of_rows](int line, int along) {
    return of_rows ? lifted_entry(line, along) : lifted_entry(along, line);
  };
  for (int first = 0; first < 3; ++first) {
    for (int second = first; second < 3; ++second) {
      LiftedMatrix& matrix = constraints.emplace_back(LiftedMatrix::Zero());
      for (int along = 0; along < 3; ++along) {
        add_lifted_product(matrix, entry(first, along), entry(second, along), 1.0);
      }
      matrix(lifted_one, lifted_one) = first == second ? -1.0 : 0.0;
    }
  }
}

/// Each column is the cross product of the next two.
void append_handedness(std::vector<LiftedMatrix>& constraints) {
  for (int column = 0; column < 3; ++column) {
    for (int row = 0; row < 3; ++row) {
      const auto entry = [&](int down, int across) {
        return lifted_entry((row + down) % 3, (column + across) % 3);
      };
      LiftedMatrix& matrix = constraints.emplace_back(LiftedMatrix::Zero());
      add_lifted_product(matrix, entry(1, 1), entry(2, 2), 1.0);
      add_lifted_product(matrix, entry(2, 1), entry(1, 2), -1.0);
      add_lifted_product(matrix, entry(0, 0), lifted_one, -1.0);
    }
  }
}

}  // namespace

std::vector<LiftedMatrix> rotation_constraints(ConstraintSet set) {
  std::vector<LiftedMatrix> constraints;
  append_orthonormality(constraints, false);
  if (set == ConstraintSet::all || set == ConstraintSet::columns_rows) {
    append_orthonormality(constraints, true);
  }
  if (set == ConstraintSet::all || set == ConstraintSet::columns_handedness) {
    append_handedness(constraints);
  }
  return constraints;
}

}  // namespace certalign::solvers

#include "engine/solvers/teaser/cloning.hpp"

#include <algorithm>
#include <limits>

#include "engine/geometry/fitting/fit.hpp"
#include "engine/geometry/geometry.hpp"
#include "engine/solvers/sdp/sdp.hpp"

namespace certalign::solvers {
namespace {

/// Block 0 is Z = X^T X for X = [I, R, R_1 .. R_K], where the clone R_k is R for an inlier and -R
/// for an outlier. R is clone 0. The variables are the entries of every clone, then for every two
/// clones the sign s with R_j^T R_k = s I.
class CloningProgram {
 public:
  explicit CloningProgram(const Correspondences& vectors) {
    const int clones = static_cast<int>(vectors.size()) + 1;
    add_identity_block(3 * (clones + 1));
    program.terms.resize(9 * static_cast<std::size_t>(clones));
    program.costs.resize(program.terms.size());
    for (int clone = 0; clone < clones; ++clone) {
      place_clone(clone, 0, 3 * (clone + 1), 1.0);
    }
    for (int second = 1; second < clones; ++second) {
      for (int first = 0; first < second; ++first) {
        relate_clones(first, second);
        if (first == 0) {
          add_cost(second, vectors.source[second - 1], vectors.target[second - 1]);
        }
      }
    }
  }

  Sdp program;
  double constant_cost = 0.0;

 private:
  int add_identity_block(int size) {
    const int block = static_cast<int>(program.block_sizes.size());
    program.block_sizes.push_back(size);
    for (int row = 0; row < size; ++row) {
      program.constant.push_back({block, row, row, 1.0});
    }
    return block;
  }

  /// Into the first three rows of a block.
  void place_clone(int clone, int block, int column, double factor) {
    for (int entry = 0; entry < 9; ++entry) {
      program.terms[9 * clone + entry].push_back({block, entry / 3, column + entry % 3, factor});
    }
  }

  /// Adds their sign, and |R_j +- R_k| <= 1 +- s in the spectral norm as two 6x6 blocks.
  void relate_clones(int first, int second) {
    SdpMatrix sign;
    for (int axis = 0; axis < 3; ++axis) {
      sign.push_back({0, 3 * (first + 1) + axis, 3 * (second + 1) + axis, 1.0});
    }
    for (const double side : {1.0, -1.0}) {
      const int block = add_identity_block(6);
      place_clone(first, block, 3, 1.0);
      place_clone(second, block, 3, side);
      for (int row = 0; row < 6; ++row) {
        sign.push_back({block, row, row, side});
      }
    }
    program.terms.push_back(sign);
    program.costs.push_back(0.0);
  }

  /// (1 + s) / 2 (|a|^2 + |b|^2) - b^T (R + R_k) a + (1 - s) / 2, s being the newest variable.
  void add_cost(int clone, const Vector3& from, const Vector3& to) {
    const double lengths = from.squaredNorm() + to.squaredNorm();
    constant_cost += (lengths + 1.0) / 2.0;
    program.costs.back() = (lengths - 1.0) / 2.0;
    for (int entry = 0; entry < 9; ++entry) {
      program.costs[entry] -= to[entry / 3] * from[entry % 3];
      program.costs[9 * clone + entry] -= to[entry / 3] * from[entry % 3];
    }
  }
};

}  // namespace

std::optional<CloningResult> relax_by_cloning(const Correspondences& vectors,
                                              const RunControl& control) {
  const CloningProgram cloning(vectors);
  const std::optional<SdpSolution> solution = solve_sdp(cloning.program, control);
  if (!solution) {
    return std::nullopt;
  }
  const Eigen::MatrixXd lifted_matrix = cloning.program.block_at(0, solution->y);
  const Matrix3 relaxed = lifted_matrix.block<3, 3>(0, 3);
  const Pose projected{.rotation = nearest_rotation(relaxed)};
  const double rounding = 1024.0 * std::numeric_limits<double>::epsilon() * cloning.constant_cost;
  const double bound = cloning.constant_cost - rounding +
                       verified_lower_bound(cloning.program, solution->multipliers);

  CloningResult result{
      .rotation = refit(vectors, projected, 1.0, {.motion = Motion::rotation}).pose.rotation,
      .bound = std::max(bound, 0.0),
      .prefers_reflection = relaxed.determinant() < -0.5,
      .spectrum = relative_spectrum(symmetric_eigen(lifted_matrix))};
  for (const double share : result.spectrum) {
    result.stable_rank += share * share;
  }
  return result;
}

}  // namespace certalign::solvers

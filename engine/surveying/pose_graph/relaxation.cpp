#include "engine/surveying/pose_graph/relaxation.hpp"

#include <Eigen/SparseCholesky>
#include <algorithm>
#include <cmath>
#include <limits>

#include "engine/base/text.hpp"

namespace certalign::surveying {
namespace {

/// A site's lever arms are thousands of times its residuals, and doubles would round the gap away.
using Wide = long double;
using WideEntries = std::vector<Eigen::Triplet<Wide>>;

/// A cost as tr(X M X'). X has `rank` rows: first square blocks that must be orthogonal, and then a
/// free column for each scan's shift.
class Form {
 public:
  using Term = std::vector<std::pair<int, Wide>>;

  Form(int rank, int blocks, int scans)
      : rank_(rank), turns_(rank * blocks), unknowns_(static_cast<std::size_t>(turns_ + scans)) {}

  int shift_column(std::size_t scan) const { return turns_ + static_cast<int>(scan); }
  /// A column of X at the poses that are to be proved.
  std::array<Wide, 3>& column(int place) { return unknowns_[place]; }
  /// Adds the squared length of X times this vector, over `count`.
  void add(const Term& term, Wide count) {
    for (const auto& [row, left] : term) {
      for (const auto& [place, right] : term) {
        entries_.emplace_back(row, place, left * right / count);
      }
    }
  }

  /// If M - L + s I is positive definite, with L block diagonal and both L and I on the blocks
  /// alone, then no X costs less than tr L - s tr I. `first_gap` is the least s tr I to try.
  Wide lower_bound(Wide first_gap, const RunControl& control) const {
    const auto size = static_cast<int>(unknowns_.size());
    Eigen::SparseMatrix<Wide> matrix(size, size);
    matrix.setFromTriplets(entries_.begin(), entries_.end());
    // More than the rounding in the sums and in Cholesky's method, relative to the diagonal.
    const Wide rounding =
        4.0L * (size + 100.0L) * (size + 100.0L) * std::numeric_limits<Wide>::epsilon();
    // Moving all scans together costs nothing, so the last may be taken not to shift.
    WideEntries dual;
    for (int outer = 0; outer + 1 < size; ++outer) {
      for (Eigen::SparseMatrix<Wide>::InnerIterator entry(matrix, outer); entry; ++entry) {
        if (entry.row() + 1 < size) {
          dual.emplace_back(entry.index(), outer,
                            entry.value() * (entry.row() == outer ? 1.0L - rounding : 1.0L));
        }
      }
    }
    Wide trace = 0.0L;
    for (const Eigen::Triplet<Wide>& entry : multipliers(matrix)) {
      dual.emplace_back(entry.row(), entry.col(), -entry.value());
      trace += entry.row() == entry.col() ? entry.value() : 0.0L;
    }
    for (Wide gap = first_gap; gap < trace; gap *= 4.0L) {
      control.throw_if_cancelled();
      if (is_positive(dual, size - 1, gap / turns_ * (1.0L - rounding))) {
        return trace - gap;
      }
    }
    return 0.0L;
  }

 private:
  /// The symmetric part of the diagonal blocks of M X' X.
  WideEntries multipliers(const Eigen::SparseMatrix<Wide>& matrix) const {
    WideEntries blocks;
    for (int turn = 0; turn < turns_; ++turn) {
      std::array<Wide, 3> gradient{};
      for (Eigen::SparseMatrix<Wide>::InnerIterator entry(matrix, turn); entry; ++entry) {
        for (int row = 0; row < rank_; ++row) {
          gradient.at(row) += entry.value() * unknowns_[entry.index()].at(row);
        }
      }
      for (int other = turn - turn % rank_; other < turn - turn % rank_ + rank_; ++other) {
        Wide half = 0.0L;
        for (int row = 0; row < rank_; ++row) {
          half += 0.5L * gradient.at(row) * unknowns_[other].at(row);
        }
        blocks.emplace_back(turn, other, half);
        blocks.emplace_back(other, turn, half);
      }
    }
    return blocks;
  }

  bool is_positive(WideEntries entries, int size, Wide shift) const {
    for (int turn = 0; turn < turns_; ++turn) {
      entries.emplace_back(turn, turn, shift);
    }
    Eigen::SparseMatrix<Wide> matrix(size, size);
    matrix.setFromTriplets(entries.begin(), entries.end());
    return Eigen::SimplicialLLT<Eigen::SparseMatrix<Wide>>(matrix).info() == Eigen::Success;
  }

  int rank_;
  int turns_;
  std::vector<std::array<Wide, 3>> unknowns_;
  WideEntries entries_;
};

/// The part of the cost along `rank` directions from the `first`, where the last direction is the
/// model's axis. Along an axis alone no scan turns, so all share one block, which is 1.
/// Lengths are in voxels, about each scan's centre.
Form form_of(const PoseGraph& pose_graph, std::span<const Pose> poses, int first, int rank) {
  const auto scans = static_cast<int>(poses.size());
  const Matrix3 to_basis = basis_about(pose_graph.model.axis).transpose();
  const auto block_of = [rank](std::size_t scan) {
    return rank == 1 ? 0 : rank * static_cast<int>(scan);
  };
  Form form(rank, rank == 1 ? 1 : scans, scans);
  const std::vector<Vector3> centres = pose_graph.centres_under(poses);
  for (std::size_t scan = 0; scan < poses.size(); ++scan) {
    const Matrix3 rotation = to_basis * poses[scan].rotation * to_basis.transpose();
    const Vector3 shift = to_basis * (centres[scan] - centres.back()) / pose_graph.voxel;
    for (int row = 0; row < rank; ++row) {
      form.column(form.shift_column(scan)).at(row) = shift[first + row];
      for (int column = 0; column < rank; ++column) {
        form.column(block_of(scan) + column).at(row) = rotation(first + row, first + column);
      }
    }
  }
  for (const Edge& edge : pose_graph.edges) {
    for (const Vector3& tie : edge.ties) {
      const Vector3 from = to_basis * (tie - pose_graph.centres[edge.source]) / pose_graph.voxel;
      const Vector3 to =
          to_basis * (edge.pose(tie) - pose_graph.centres[edge.target]) / pose_graph.voxel;
      Form::Term term{{form.shift_column(edge.source), 1.0L},
                      {form.shift_column(edge.target), -1.0L}};
      if (rank == 1) {
        term.emplace_back(0, static_cast<Wide>(from[first]) - to[first]);
      }
      for (int axis = 0; axis < rank && rank > 1; ++axis) {
        term.emplace_back(block_of(edge.source) + axis, from[axis]);
        term.emplace_back(block_of(edge.target) + axis, -to[axis]);
      }
      form.add(term, static_cast<Wide>(edge.ties.size()));
    }
  }
  return form;
}

/// Each scan's coordinates begin at its centre.
PoseGraph centred(PoseGraph pose_graph) {
  for (Edge& edge : pose_graph.edges) {
    edge.pose.translation =
        edge.pose(pose_graph.centres[edge.source]) - pose_graph.centres[edge.target];
    for (Vector3& tie : edge.ties) {
      tie -= pose_graph.centres[edge.source];
    }
  }
  std::ranges::fill(pose_graph.centres, Vector3::Zero());
  return pose_graph;
}

/// The multipliers need the poses stationary to more digits than survey coordinates leave them.
std::vector<Pose> polished(const PoseGraph& pose_graph, std::span<const Pose> poses,
                           const RunControl& control) {
  const std::vector<Vector3> centres = pose_graph.centres_under(poses);
  std::vector<Pose> local(poses.begin(), poses.end());
  for (std::size_t scan = 0; scan < poses.size(); ++scan) {
    local[scan].translation = centres[scan] - centres[pose_graph.anchor];
  }
  return least_squares_poses(centred(pose_graph), std::move(local), control);
}

}  // namespace

PoseGraphProof prove(const PoseGraph& pose_graph, std::span<const Pose> poses,
                     const RunControl& control) {
  const double squared_voxel = pose_graph.voxel * pose_graph.voxel;
  const double cost = pose_graph.cost_of(poses) / squared_voxel;
  // A ten-thousandth of the cost, and a thousandth of a voxel on each link.
  const double allowed = 1e-4 * cost + 1e-6 * static_cast<double>(pose_graph.edges.size());
  const PoseGraph local = centred(pose_graph);
  const std::vector<Pose> stationary = polished(pose_graph, poses, control);
  const auto bound_of = [&](int first, int rank) {
    return static_cast<double>(
        form_of(local, stationary, first, rank).lower_bound(allowed / 50.0, control));
  };
  const double bound =
      pose_graph.model.motion == Motion::axis ? bound_of(0, 2) + bound_of(2, 1) : bound_of(0, 3);
  return {std::isfinite(cost) && cost - bound <= allowed ? Status::optimal : Status::unproven,
          {.claim = "the sum over the " + counted(pose_graph.edges.size(), "link") +
                    " in use of the mean squared distance between where a link's two scans put its "
                    "tie points",
           .value = cost * squared_voxel,
           .bound = bound * squared_voxel}};
}

}  // namespace certalign::surveying

// A primal-dual interior-point method, with the direction of Helmberg, Rendl, Vanderbei and
// Wolkowicz ("An Interior-Point Method for Semidefinite Programming") and Mehrotra's corrector.
// The packaged solvers print, end the process or share state between threads.

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <map>
#include <stdexcept>

#include "engine/geometry/geometry.hpp"
#include "engine/solvers/sdp/sdp.hpp"

namespace certalign::solvers {
namespace {

constexpr int most_sdp_iterations = 100;
constexpr double sdp_tolerance = 1e-9;

/// What one term has in one block, with both triangles listed.
struct TermPart {
  Eigen::Index term = 0;
  std::vector<SdpEntry> entries;

  double dot(const Eigen::MatrixXd& matrix) const {
    double sum = 0.0;
    for (const SdpEntry& entry : entries) {
      sum += entry.value * matrix(entry.row, entry.column);
    }
    return sum;
  }

  void add_to(Eigen::MatrixXd& matrix, double factor) const {
    for (const SdpEntry& entry : entries) {
      matrix(entry.row, entry.column) += factor * entry.value;
    }
  }
};

/// One block of the program and of the iterate: the slack Z, which tends to the program's matrix,
/// and its multiplier X.
struct SdpBlock {
  Eigen::MatrixXd constant;
  std::vector<TermPart> parts;  ///< By ascending term.
  Eigen::MatrixXd x;
  Eigen::MatrixXd z;
  Eigen::MatrixXd z_inverse;
  Eigen::MatrixXd residual;  ///< The program's matrix at y, less Z.
  Eigen::MatrixXd x_step;
  Eigen::MatrixXd z_step;
  Eigen::MatrixXd aim;  ///< What X would become if Z did not change.
};

/// By block. Entries that cancel are left out.
std::map<int, TermPart> checked_parts(const SdpMatrix& matrix, const std::vector<int>& sizes) {
  std::map<std::tuple<int, int, int>, double> sums;
  for (const auto& [block, row, column, value] : matrix) {
    if (block < 0 || block >= std::ssize(sizes) || std::min(row, column) < 0 ||
        std::max(row, column) >= sizes[block] || !std::isfinite(value)) {
      throw std::invalid_argument("An SDP entry is out of place or not finite.");
    }
    sums[{block, row, column}] += value;
    sums[{block, column, row}] += row == column ? 0.0 : value;
  }
  std::map<int, TermPart> parts;
  for (const auto& [place, value] : sums) {
    if (const auto [block, row, column] = place; value != 0.0) {
      parts[block].entries.push_back({block, row, column, value});
    }
  }
  return parts;
}

/// The longest step, up to `most`, that keeps a positive definite matrix semidefinite.
double longest_step(const Eigen::MatrixXd& from, const Eigen::MatrixXd& step, double most) {
  if (Eigen::LLT<Eigen::MatrixXd>(from + most * step).info() == Eigen::Success) {
    return most;
  }
  const Eigen::LLT<Eigen::MatrixXd> root(from);
  if (root.info() != Eigen::Success) {
    return 0.0;
  }
  const Eigen::MatrixXd half = root.matrixL().solve(step).transpose();
  const double least = symmetric_eigen(root.matrixL().solve(half)).values.minCoeff();
  return least < 0.0 ? std::min(most, -1.0 / least) : most;
}

class InteriorPoint {
 public:
  /// The costs and the constant are scaled to a largest entry of 1, so units do not matter.
  explicit InteriorPoint(const Sdp& program) {
    const std::vector<int>& sizes = program.block_sizes;
    costs_ = Eigen::VectorXd::Map(program.costs.data(), std::ssize(program.costs));
    if (program.terms.empty() || program.costs.size() != program.terms.size() ||
        !costs_.allFinite() || std::ranges::any_of(sizes, [](int size) { return size < 1; })) {
      throw std::invalid_argument("An SDP needs blocks, terms and a finite cost for each term.");
    }
    for (const int size : sizes) {
      const Eigen::MatrixXd start = 10.0 * Eigen::MatrixXd::Identity(size, size);
      blocks_.push_back({.constant = Eigen::MatrixXd::Zero(size, size), .x = start, .z = start});
      order_ += size;
    }
    for (const auto& [block, part] : checked_parts(program.constant, sizes)) {
      part.add_to(blocks_[block].constant, 1.0);
      constant_unit_ = std::max(constant_unit_, blocks_[block].constant.cwiseAbs().maxCoeff());
    }
    for (SdpBlock& block : blocks_) {
      block.constant /= constant_unit_;
    }
    for (Eigen::Index term = 0; term < costs_.size(); ++term) {
      const std::map<int, TermPart> parts = checked_parts(program.terms[term], sizes);
      if (parts.empty()) {
        throw std::invalid_argument("An SDP term is zero.");
      }
      for (const auto& [block, part] : parts) {
        blocks_[block].parts.push_back({term, part.entries});
      }
    }
    cost_unit_ = std::max(cost_unit_, costs_.cwiseAbs().maxCoeff());
    costs_ /= cost_unit_;
    y_ = Eigen::VectorXd::Zero(costs_.size());
  }

  /// False once it has converged, or rounding allows no further step.
  bool iterate() {
    if (!prepare() || !factorise()) {
      return false;
    }
    for (SdpBlock& block : blocks_) {
      block.aim = Eigen::MatrixXd::Zero(block.x.rows(), block.x.cols());
    }
    find_direction();
    const auto [x_trial, z_trial] = step_lengths(1.0);
    double trial_gap = 0.0;
    for (const SdpBlock& block : blocks_) {
      trial_gap +=
          (block.x + x_trial * block.x_step).cwiseProduct(block.z + z_trial * block.z_step).sum();
    }
    const double reach = std::min(x_trial, z_trial);
    const double centring =
        std::pow(std::clamp(trial_gap / gap_, 0.0, 1.0), std::max(1.0, 3.0 * reach * reach));
    for (SdpBlock& block : blocks_) {
      block.aim = centring * gap_ / order_ * block.z_inverse -
                  product(block.x_step, block.z_step, block.z_inverse);
    }
    const Eigen::VectorXd y_step = find_direction();
    const auto [x_length, z_length] = step_lengths(0.9 + 0.08 * reach);
    if (!y_step.allFinite() || std::max(x_length, z_length) < 1e-8) {
      return false;
    }
    for (SdpBlock& block : blocks_) {
      block.x += x_length * block.x_step;
      block.z += z_length * block.z_step;
    }
    y_ += z_length * y_step;
    return true;
  }

  SdpSolution solution() const {
    SdpSolution found;
    for (const double value : y_) {
      found.y.push_back(constant_unit_ * value);
    }
    for (const SdpBlock& block : blocks_) {
      found.multipliers.emplace_back(cost_unit_ * block.x);
    }
    return found;
  }

 private:
  static Eigen::MatrixXd product(const Eigen::MatrixXd& first, const Eigen::MatrixXd& second,
                                 const Eigen::MatrixXd& third) {
    return Eigen::MatrixXd(first * second) * third;
  }

  bool prepare() {
    gap_ = 0.0;
    double infeasibility = 0.0;
    Eigen::VectorXd unmet = costs_;
    for (SdpBlock& block : blocks_) {
      const Eigen::LLT<Eigen::MatrixXd> root(block.z);
      if (root.info() != Eigen::Success) {
        return false;
      }
      block.z_inverse = root.solve(Eigen::MatrixXd::Identity(block.z.rows(), block.z.cols()));
      block.residual = block.constant - block.z;
      for (const TermPart& part : block.parts) {
        part.add_to(block.residual, y_[part.term]);
        unmet[part.term] -= part.dot(block.x);
      }
      gap_ += block.x.cwiseProduct(block.z).sum();
      infeasibility = std::max(infeasibility, block.residual.norm());
    }
    return gap_ > 0.1 * sdp_tolerance * (1.0 + std::abs(costs_.dot(y_))) ||
           (std::max(infeasibility, unmet.norm()) > 10.0 * sdp_tolerance && gap_ > 1e-14);
  }

  /// The Schur complement, whose entries are the traces of F_i X F_j Z^-1.
  bool factorise() {
    Eigen::MatrixXd schur = Eigen::MatrixXd::Zero(y_.size(), y_.size());
    for (const SdpBlock& block : blocks_) {
      for (auto one = block.parts.begin(); one != block.parts.end(); ++one) {
        for (auto other = one; other != block.parts.end(); ++other) {
          double sum = 0.0;
          for (const SdpEntry& a : one->entries) {
            for (const SdpEntry& b : other->entries) {
              sum +=
                  a.value * b.value * block.x(b.row, a.column) * block.z_inverse(b.column, a.row);
            }
          }
          schur(other->term, one->term) += sum;
        }
      }
    }
    if (holds_.size() == 0) {
      hold_dependent_terms(schur);
    }
    schur.diagonal().array() *= holds_.array();
    for (const double lift : {0.0, 1e-15, 1e-13, 1e-11, 1e-9}) {
      schur.diagonal() *= 1.0 + lift;
      if (schur_.compute(schur).info() == Eigen::Success) {
        return true;
      }
    }
    return false;
  }

  /// A term may be a sum of earlier ones, as among those of a rotation's rows and columns. Rounding
  /// would carry y far along that freedom, so its entry stays at zero. The first Schur complement
  /// is the terms' Gram matrix.
  void hold_dependent_terms(Eigen::MatrixXd gram) {
    gram.diagonal() *= 1.0 + 1e-12;
    const Eigen::ArrayXd pivots = schur_.compute(gram).matrixLLT().diagonal().array().square();
    holds_ = 1.0 + 1e30 * (pivots < 1e-9 * gram.diagonal().array()).cast<double>();
  }

  /// Newton's step toward each block's `aim`. Gives that of y.
  Eigen::VectorXd find_direction() {
    Eigen::MatrixXd right = -costs_;
    for (const SdpBlock& block : blocks_) {
      const Eigen::MatrixXd wanted = block.aim - product(block.x, block.residual, block.z_inverse);
      for (const TermPart& part : block.parts) {
        right(part.term, 0) += part.dot(wanted);
      }
    }
    const Eigen::MatrixXd y_step = schur_.solve(right);
    for (SdpBlock& block : blocks_) {
      block.z_step = block.residual;
      for (const TermPart& part : block.parts) {
        part.add_to(block.z_step, y_step(part.term, 0));
      }
      const Eigen::MatrixXd next = block.aim - product(block.x, block.z_step, block.z_inverse);
      block.x_step = 0.5 * (next + next.transpose()) - block.x;
    }
    return y_step;
  }

  /// Of X and of Z: at most 1, and at most `share` of the way to the cone's boundary.
  std::pair<double, double> step_lengths(double share) const {
    double x_length = 1.0 / share;
    double z_length = 1.0 / share;
    for (const SdpBlock& block : blocks_) {
      x_length = longest_step(block.x, block.x_step, x_length);
      z_length = longest_step(block.z, block.z_step, z_length);
    }
    return {share * x_length, share * z_length};
  }

  std::vector<SdpBlock> blocks_;
  Eigen::VectorXd costs_;
  Eigen::VectorXd y_;
  Eigen::VectorXd holds_;  ///< Factors for the Schur complement's diagonal.
  Eigen::LLT<Eigen::MatrixXd> schur_;
  double order_ = 0.0;
  double gap_ = 0.0;
  double constant_unit_ = 1e-200;
  double cost_unit_ = 1e-200;
};

}  // namespace

std::optional<SdpSolution> solve_sdp(const Sdp& program, const RunControl& control) {
  InteriorPoint method(program);
  for (int iteration = 0; iteration < most_sdp_iterations; ++iteration) {
    if (control.should_stop() || !method.iterate()) {
      break;
    }
  }
  SdpSolution solution = method.solution();
  const bool finite =
      std::ranges::all_of(solution.y, [](double value) { return std::isfinite(value); }) &&
      std::ranges::all_of(solution.multipliers,
                          [](const Eigen::MatrixXd& block) { return block.allFinite(); });
  return finite && !control.should_stop() ? std::optional(std::move(solution)) : std::nullopt;
}

}  // namespace certalign::solvers

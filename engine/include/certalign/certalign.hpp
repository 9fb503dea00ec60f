#pragma once

// Certalign's public interface: point cloud registration with a proof of optimality.
//
// Any thread may call these functions, several at once. They print nothing. A wrong option throws
// std::invalid_argument; an unreadable file, or input from which no pose follows, throws
// std::runtime_error. Each message is a sentence for the user.

#include <Eigen/Core>
#include <cstddef>
#include <filesystem>
#include <map>
#include <optional>
#include <span>
#include <stop_token>
#include <string>
#include <vector>

namespace certalign {
inline namespace v1 {

using Points = std::vector<Eigen::Vector3d>;

/// Converts to Eigen::Matrix4d. Its layout does not depend on the caller's instruction set.
using Transform = Eigen::Matrix<double, 4, 4, Eigen::DontAlign>;

struct Options {
  std::string solver = "certified";
  std::string motion = "rigid";     ///< Or axis, rotation, translation, similarity.
  std::optional<double> threshold;  ///< The largest residual of an inlier. Empty: from the data.
  std::optional<double> voxel;      ///< The spacing for matching. Empty: from the data.
  double time_limit = 10.0;         ///< In seconds. Left at 10, a fixed amount of work instead.

  /// Any other parameter of a run or of the solver, by name: {"axis", "0,1,0"}, {"refine", "off"}.
  std::map<std::string, std::string> parameters;

  /// Ends the run with its best pose so far, or with std::runtime_error before there is one.
  std::stop_token stop;
};

struct Result {
  Transform transform = Transform::Identity();         ///< target = transform * source.
  Transform solver_transform = Transform::Identity();  ///< Before ICP. The proof is about this.
  std::string status;                                  ///< "optimal", "stopped" or "unproven".
  std::string verdict;                                 ///< "clear", "ambiguous" or "none".
  double threshold = 0.0;                              ///< As used.
  double cost = 0.0;                                   ///< The sum of min(r^2, threshold^2).
  std::size_t pairs = 0;
  std::vector<std::size_t> inliers;  ///< Indices of pairs, ascending.
  std::string json;                  ///< The whole report, as `certalign-cli --json` prints it.
};

/// The finite points of a file in any format that Certalign reads.
Points read_points(const std::filesystem::path& path);

/// Matches two clouds, solves the pairs and refines the pose. Non-finite points are left out.
Result align(std::span<const Eigen::Vector3d> source, std::span<const Eigen::Vector3d> target,
             const Options& options = {});

/// Solves given pairs: source[i] should map onto target[i], though most may be wrong.
Result align_pairs(std::span<const Eigen::Vector3d> source, std::span<const Eigen::Vector3d> target,
                   const Options& options = {});

/// The same, with each pair's own threshold: a positive length, the largest residual at which it is
/// an inlier. Its residual is divided by that, so every outlier costs the same.
Result align_bounded_pairs(std::span<const Eigen::Vector3d> source,
                           std::span<const Eigen::Vector3d> target,
                           std::span<const double> noise_bounds, const Options& options = {});

}  // namespace v1
}  // namespace certalign

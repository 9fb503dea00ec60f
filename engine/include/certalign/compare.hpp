#pragma once

// How far one cloud lies from another's surface. Threads and errors are as in certalign.hpp.

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <stop_token>
#include <string>
#include <vector>

#include "certalign.hpp"

namespace certalign {
inline namespace v1 {

struct CompareOptions {
  Transform transform = Transform::Identity();  ///< Moves the source first.
  /// The lowest and the highest deviation that pass.
  std::optional<std::array<double, 2>> tolerance;
  std::optional<double> max_distance;  ///< Points farther off fail the tolerance.
  std::optional<double> voxel;         ///< Empty: from the data.
  std::optional<Eigen::Vector3d> up;   ///< The positive side. Empty: from the data.
  bool volume = false;                 ///< Adds cut and fill to the JSON.
  /// Indices of the target's points, if it is a mesh.
  std::vector<std::array<std::uint32_t, 3>> triangles;
  int threads = 0;  ///< Zero is every core.
  std::stop_token stop;
};

struct Comparison {
  /// For each point of the source, by M3C2. NaN where the target does not cover it.
  std::vector<float> distances;
  std::vector<float> levels_of_detection;
  /// The share of the covered points within the tolerance. Empty without one, or if none is
  /// covered.
  std::optional<double> within;
  bool passed = false;
  std::string json;  ///< The whole report, as `certalign-cli compare --json` prints it.
};

/// Every point must be finite.
Comparison compare(std::span<const Eigen::Vector3d> source, std::span<const Eigen::Vector3d> target,
                   const CompareOptions& options = {});

}  // namespace v1
}  // namespace certalign

#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/geometry/pose.hpp"

namespace certalign::inline run {

enum class Status : std::uint8_t {
  optimal,   ///< The whole pose is proved best for the certificate's objective.
  stopped,   ///< A proof ran out of time or work, or was cancelled.
  unproven,  ///< Anything else, proofs of a sub-problem included.
};

constexpr std::string_view name_of(Status status) {
  if (status == Status::optimal) {
    return "optimal";
  }
  return status == Status::stopped ? "stopped" : "unproven";
}

/// Both numbers are sums of squared lengths.
struct Certificate {
  std::string claim;   ///< In words, what was bounded.
  double value = 0.0;  ///< What the pose reaches.
  double bound = 0.0;  ///< What no pose gets below.
  /// The objective is the report's `cost`, over all the pairs and every pose of the motion.
  bool bounds_cost = false;
};

/// A unitless number that only one solver has: cells visited, a stable rank, the paper's eta.
struct Figure {
  std::string name;  ///< Its key in the report, in snake_case.
  std::string help;
  double value = 0.0;
};

struct Solution {
  Pose pose;
  Status status = Status::unproven;
  std::optional<Certificate> certificate;
  std::vector<float> weights;  ///< A reweighting solver's last weights, or empty.
  std::vector<Figure> figures;
  std::vector<std::string> notes;            ///< Sentences that the user should read.
  std::optional<double> first_pose_seconds;  ///< From the solver's start, if a proof came after.
};

}  // namespace certalign::inline run

#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "engine/teach/turntable.hpp"

namespace certalign::teach {

enum class DescentMethod : std::uint8_t { gnc, fracgm };

/// One weighted fit. Its curves are sampled evenly from -pi to pi.
struct DescentRound {
  std::vector<double> weights;
  std::vector<double> landscape;  ///< The sum of the losses as they stand.
  /// The weighted squares that the fit minimises, raised to touch the landscape at the last angle.
  std::vector<double> surrogate;
  std::vector<double> loss;  ///< From no miss to `descent_loss_reach` thresholds.
  double angle = 0.0;
};

inline constexpr double descent_loss_reach = 6.0;

/// The first round is least squares. With a `start` it is instead that angle on the last landscape,
/// so that nothing graduates.
std::vector<DescentRound> descend(const Turntable& table, DescentMethod method,
                                  std::optional<double> start = std::nullopt);

/// Only the ratios of weights matter to a fit, and early ones may all be tiny. These are over the
/// weight below which half the pull lies, and at most 1. Weights of 0 and 1 stay as they are.
std::vector<float> relative_weights(std::span<const float> weights);

}  // namespace certalign::teach

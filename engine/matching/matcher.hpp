#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/matching/fpfh_kernels.hpp"
#include "engine/matching/nearest_kernels.hpp"
#include "engine/run/run_control.hpp"

namespace certalign::matching {

/// The codes of those points of a cloud that have a histogram.
struct CloudCodes {
  std::vector<Code> codes;
  std::vector<std::uint32_t> points;
};

struct CodedClouds {
  CloudCodes source;
  CloudCodes target;
};

/// Takes the square root of each bin, which evens out the bins' counting noise, and keeps the
/// directions in which the two clouds' histograms vary most.
CodedClouds encode(std::span<const Histogram> source, std::span<const Histogram> target,
                   const RunControl& control = {});

struct Match {
  std::uint32_t source = 0;
  std::uint32_t target = 0;
  std::int32_t distance = 0;  ///< Squared, between the codes.
  bool operator==(const Match&) const = default;
};

/// The pairs of codes that are each other's nearest, in the source's order.
/// Exact, and the same at any thread count. In this many dimensions a tree visits most of its
/// leaves, so every distance is computed, by vectors.
std::vector<Match> mutual_matches(std::span<const Code> source, std::span<const Code> target,
                                  const RunControl& control = {});

}  // namespace certalign::matching

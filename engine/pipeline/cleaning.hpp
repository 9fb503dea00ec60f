#pragma once

#include <optional>
#include <vector>

#include "engine/geometry/cloud.hpp"
#include "engine/run/run_control.hpp"
#include "engine/run/settings/parameter.hpp"

namespace certalign::pipeline {

/// What is taken out of a cloud before it is registered. Each step is off when empty.
struct Cleaning {
  std::optional<double> outlier_limit;
  std::optional<double> plane_reach;

  bool operator==(const Cleaning&) const = default;
};

Parameter outlier_limit_parameter();
Parameter plane_reach_parameter();
/// Which of two clouds a step is for: both, source or target.
Parameter cleaned_clouds_parameter(const char* name, const char* help);

/// For each point, whether it stays. PCL judges a downsampled copy, so that dense and sparse parts
/// count alike and the wait for it is short. Stop throws Cancelled.
std::vector<bool> points_kept(const Cloud& cloud, const Cleaning& cleaning,
                              const RunControl& control = {});

/// With their attributes and whole faces, but not the file's other fields.
Cloud part_of(const Cloud& cloud, const std::vector<bool>& kept);

}  // namespace certalign::pipeline

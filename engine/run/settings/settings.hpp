#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "engine/geometry/motion.hpp"
#include "engine/run/settings/parameter.hpp"

namespace certalign::inline run {

enum class Descriptor : std::uint8_t { fpfh, shot };
enum class Refiner : std::uint8_t { plane, gicp, ndt };

/// How points are described for matching.
struct Description {
  Descriptor descriptor = Descriptor::fpfh;
  double shot_radius = 8.0;

  bool operator==(const Description&) const = default;
};

/// Everything that a person chooses for a run. An empty optional is suggested from the data.
struct Settings {
  std::string solver = "certified";
  Motion motion = Motion::rigid;
  Vector3 axis = Vector3::UnitZ();
  std::optional<ScaleRange> scale_range;
  std::optional<double> voxel;
  Descriptor descriptor = Descriptor::fpfh;
  double shot_radius = Description().shot_radius;
  std::optional<double> threshold;
  double tolerance = 0.01;
  std::optional<double> time_limit;
  int threads = 0;
  std::uint64_t seed = 1;
  bool refine = true;
  Refiner refiner = Refiner::plane;
  double refiner_reach = 1.0;
  bool overrule = true;
  ParameterValues solver_parameters;

  MotionModel model() const {
    return {.motion = motion,
            .axis = axis.stableNormalized(),
            .scale_range = scale_range.value_or(ScaleRange())};
  }
  Description description() const { return {descriptor, shot_radius}; }
  bool matches_like(const Settings& other) const {
    return voxel == other.voxel && description() == other.description();
  }
  /// Infinite by default: an amount of work then ends each solver.
  double seconds_allowed() const {
    return time_limit.value_or(std::numeric_limits<double>::infinity());
  }
  bool operator==(const Settings&) const = default;
};

/// The declarations of the fields from `motion` to `overrule`. The solver table declares the rest.
std::span<const Parameter> common_parameters();

/// These three throw UsageError for an unknown name, and `set_setting` for a bad value too.
const Parameter& common_parameter(std::string_view name);
std::string setting_text(const Settings& settings, std::string_view name);
void set_setting(Settings& settings, std::string_view name, std::string_view text);

/// Throws UsageError if a common setting is out of its range.
void check_common_settings(const Settings& settings);

}  // namespace certalign::inline run

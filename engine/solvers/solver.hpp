#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "engine/geometry/correspondences.hpp"
#include "engine/geometry/motion.hpp"
#include "engine/run/run_control.hpp"
#include "engine/run/settings/parameter.hpp"
#include "engine/run/solution.hpp"

namespace certalign::solvers {

/// A switch that is on by default.
inline Parameter flag_parameter(const char* name, const char* title, const char* help) {
  return {.name = name,
          .title = title,
          .help = help,
          .kind = ParameterKind::flag,
          .default_text = "on"};
}

/// The first word is the default.
inline Parameter choice_parameter(const char* name, const char* title, const char* help,
                                  std::vector<std::string> words) {
  return {.name = name,
          .title = title,
          .help = help,
          .kind = ParameterKind::choice,
          .default_text = words.front(),
          .choices = std::move(words)};
}

/// The value of a choice whose words are declared in the order of an enumeration's values.
template <typename Enumeration>
Enumeration chosen(const ParameterValues& values, const Parameter& parameter) {
  return static_cast<Enumeration>(std::ranges::find(parameter.choices, values.text(parameter)) -
                                  parameter.choices.begin());
}

struct SolveOptions {
  MotionModel model;
  double tolerance = 0.01;  ///< In pairs.
  std::uint64_t seed = 1;
  bool threshold_was_given = true;  ///< If not, the user has not asked for outliers to be cut off.
  ParameterValues parameters;
  std::optional<Pose> first_pose;  ///< What `find_first_pose` gives, if the caller has run it.
  std::optional<Pose> start;       ///< The user's, for a solver with a parameter that is a matrix.
};

/// A solver gets checked pairs in a LocalFrame, where the threshold is 1. When told to stop it
/// returns its best pose. It throws NoPoseError if it has none.
using SolveFunction = Solution (*)(const Correspondences& pairs, const SolveOptions& options,
                                   const RunControl& control);

/// One row of the solver table.
struct Solver {
  std::string id;
  std::string title;
  std::string summary;   ///< One sentence: what it does and what it guarantees.
  std::string citation;  ///< Authors and title, or empty.
  std::vector<Motion> motions;
  bool takes_lines_and_planes = false;
  bool takes_noise_bounds = false;  ///< If not, it gets the pairs without them.
  bool needs_scale_range = false;   ///< If the user gives none, one is suggested.
  std::vector<Parameter> parameters;
  SolveFunction solve = nullptr;
  /// For a figure that a paper defines in file units. It gets the certificate as reported.
  Figure (*certificate_figure)(const Certificate&) = nullptr;
};

}  // namespace certalign::solvers

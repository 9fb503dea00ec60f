#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "engine/geometry/correspondences.hpp"
#include "engine/geometry/motion.hpp"
#include "engine/geometry/pose.hpp"
#include "engine/geometry/random.hpp"
#include "engine/run/settings/parameter.hpp"

namespace certalign::synthetic {

/// Where the source points lie.
enum class SourceShape : std::uint8_t {
  figure,  ///< On the surface of a small animal that fills [0, size]^3, like a scanned object.
  cube,    ///< In a cube of side `size` about the origin.
  ball,    ///< In a ball of diameter `size` about the origin.
  centred_figure,  ///< The figure, moved to the origin.
};

enum class NoiseShape : std::uint8_t {
  gaussian,  ///< `noise` is the deviation along each axis. Cut off at 5.54 deviations.
  ball,      ///< Uniform within the radius `noise`.
};

/// Where the outliers' targets lie.
enum class Clutter : std::uint8_t {
  ball,    ///< Within `clutter_radius` of the origin.
  box,     ///< In the moved object's own bounding box.
  around,  ///< In the ball that encloses the moved object's cube.
};

enum class PrimitiveMix : std::uint8_t { points, lines, planes, mixed };

/// A synthetic registration problem. The defaults are TEASER's experiment at 50% outliers.
struct ProblemOptions {
  std::size_t pairs = 100;
  double outliers = 0.5;  ///< Their share of the pairs.
  double noise = 0.01;
  std::optional<double> threshold;  ///< Empty: just above the largest noise.
  Motion motion = Motion::rigid;
  Vector3 axis = Vector3::UnitZ();
  std::optional<double> scale;  ///< Only Motion::similarity reads it. Empty: drawn from 1 to 5.
  SourceShape shape = SourceShape::figure;
  double size = 1.0;
  double translation = 1.0;  ///< Its greatest length.
  NoiseShape noise_shape = NoiseShape::gaussian;
  Clutter clutter = Clutter::ball;
  double clutter_radius = 5.0;
  double twin = 0.0;  ///< Adds a second problem with its own pose and this many times the pairs.
  PrimitiveMix primitives = PrimitiveMix::points;
  bool effective = false;  ///< `pairs` counts a point as three, a line as two and a plane as one.
  std::uint64_t seed = 1;

  bool operator==(const ProblemOptions&) const = default;
};

struct Problem {
  Correspondences pairs;
  Pose truth;        ///< Of twins, the one with the lower TLS cost.
  PairList inliers;  ///< The pairs that `truth` made, ascending.
  double threshold = 0.0;
  MotionModel model;
  std::optional<Pose> twin;  ///< The other twin.
};

/// The same options give the same problem. Throws UsageError for an option out of its range.
Problem generate_problem(const ProblemOptions& options);

/// That problem's threshold.
double threshold_of(const ProblemOptions& options);

/// A paper's experiment.
struct ProblemPreset {
  std::string name;  ///< lower-case-with-dashes.
  std::string title;
  std::string solver;  ///< The id of the paper's solver.
  ProblemOptions options;
};

std::span<const ProblemPreset> problem_presets();

/// Throws UsageError for an unknown name.
const ProblemPreset& problem_preset(std::string_view name);

/// One declaration for each field of ProblemOptions. A form starts from a preset's options, shows
/// `problem_option_text` and applies `set_problem_option`.
std::span<const Parameter> problem_parameters();

/// These two throw UsageError for an unknown name, and the second for a bad value too.
std::string problem_option_text(const ProblemOptions& options, std::string_view name);
void set_problem_option(ProblemOptions& options, std::string_view name, std::string_view text);

/// A random point of the shape at size 1.
Vector3 draw_from_shape(SourceShape shape, Random& random);

/// The centre of the unit cube that holds the shape.
Vector3 shape_centre(SourceShape shape);

}  // namespace certalign::synthetic

#include <utility>
#include <vector>

#include "engine/run/settings/parameter.hpp"
#include "engine/run/settings/settings.hpp"
#include "engine/solvers/solver.hpp"
#include "engine/synthetic/problem.hpp"

namespace certalign::synthetic {
namespace {

using OptionsTable = FieldTable<ProblemOptions>;

Parameter length_option(std::string name, std::string title, std::string help, bool may_be_zero) {
  return {.name = std::move(name),
          .title = std::move(title),
          .help = std::move(help),
          .unit = "file units",
          .minimum = 0.0,
          .maximum = 1e9,
          .excludes_minimum = !may_be_zero};
}

void declare_main_options(OptionsTable& table) {
  table.declare(&ProblemOptions::pairs,
                {.name = "pairs",
                 .title = "Correspondences",
                 .help = "How many correspondences to make, outliers included.",
                 .kind = ParameterKind::integer,
                 .minimum = 1.0,
                 .maximum = 1e6});
  table.declare(&ProblemOptions::outliers,
                {.name = "outliers",
                 .title = "Outlier share",
                 .help = "The share of the correspondences whose target is replaced by clutter.",
                 .minimum = 0.0,
                 .maximum = 1.0});
  table.declare(
      &ProblemOptions::noise,
      length_option("noise", "Noise",
                    "The deviation of Gaussian noise, or the radius of noise in a ball.", true));
  table.declare(
      &ProblemOptions::threshold,
      length_option("threshold", "Threshold",
                    "The threshold to solve with; auto lies just above the noise.", false));
  table.declare(&ProblemOptions::motion,
                solvers::choice_parameter("motion", "Motion", "The kind of true pose.",
                                          common_parameter("motion").choices));
  table.declare(&ProblemOptions::axis, common_parameter("axis"));
  table.declare(&ProblemOptions::scale,
                {.name = "scale",
                 .title = "Scale",
                 .help = "The true scale of the motion 'similarity'; auto draws it from 1 to 5.",
                 .minimum = 1e-6,
                 .maximum = 1e6});
}

void declare_scene_options(OptionsTable& table) {
  table.declare(&ProblemOptions::shape,
                solvers::choice_parameter(
                    "shape", "Shape",
                    "Source points lie on a figure, in a cube or in a ball; all but the "
                    "plain figure are centred on the origin.",
                    {"figure", "cube", "ball", "centred-figure"}));
  table.declare(&ProblemOptions::size,
                length_option("size", "Size", "The side of the cube that holds the shape.", false));
  table.declare(&ProblemOptions::translation,
                length_option("translation", "Translation",
                              "The greatest length of the true translation.", true));
  table.declare(
      &ProblemOptions::noise_shape,
      solvers::choice_parameter("noise-shape", "Noise shape",
                                "Noise is Gaussian, or uniform in a ball.", {"gaussian", "ball"}));
  table.declare(
      &ProblemOptions::clutter,
      solvers::choice_parameter("clutter", "Clutter",
                                "Outliers lie in a ball about the origin, in the object's own box, "
                                "or in the ball around the object.",
                                {"ball", "box", "around"}));
  table.declare(&ProblemOptions::clutter_radius,
                length_option("clutter-radius", "Clutter radius",
                              "The radius of the clutter 'ball'.", false));
  table.declare(
      &ProblemOptions::twin,
      {.name = "twin",
       .title = "Twin",
       .help = "Adds a second problem, with its own pose and this share of the correspondences.",
       .minimum = 0.0,
       .maximum = 1.0});
  table.declare(
      &ProblemOptions::primitives,
      solvers::choice_parameter("primitives", "Targets", "What the source points should land on.",
                                {"points", "lines", "planes", "mixed"}));
  table.declare(
      &ProblemOptions::effective,
      {.name = "effective",
       .title = "Effective count",
       .help = "Counts a point as three correspondences, a line as two and a plane as one.",
       .kind = ParameterKind::flag});
}

const OptionsTable& options_table() {
  static const OptionsTable declared = [] {
    OptionsTable table("The generator has no option");
    declare_main_options(table);
    declare_scene_options(table);
    table.declare(&ProblemOptions::seed, common_parameter("seed"));
    return table;
  }();
  return declared;
}

}  // namespace

std::span<const Parameter> problem_parameters() { return options_table().parameters(); }

std::string problem_option_text(const ProblemOptions& options, std::string_view name) {
  return options_table().text(options, name);
}

void set_problem_option(ProblemOptions& options, std::string_view name, std::string_view text) {
  options_table().set(options, name, text);
}

}  // namespace certalign::synthetic

#include "engine/run/settings/settings.hpp"

#include <vector>

#include "engine/run/settings/parameter.hpp"

namespace certalign::inline run {
namespace {

using SettingsTable = FieldTable<Settings>;

SettingsTable declare_settings() {
  SettingsTable table("There is no setting");
  table.declare(&Settings::motion, {.name = "motion",
                                    .title = "Motion",
                                    .help = "The kind of pose to look for.",
                                    .kind = ParameterKind::choice,
                                    .choices = motion_names(all_motions)});
  table.declare(&Settings::axis, {.name = "axis",
                                  .title = "Axis",
                                  .help = "The direction that the motion 'axis' turns about.",
                                  .kind = ParameterKind::direction});
  table.declare(&Settings::scale_range,
                {.name = "scale-range",
                 .title = "Scale range",
                 .help = "The scales that the motion 'similarity' searches and proves.",
                 .kind = ParameterKind::range,
                 .minimum = 1e-9,
                 .maximum = 1e9});
  table.declare(&Settings::voxel,
                {.name = "voxel",
                 .title = "Voxel",
                 .help = "The spacing to which the clouds are downsampled for matching.",
                 .unit = "file units",
                 .minimum = 0.0,
                 .excludes_minimum = true});
  table.declare(&Settings::descriptor,
                {.name = "descriptor",
                 .title = "Descriptor",
                 .help = "What points are matched by: our FPFH, or PCL's SHOT at ISS keypoints.",
                 .kind = ParameterKind::choice,
                 .choices = {"fpfh", "shot"}});
  table.declare(&Settings::shot_radius, {.name = "shot-radius",
                                         .title = "SHOT radius",
                                         .help = "How far around a keypoint SHOT looks.",
                                         .unit = "voxels",
                                         .minimum = 2.0,
                                         .maximum = 30.0});
  table.declare(&Settings::threshold, {.name = "threshold",
                                       .title = "Threshold",
                                       .help = "The largest residual of an inlier.",
                                       .unit = "file units",
                                       .minimum = 0.0,
                                       .excludes_minimum = true});
  table.declare(&Settings::tolerance, {.name = "tolerance",
                                       .title = "Tolerance",
                                       .help = "The gap at which a search counts as proved.",
                                       .unit = "correspondences",
                                       .minimum = 1e-6,
                                       .maximum = 1000.0});
  table.declare(
      &Settings::time_limit,
      {.name = "time-limit",
       .title = "Time limit",
       .help = "When the search ends with its best pose, counted from the start of matching. Left "
               "automatic, a fixed amount of work ends it, about 10 s on two cores, so the result "
               "repeats. None of that goes to proving a pose that the clouds reject.",
       .unit = "s",
       .minimum = 0.0,
       .maximum = 1e7,
       .excludes_minimum = true});
  table.declare(&Settings::threads, {.name = "threads",
                                     .title = "Threads",
                                     .help = "How many threads to use; 0 uses every core.",
                                     .kind = ParameterKind::integer,
                                     .minimum = 0.0,
                                     .maximum = 1024.0});
  table.declare(&Settings::seed, {.name = "seed",
                                  .title = "Seed",
                                  .help = "Starts the random draws, so that a run can be repeated.",
                                  .kind = ParameterKind::integer,
                                  .minimum = 0.0,
                                  .maximum = 4294967295.0});
  table.declare(&Settings::refine,
                {.name = "refine",
                 .title = "Refine by ICP",
                 .help = "Refines the pose on the clouds afterwards, outside any proof.",
                 .kind = ParameterKind::flag});
  table.declare(
      &Settings::refiner,
      {.name = "refiner",
       .title = "Refiner",
       .help = "The last step of refinement: our point-to-plane ICP, or PCL's GICP or NDT.",
       .kind = ParameterKind::choice,
       .choices = {"plane", "gicp", "ndt"}});
  table.declare(
      &Settings::refiner_reach,
      {.name = "refiner-reach",
       .title = "Refiner's reach",
       .help = "The farthest that GICP pairs two points, or half the side of NDT's cells.",
       .unit = "voxels",
       .minimum = 0.1,
       .maximum = 20.0});
  table.declare(&Settings::overrule,
                {.name = "overrule",
                 .title = "Let the clouds choose",
                 .help = "Replaces the default solver's pose with one that fits the clouds better.",
                 .kind = ParameterKind::flag});
  return table;
}

const SettingsTable& settings_table() {
  static const SettingsTable table = declare_settings();
  return table;
}

}  // namespace

std::span<const Parameter> common_parameters() { return settings_table().parameters(); }

const Parameter& common_parameter(std::string_view name) {
  return settings_table().parameter(name);
}

std::string setting_text(const Settings& settings, std::string_view name) {
  return settings_table().text(settings, name);
}

void set_setting(Settings& settings, std::string_view name, std::string_view text) {
  settings_table().set(settings, name, text);
}

void check_common_settings(const Settings& settings) {
  for (const Parameter& parameter : common_parameters()) {
    parameter.check(setting_text(settings, parameter.name));
  }
}

}  // namespace certalign::inline run

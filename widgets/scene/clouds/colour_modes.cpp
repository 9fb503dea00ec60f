#include "widgets/scene/clouds/colour_modes.hpp"

#include <QObject>
#include <algorithm>

#include "engine/geometry/statistics.hpp"
#include "engine/measure/deviation.hpp"
#include "engine/measure/ramp.hpp"
#include "widgets/text.hpp"

namespace certalign::widgets {
namespace {

void use_ramp(ColourBar bar, QColor (*colour_at)(double), CloudStyle& style, Legend& legend) {
  bar.to = bar.to > bar.from ? bar.to : bar.from + 1.0;
  for (std::size_t stop = 0; stop < style.ramp.size(); ++stop) {
    bar.stops.push_back(colour_at(static_cast<double>(stop) / 8.0));
    style.ramp.at(stop) = floats_of(bar.stops.back());
  }
  if (legend.bars.empty() || legend.bars.back().title != bar.title) {
    legend.bars.push_back(std::move(bar));
  }
}

/// A row without text stays out of the legend.
void use_classes(const std::vector<LegendRow>& rows, CloudStyle& style, Legend& legend) {
  for (std::size_t place = 0; place < rows.size(); ++place) {
    const LegendRow& row = rows[place];
    style.class_colours.at(place) = floats_of(row.colour);
    if (!row.text.isEmpty() && std::ranges::count(legend.rows, row.text, &LegendRow::text) == 0) {
      legend.rows.push_back(row);
    }
  }
}

bool use_values(const PointValues& values, ColourMode colour_mode, CloudStyle& style) {
  if (!values || values->size() != style.cloud_size) {
    return false;
  }
  style.values = values;
  style.colour_mode = colour_mode;
  return true;
}

bool colour_by_height(const Scene& scene, const PlacedCloud& cloud, CloudStyle& style,
                      Legend& legend) {
  const Vector3 up = scene.viewpoint().up;
  std::vector<double> heights;
  for (const Vector3& point : scene.drawn_outline()) {
    heights.push_back(up.dot(point));
  }
  use_ramp({.title = QObject::tr("Height"),
            .from = quantile(heights, 0.01),
            .to = quantile(heights, 0.99),
            .is_length = true},
           ramp_colour, style, legend);
  const ColourBar& bar = legend.bars.back();
  style.colour_mode = ColourMode::height;
  style.ramp_plane = cloud.plane(up / (bar.to - bar.from), bar.from * up);
  return true;
}

bool colour_by_deviation(const Scene& scene, CloudRole role, CloudStyle& style, Legend& legend) {
  if (!use_values(scene.side(role).deviations, ColourMode::deviation, style)) {
    return false;
  }
  const auto& [range, tolerance] = scene.deviation_scale;
  const auto [low, high] = tolerance.value_or(ToleranceBand{1.0, -1.0});
  style.value_scale = {static_cast<float>(1.0 / range), static_cast<float>(low),
                       static_cast<float>(high)};
  use_ramp({.title = QObject::tr("Deviation"), .from = -range, .to = range, .is_length = true},
           deviation_colour, style, legend);
  use_classes(
      {{mixed(measure::not_compared_colour, scene.theme.scene_bottom, 0.5),
        QObject::tr("Not compared")},
       {measure::within_tolerance_colour, tolerance ? capitalised(qt_text(measure::tolerance_text(
                                                          *tolerance, scene.theme.choice.unit)))
                                                    : ""}},
      style, legend);
  return true;
}

bool colour_by_fit(const Scene& scene, CloudRole role, CloudStyle& style, Legend& legend) {
  if (!use_values(scene.side(role).fits, ColourMode::classes, style)) {
    return false;
  }
  // In the order of PointFit.
  const Theme& theme = scene.theme;
  use_classes({{mixed(theme.scene_bottom, theme.undecided, 0.55), QObject::tr("Apart")},
               {theme.inlier, QObject::tr("Coincides")},
               {theme.near_miss, QObject::tr("Near miss")},
               {theme.outlier, QObject::tr("Free-space violation")}},
              style, legend);
  return true;
}

bool colour_by_field(const FieldShades& field, CloudStyle& style, Legend& legend) {
  if (!use_values(field.shades, field.classes.empty() ? ColourMode::ramp : ColourMode::classes,
                  style)) {
    return false;
  }
  if (field.classes.empty()) {
    use_ramp({.title = qt_text(field.name), .from = field.low, .to = field.high}, ramp_colour,
             style, legend);
  }
  std::vector<LegendRow> rows;
  for (const double value : field.classes) {
    rows.push_back({class_colour(rows.size()),
                    (rows.empty() ? qt_text(field.name) + " " : "") + number_text(value, 9)});
  }
  use_classes(rows, style, legend);
  return true;
}

}  // namespace

QString role_name(CloudRole role) {
  return role == CloudRole::source ? QObject::tr("Source") : QObject::tr("Target");
}

bool apply_colour_mode(const Scene& scene, CloudRole role, CloudStyle& style, Legend& legend) {
  const SceneSide& side = scene.side(role);
  if (use_values(side.selected, ColourMode::classes, style)) {
    use_classes({{scene.colour_of(role), role_name(role)},
                 {scene.theme.selection, QObject::tr("Selected")}},
                style, legend);
    return true;
  }
  switch (scene.options.cloud_colouring) {
    case CloudColouring::role:
      return false;
    case CloudColouring::own_colours:
      style.colour_mode =
          side.display.cloud->colours.empty() ? ColourMode::role : ColourMode::own_colours;
      break;
    case CloudColouring::intensity:
      if (!side.display.cloud->intensities.empty()) {
        const auto [low, high] = side.display.intensity_range;
        style.colour_mode = ColourMode::intensity;
        use_ramp(
            {.title = QObject::tr("%1 intensity").arg(role_name(role)), .from = low, .to = high},
            ramp_colour, style, legend);
      }
      break;
    case CloudColouring::height:
      return colour_by_height(scene, {scene.placement(role), side.display.outline.centre}, style,
                              legend);
    case CloudColouring::deviation:
      return colour_by_deviation(scene, role, style, legend);
    case CloudColouring::fit:
      return colour_by_fit(scene, role, style, legend);
    case CloudColouring::field:
      return colour_by_field(side.field, style, legend);
  }
  return style.colour_mode != ColourMode::role;
}

void apply_colour_mode(const Scene& scene, const SiteScan& scan, const PlacedCloud& cloud,
                       CloudStyle& style, Legend& legend) {
  if (scene.options.cloud_colouring == CloudColouring::height) {
    colour_by_height(scene, cloud, style, legend);
  } else if (use_values(scan.distances, ColourMode::distance, style)) {
    const double range = scene.site.given.distance_range;
    style.value_scale = {static_cast<float>(1.0 / range)};
    use_ramp({.title = QObject::tr("Distance to other scans"), .to = range, .is_length = true},
             ramp_colour, style, legend);
    use_classes({{mixed(measure::not_compared_colour, scene.theme.scene_bottom, 0.5),
                  QObject::tr("None within a voxel")}},
                style, legend);
  }
}

}  // namespace certalign::widgets

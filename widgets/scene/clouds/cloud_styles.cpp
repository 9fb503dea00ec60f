#include "widgets/scene/clouds/cloud_styles.hpp"

#include <QObject>
#include <algorithm>
#include <limits>

#include "engine/geometry/statistics.hpp"
#include "engine/measure/deviation.hpp"
#include "widgets/text.hpp"

namespace certalign::widgets {
namespace {

/// Colours a cloud as the options ask, and explains the colours in the legend, once for both
/// clouds. False if the cloud lacks what that needs, and keeps the colour of its role.
bool apply_colour_mode(const Scene& scene, CloudRole role, CloudStyle& style, Legend& legend);

/// The same for a scan of the site.
void apply_colour_mode(const Scene& scene, const SiteScan& scan, const PlacedCloud& cloud,
                       CloudStyle& style, Legend& legend);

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

Float3 narrowed(const Vector3& vector) {
  return {static_cast<float>(vector.x()), static_cast<float>(vector.y()),
          static_cast<float>(vector.z())};
}

LegendRow cloud_row(const Scene& scene, CloudRole role, bool is_coloured, std::size_t drawn) {
  const DisplayCloud& display = scene.side(role).display;
  QString text = role_name(role);
  if (!display.complete()) {
    text += QObject::tr(", being prepared…");
  } else if (scene.side(role).is_downsampled) {
    text += QObject::tr(", downsampled to %1").arg(count_of(display.cloud->size(), "point"));
  } else if (drawn < display.cloud->size()) {
    text += QObject::tr(", %1 of %2 points drawn")
                .arg(count_label(drawn), count_label(display.cloud->size()));
  }
  if (!is_coloured) {
    const std::array<QString, 7> lacks{
        "",
        QObject::tr(" (no colours)"),
        QObject::tr(" (no intensity)"),
        "",
        role == CloudRole::source ? QObject::tr(" (not measured)") : "",
        QObject::tr(" (not verified)"),
        QObject::tr(" (no such field)")};
    text += lacks.at(static_cast<std::size_t>(scene.options.cloud_colouring));
  }
  return {.colour = scene.plain_colour(role), .text = text};
}

void clip(const ClippingBox& box, const PlacedCloud& cloud, CloudStyle& style) {
  for (int axis = 0; axis < 3; ++axis) {
    const std::array<float, 4> plane =
        cloud.plane(2.0 / (box.high - box.low)[axis] * box.axes.col(axis),
                    0.5 * box.axes * (box.low + box.high));
    for (int column = 0; column < 3; ++column) {
      style.clip_axes.at(3 * column + axis) = plane.at(column);
    }
    style.clip_shift.at(axis) = plane[3];
  }
}

float splat_scale_for(const Scene& scene, const DisplayCloud& display, std::size_t drawn,
                      double unit) {
  const double sparseness =
      static_cast<double>(display.planned) / static_cast<double>(std::max<std::size_t>(drawn, 1));
  return static_cast<float>(1.7 * scene.options.point_size * unit * std::sqrt(sparseness));
}

CloudStyle plain_style(const Scene& scene, const DisplayCloud& display, const Pose& placement,
                       const QColor& colour, const Projection& view) {
  const double unit = placement.scale / view.distance();
  constexpr float endless = std::numeric_limits<float>::max();
  CloudStyle style{
      .batches = display.batches,
      .count = display.ready,
      .cloud_size = display.cloud->size(),
      .eye_shift = narrowed(view.to_eye(placement(display.outline.centre)) / view.distance()),
      .splat_scale = splat_scale_for(scene, display, display.ready, unit),
      .least_pixels = static_cast<float>((display.planned < 2000 ? 3.0 : 1.5) *
                                         scene.options.point_size * scene.theme.choice.scale),
      .depths = {view.is_perspective() ? 1.0F : 0.0F, static_cast<float>(view.stretch())},
      .colour = floats_of(colour),
      .ghost_colour = floats_of(mixed(mixed(scene.theme.scene_top, scene.theme.scene_bottom, 0.5),
                                      scene.theme.muted, 0.14)),
      .crop_low = {-endless, -endless, -endless},
      .crop_high = {endless, endless, endless},
      .faded_colour = floats_of(mixed(scene.theme.scene_bottom, scene.theme.muted, 0.3))};
  const Matrix3 to_eye = unit * view.rotation() * placement.rotation;
  std::transform(to_eye.data(), to_eye.data() + 9, style.to_eye.begin(),
                 [](double entry) { return static_cast<float>(entry); });
  style.most_pixels = 8.0F * style.least_pixels;
  const PlacedCloud cloud{placement, display.outline.centre};
  if (scene.slab) {
    // Small points, so that two surfaces are told apart.
    style.least_pixels = style.most_pixels = 1.6F * style.least_pixels;
    style.slab_plane =
        cloud.plane(2.0 / scene.slab->thickness * scene.slab->normal, scene.slab->centre);
  }
  if (scene.clipping_box) {
    clip(*scene.clipping_box, cloud, style);
  }
  return style;
}

CloudStyle placed_style(const Scene& scene, CloudRole role, const Projection& view) {
  const SceneSide& side = scene.side(role);
  const DisplayCloud& display = side.display;
  CloudStyle style = plain_style(
      scene, display, scene.placement(role),
      mixed(scene.plain_colour(role), mixed(scene.theme.scene_top, scene.theme.muted, 0.15),
            0.62 * scene.emphasis_on_pairs()),
      view);
  if (side.crop) {
    style.crop_low = narrowed(side.crop->min() - display.outline.centre);
    style.crop_high = narrowed(side.crop->max() - display.outline.centre);
  }
  if (scene.is_backdrop(role)) {
    style.count = std::min(style.count, splats_in_a_batch);
    style.slab_plane = {0.0F, 0.0F, 0.0F, 2.0F};
  }
  return style;
}

/// From afar, a part of the splats leaves no gap, and the rest would only be drawn over them. A cut
/// or a map keeps them all, since a few points may be what it is to show.
void leave_out_covered_splats(const Scene& scene, CloudRole role, const Projection& view,
                              CloudStyle& style) {
  const DisplayCloud& display = scene.side(role).display;
  constexpr std::size_t fewest_batches = 8;
  if (scene.slab || scene.clipping_box || style.values ||
      style.count <= fewest_batches * splats_in_a_batch) {
    return;
  }
  const Pose placement = scene.placement(role);
  const Vector3 nearest = view.to_eye(placement(display.outline.centre)) +
                          placement.scale * display.outline.radius * Vector3::UnitZ();
  const double apart = view.focal_length() * placement.scale * display.spacing /
                       std::max(view.sizing_depth_of(nearest), view.near_depth());
  const double share = std::pow(apart / std::min(style.least_pixels, 1.5F), 2);
  const double needed = std::ceil(share * static_cast<double>(display.planned) / splats_in_a_batch);
  if (needed < static_cast<double>(style.batches.size())) {
    style.batches.resize(std::max(static_cast<std::size_t>(needed), fewest_batches));
    style.count = style.batches.size() * splats_in_a_batch;
    style.splat_scale =
        splat_scale_for(scene, display, style.count, placement.scale / view.distance());
  }
}

/// In a section, the overlay draws a mesh as lines.
void use_faces(const Scene& scene, CloudRole role, const Projection& view, CloudStyle& style) {
  const SceneSide& side = scene.side(role);
  if (scene.slab) {
    style.slab_plane = {0.0F, 0.0F, 0.0F, 2.0F};
  } else if (!side.crop && !side.is_downsampled && !scene.is_backdrop(role)) {
    style.batches = {side.mesh.corners};
    style.is_mesh = true;
    style.count = 0;
    style.eye_shift =
        narrowed(view.to_eye(scene.placement(role)(side.mesh.centre)) / view.distance());
    if (scene.clipping_box) {
      clip(*scene.clipping_box, {scene.placement(role), side.mesh.centre}, style);
    }
  }
}

void add_site_styles(const Scene& scene, const Projection& view, Legend& legend,
                     std::vector<CloudStyle>& styles) {
  const ShownSite& site = scene.site;
  bool has_cut = false;
  for (std::size_t scan = 0; scan < site.displays.size(); ++scan) {
    if (!site.draws(scan)) {
      continue;
    }
    const PlacedCloud cloud{site.placements[scan], site.displays[scan].outline.centre};
    CloudStyle& style = styles.emplace_back(plain_style(scene, site.displays[scan], cloud.placement,
                                                        site.given.scans[scan].colour, view));
    apply_colour_mode(scene, site.given.scans[scan], cloud, style, legend);
    if (const std::optional<double> height = scene.ceiling_cut(scan)) {
      const Vector3 up = scene.viewpoint().up;
      style.ceiling_plane = cloud.plane(up, *height * up);
      has_cut = true;
    }
  }
  if (has_cut) {
    legend.rows.push_back({Qt::transparent, QObject::tr("Ceilings cut away")});
  }
}

}  // namespace

std::array<float, 4> PlacedCloud::plane(const Vector3& slope, const Vector3& through) const {
  const Float3 own = narrowed(placement.scale * (placement.rotation.transpose() * slope));
  return {own[0], own[1], own[2], static_cast<float>(slope.dot(placement(centre) - through))};
}

Float3 floats_of(const QColor& colour) { return {colour.redF(), colour.greenF(), colour.blueF()}; }

std::vector<CloudStyle> style_clouds(const Scene& scene, const Projection& view, Legend& legend) {
  std::vector<CloudStyle> styles;
  for (const CloudRole role : cloud_roles) {
    if (!scene.shows(role)) {
      continue;
    }
    if (!scene.side(role).display.cloud) {
      if (scene.pairs) {
        legend.rows.push_back({.colour = scene.plain_colour(role), .text = role_name(role)});
      }
      continue;
    }
    CloudStyle style = placed_style(scene, role, view);
    const auto first_row = std::ssize(legend.rows);
    const bool is_coloured = apply_colour_mode(scene, role, style, legend);
    leave_out_covered_splats(scene, role, view, style);
    if (!scene.is_backdrop(role) && (!is_coloured || style.count < style.cloud_size)) {
      legend.rows.insert(legend.rows.begin() + first_row,
                         cloud_row(scene, role, is_coloured, style.count));
    }
    if (!is_coloured && scene.side(role).mesh.corners) {
      use_faces(scene, role, view, style);
    }
    styles.push_back(std::move(style));
  }
  add_site_styles(scene, view, legend, styles);
  return styles;
}

}  // namespace certalign::widgets

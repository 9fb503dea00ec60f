#include "widgets/scene/painting/tool_marks.hpp"

#include <algorithm>
#include <limits>

#include "engine/measure/mesh/mesh_section.hpp"
#include "widgets/scene/crop_handles.hpp"

namespace certalign::widgets {
namespace {

void paint_box(QPainter& painter, const Box3& box, const Pose& placement, const Projection& view) {
  const auto corner = [&](int bits) {
    return placement(box.corner(static_cast<Box3::CornerType>(bits)));
  };
  for (int from = 0; from < 8; ++from) {
    for (const int bit : {1, 2, 4}) {
      const auto edge = view.visible_part(corner(from), corner(from | bit));
      if ((from & bit) == 0 && edge) {
        painter.drawLine(view.pixel_of_eye(edge->from), view.pixel_of_eye(edge->to));
      }
    }
  }
}

void paint_crops_and_markers(QPainter& painter, const Scene& scene, const Projection& view) {
  painter.setPen(QPen(with_alpha(scene.theme.text, 0.7), 1.3));
  for (const PlacedBox& placed : boxes_in(scene)) {
    paint_box(painter, placed.box, placed.placement, view);
  }
  for (const CloudRole role : cloud_roles) {
    const SceneSide& side = scene.side(role);
    if (const auto pixel =
            side.marker ? view.pixel_of(scene.placement(role)(*side.marker)) : std::nullopt) {
      paint_ring(painter, *pixel, scene.theme.selection, scene.theme.surface);
    }
  }
  painter.setPen(QPen(scene.theme.surface, 2.0));
  painter.setBrush(scene.theme.selection);
  for (const CropHandle& handle : crop_handles(scene, view)) {
    painter.drawEllipse(handle.pixel, 6.5, 6.5);
  }
}

void paint_slab(QPainter& painter, const Scene& scene, const Projection& view) {
  const std::optional<QPointF> handle = slab_handle(scene, view);
  if (!handle) {
    return;
  }
  const Viewpoint viewpoint = scene.viewpoint();
  const Vector3& normal = scene.slab->normal;
  const Vector3 across =
      normal.cross(std::abs(normal.dot(viewpoint.up)) < 0.9 ? viewpoint.up : viewpoint.front)
          .normalized();
  Pose frame{.translation = scene.slab->centre};
  frame.rotation << across, normal.cross(across), normal;
  Box3 box;
  for (const Vector3& point : scene.drawn_outline()) {
    box.extend(Vector3(frame.rotation.transpose() * (point - frame.translation)));
  }
  box.max().z() = 0.5 * scene.slab->thickness;
  box.min().z() = -box.max().z();
  painter.setPen(QPen(with_alpha(scene.theme.text, 0.45), 1.0));
  paint_box(painter, box, frame, view);
  painter.setPen(QPen(scene.theme.surface, 2.0));
  painter.setBrush(scene.theme.selection);
  painter.drawEllipse(*handle, 7.5, 7.5);
}

void paint_haloed(QPainter& painter, const Theme& theme, const QList<QLineF>& lines,
                  const QColor& colour) {
  for (const auto& [ink, width] :
       {std::pair(with_alpha(theme.surface, 0.85), 4.5), {colour, 1.8}}) {
    painter.setPen(QPen(ink, width * theme.choice.scale, Qt::SolidLine, Qt::RoundCap));
    painter.drawLines(lines);
  }
}

QRectF box_of_tag(const QPainter& painter, QPointF centre, const QString& text) {
  const QFontMetricsF metrics(painter.font());
  const double height = metrics.height() + 4.0;
  QRectF box(0.0, 0.0, std::max(metrics.horizontalAdvance(text) + 10.0, height), height);
  box.moveCenter(centre);
  return box;
}

void paint_tag(QPainter& painter, const Theme& theme, QPointF centre, const QString& text) {
  const QRectF box = box_of_tag(painter, centre, text);
  painter.setPen(QPen(theme.surface, 1.5));
  painter.setBrush(theme.selection);
  painter.drawRoundedRect(box, 0.5 * box.height(), 0.5 * box.height());
  painter.drawText(box, Qt::AlignCenter, text);
}

std::optional<QPointF> pixel_of_pin(const Scene& scene, const Projection& view,
                                    const PickedPoint& pin) {
  const std::optional<Vector3> place = scene.place_of(pin);
  return place ? view.pixel_of(*place) : std::nullopt;
}

void paint_picks(QPainter& painter, const Scene& scene, const Projection& view) {
  int number = 0;
  for (const auto& [source, target] : *scene.picks) {
    const auto from = pixel_of_pin(scene, view, {CloudRole::source, source});
    const auto to = pixel_of_pin(scene, view, {CloudRole::target, target});
    ++number;
    if (from && to) {
      paint_haloed(painter, scene.theme, {QLineF(*from, *to)}, scene.theme.selection);
      paint_tag(painter, scene.theme, *from, QString::number(number));
      paint_tag(painter, scene.theme, *to, QString::number(number));
    }
  }
}

void paint_ruler(QPainter& painter, const Scene& scene, const Projection& view) {
  QList<QPointF> ends;
  for (const PickedPoint& pin : scene.ruler) {
    if (const auto pixel = pixel_of_pin(scene, view, pin)) {
      ends << *pixel;
    }
  }
  if (ends.size() == 2) {
    paint_haloed(painter, scene.theme, {QLineF(ends[0], ends[1])}, scene.theme.selection);
  }
  for (const QPointF end : ends) {
    paint_ring(painter, end, scene.theme.selection, scene.theme.surface);
  }
  if (!ends.empty() && !scene.ruler_label.isEmpty()) {
    paint_tag(painter, scene.theme,
              0.5 * (ends.front() + ends.back()) - QPointF(0.0, 21.0 * scene.theme.choice.scale),
              scene.ruler_label);
  }
}

void paint_labels(QPainter& painter, const Scene& scene, const Projection& view) {
  std::vector<QRectF> taken;
  const auto paint = [&](const Vector3& place, const QString& text) {
    if (const std::optional<QPointF> pixel = view.pixel_of(place)) {
      paint_ring(painter, *pixel, scene.theme.selection, scene.theme.surface);
      const QPointF rise(0.0, 20.0 * scene.theme.choice.scale);
      const QRectF above = box_of_tag(painter, *pixel - rise, text);
      // Below its point, if it would hide an earlier label.
      const bool hides = std::ranges::any_of(
          taken, [&above](const QRectF& other) { return other.intersects(above); });
      taken.push_back(hides ? above.translated(2.0 * rise) : above);
      paint_tag(painter, scene.theme, taken.back().center(), text);
    }
  };
  for (const auto& [pin, text] : scene.labels) {
    const Vector3 place = scene.placement(pin.role)(pin.point);
    if (scene.shows(pin.role) && scene.keeps(place)) {
      paint(place, text);
    }
  }
  for (const auto& [scan, position, name] : scene.site.given.marks) {
    if (scene.site.draws(scan)) {
      paint(scene.site.placements[scan](position), name);
    }
  }
}

void paint_mesh_sections(QPainter& painter, const Scene& scene, const Projection& view) {
  for (const CloudRole role : cloud_roles) {
    const std::shared_ptr<const Cloud>& mesh = scene.side(role).mesh.mesh;
    if (!mesh || !scene.slab || !scene.shows(role)) {
      continue;
    }
    QList<QLineF> lines;
    for (const auto& [from, to] :
         measure::section_lines(*mesh, scene.placement(role), *scene.slab)) {
      lines << QLineF(view.pixel_of_eye(view.to_eye(from)), view.pixel_of_eye(view.to_eye(to)));
    }
    painter.setPen(QPen(scene.plain_colour(role), 1.3 * scene.theme.choice.scale));
    painter.drawLines(lines);
  }
}

/// A few of the points, each as far from the earlier ones as can be.
std::vector<Vector3> spread_among(std::span<const Vector3> points, std::size_t count) {
  std::vector<Vector3> chosen;
  std::vector<double> gaps(points.size(), std::numeric_limits<double>::infinity());
  while (chosen.size() < std::min(count, points.size())) {
    chosen.push_back(points[std::ranges::max_element(gaps) - gaps.begin()]);
    for (std::size_t at = 0; at < points.size(); ++at) {
      gaps[at] = std::min(gaps[at], (points[at] - chosen.back()).norm());
    }
  }
  return chosen;
}

/// Double arrows, far longer than the motion itself.
void paint_weakest_motion(QPainter& painter, const Scene& scene, const Projection& view) {
  const Outline& outline = scene.side(CloudRole::source).outline();
  const Pose placement = scene.placement(CloudRole::source);
  const Uncertainty& doubt = *scene.uncertainty;
  QList<QLineF> lines;
  for (const Vector3& point : spread_among(
           std::span(outline.points).first(std::min<std::size_t>(outline.points.size(), 150)), 9)) {
    const Vector3 place = placement(point);
    const Vector3 motion = doubt.weakest_turn.cross(place - doubt.centre) + doubt.weakest_shift;
    const Vector3 half =
        0.07 * placement.scale * outline.radius * motion / std::max(0.7 * motion.norm(), 1.0);
    const auto from = view.pixel_of(place - half);
    const auto to = view.pixel_of(place + half);
    if (!from || !to) {
      continue;
    }
    lines << QLineF(*from, *to);
    for (const QLineF& shaft : {QLineF(*from, *to), QLineF(*to, *from)}) {
      for (const double degrees : {-30.0, 30.0}) {
        lines << QLineF::fromPolar(std::min(6.0 * scene.theme.choice.scale, 0.3 * shaft.length()),
                                   shaft.angle() + degrees)
                     .translated(shaft.p1());
      }
    }
  }
  paint_haloed(painter, scene.theme, lines, scene.theme.text);
}

}  // namespace

void paint_ring(QPainter& painter, QPointF centre, const QColor& colour, const QColor& halo) {
  painter.setBrush(Qt::NoBrush);
  for (const QPen& pen : {QPen(halo, 4.5), QPen(colour, 2.0)}) {
    painter.setPen(pen);
    painter.drawEllipse(centre, 7.0, 7.0);
    painter.drawPoint(centre);
  }
}

bool shows_weakest_motion(const Scene& scene) {
  return scene.options.show_weakest_motion && scene.uncertainty && scene.blend == 1.0;
}

std::optional<QPointF> slab_handle(const Scene& scene, const Projection& view) {
  if (!scene.slab || std::abs(view.rotation().row(2).dot(scene.slab->normal)) > 0.97) {
    return std::nullopt;
  }
  return view.pixel_of(scene.slab->centre);
}

void paint_tool_marks(QPainter& painter, const Scene& scene, const Projection& view) {
  QFont font = painter.font();
  font.setPixelSize(qRound(11.0 * scene.theme.choice.scale));
  font.setBold(true);
  painter.save();
  painter.setFont(font);
  paint_mesh_sections(painter, scene, view);
  paint_slab(painter, scene, view);
  if (shows_weakest_motion(scene)) {
    paint_weakest_motion(painter, scene, view);
  }
  if (scene.picks) {
    paint_picks(painter, scene, view);
  }
  paint_labels(painter, scene, view);
  paint_ruler(painter, scene, view);
  paint_crops_and_markers(painter, scene, view);
  painter.restore();
}

}  // namespace certalign::widgets

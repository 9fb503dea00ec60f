#include "widgets/animation/lessons/angle_views.hpp"

#include <QObject>
#include <algorithm>
#include <cmath>
#include <numbers>

#include "widgets/animation/figures.hpp"

namespace certalign::widgets {

QString angle_label(double radians) {
  const double degrees = std::round(to_degrees(radians));
  return (degrees < 0.0 ? QString(QChar(0x2212)) : QString()) + QString::number(std::abs(degrees)) +
         "°";
}

QPointF AngleChart::place_of(double angle, double value) const {
  return {area.center().x() + 0.5 * area.width() * angle / std::numbers::pi,
          area.bottom() - area.height() * std::clamp((value - low) / (high - low), -3.0, 3.0)};
}

QPolygonF AngleChart::curve_of(std::span<const double> values) const {
  QPolygonF curve;
  for (const double value : values) {
    const double share = static_cast<double>(curve.size()) / static_cast<double>(values.size() - 1);
    curve << place_of(std::numbers::pi * (2.0 * share - 1.0), value);
  }
  return curve;
}

void AngleChart::draw_axis(const Canvas& canvas) const {
  canvas.line(area.bottomLeft(), area.bottomRight(), canvas.theme.muted);
  for (int quarter = -2; quarter <= 2; ++quarter) {
    const double angle = 0.5 * std::numbers::pi * quarter;
    const QPointF foot = place_of(angle, low);
    canvas.line(foot, foot + QPointF(0.0, 4.0), canvas.theme.muted);
    canvas.label(foot + QPointF(0.0, 3.0), Qt::AlignBottom, angle_label(angle),
                 {.colour = canvas.theme.muted, .size = 12.0});
  }
}

void paint_turntable(const Canvas& canvas, const QRectF& rect, const Exercise& exercise,
                     const TurntableState& state, QPointF orbit) {
  const Theme& theme = canvas.theme;
  const Models& models = *exercise.models;
  const QRectF room =
      canvas.pane(rect, QObject::tr("Rotated by %1").arg(angle_label(state.angle)), state.note);
  const Vector3 axis = exercise.problem.model.axis;
  const auto turned = [&axis](double angle) {
    return Pose{.rotation = rotation_from_vector(angle * axis)};
  };

  // The plate lies under the object and holds it at every angle, so the view never has to move.
  Box3 extent(Vector3::Zero());
  for (const Vector3& point : models.source.outline.points) {
    extent.extend(Vector3(point.cross(axis).norm(), 0.0, point.dot(axis)));
  }
  const Vector3 rim = 1.05 * extent.max().x() * axis.unitOrthogonal() + extent.min().z() * axis;
  std::vector<Vector3> plate;
  for (int corner = 0; corner < 72; ++corner) {
    plate.push_back(turned(to_radians(5.0 * corner))(rim));
  }
  std::vector<Vector3> held = plate;
  held.emplace_back(1.4 * extent.max().z() * axis);
  const AnimationCamera camera = camera_around(held, axes_of(models.target.viewpoint, orbit),
                                               room.adjusted(12.0, 4.0, -12.0, -30.0));
  QPolygonF outline;
  std::ranges::transform(plate, std::back_inserter(outline), camera);
  canvas.shape(outline, with_alpha(theme.undecided, 0.12), theme.grid, 1.5);

  const Pose pose = turned(state.angle);
  draw_figures(canvas, room, camera,
               {{models.target, {}, theme.target}, {models.source, pose, theme.source}}, 0.85);
  if (state.trial_pose) {
    draw_figures(
        canvas, room, camera,
        {{models.source, turned(*state.trial_pose), mixed(theme.selection, Qt::white, 0.3)}}, 0.3);
  }
  const Correspondences& pairs = *exercise.problem.pairs;
  for (std::size_t pair = 0; pair < state.pair_colours.size(); ++pair) {
    const QPointF from = camera(pose(pairs.source[pair]));
    canvas.line(from, camera(pairs.target[pair]), state.pair_colours[pair], 1.6);
    canvas.dot(from, 3.2, state.pair_colours[pair]);
  }
  canvas.label({room.center().x(), room.bottom() - 4.0}, Qt::AlignTop,
               QObject::tr("The source rotates. A line is a correspondence."),
               {.colour = theme.muted});
}

}  // namespace certalign::widgets

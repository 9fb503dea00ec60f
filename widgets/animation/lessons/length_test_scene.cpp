#include <QLineF>
#include <QObject>
#include <algorithm>
#include <cmath>

#include "widgets/animation/figures.hpp"
#include "widgets/animation/lessons/length_test_views.hpp"

namespace certalign::widgets {
namespace {

/// `tick` is the share of its length from one mark to the next.
void draw_length(const Canvas& canvas, const QLineF& line, double tick, const QColor& colour) {
  const QLineF normal = line.normalVector().unitVector();
  const QPointF side = 6.0 * (normal.p2() - normal.p1());
  if (line.length() < 1.0) {
    return;
  }
  const QColor ink = colour.darker(190);
  canvas.shape({line.p1() + side, line.p2() + side, line.p2() - side, line.p1() - side},
               mixed(colour, Qt::white, 0.35), ink, 1.0);
  for (int mark = 1; mark * tick < 1.0; ++mark) {
    const QPointF place = line.pointAt(mark * tick);
    canvas.line(place + side, mark % 5 == 0 ? place - 0.4 * side : place + 0.2 * side, ink);
  }
}

std::vector<QPointF> pushed_apart(std::vector<QPointF> places, double distance) {
  for (int round = 0; round < 12; ++round) {
    for (std::size_t one = 0; one < places.size(); ++one) {
      for (std::size_t other = 0; other < one; ++other) {
        const QPointF way = places[one] - places[other] + QPointF(0.01, 0.0);
        const double apart = std::hypot(way.x(), way.y());
        const QPointF push = 0.5 * std::max(distance - apart, 0.0) / apart * way;
        places[one] += push;
        places[other] -= push;
      }
    }
  }
  return places;
}

}  // namespace

void draw_badge(Canvas& canvas, QPointF centre, PairIndex pair, const LengthTests& tests,
                const LengthTestInstant& now, const Showing& showing) {
  const Theme& theme = canvas.theme;
  const bool is_marked =
      showing.pointed == pair || (now.tested && std::ranges::count(*now.tested, pair) > 0);
  const double won = tests.in_clique(pair) ? now.clique : 0.0;
  const QColor fill = is_marked ? theme.selection : mixed(theme.surface, theme.inlier, won);
  canvas.dot(centre, 10.0, fill,
             is_marked ? theme.selection : mixed(theme.muted, theme.inlier, won), 1.2);
  canvas.label(
      centre, {}, QString::number(pair + 1),
      {.colour = is_marked || won > 0.5 ? theme.surface : theme.text, .size = 12.0, .bold = true});
  canvas.offer(pair, QRectF(centre - QPointF(11.0, 11.0), QSizeF(22.0, 22.0)));
}

void paint_lengths(Canvas& canvas, const QRectF& rect, const Exercise& exercise,
                   const LengthTests& tests, const LengthTestInstant& now, const Showing& showing) {
  const Theme& theme = canvas.theme;
  const Models& models = *exercise.models;
  const Correspondences& pairs = *exercise.problem.pairs;
  const QRectF room = canvas.pane(rect, QObject::tr("Correspondences"),
                                  QObject::tr("a number marks both ends of one correspondence"));
  const Pose apart = models.apart();
  const AnimationCamera camera =
      camera_around(models.outline_at(apart), axes_of(models.target.viewpoint, showing.orbit),
                    room.adjusted(24.0, 14.0, -24.0, -84.0));
  draw_figures(canvas, room, camera,
               {{models.target, {}, theme.target}, {models.source, apart, theme.source}}, 0.6);
  const auto end_of = [&](PairIndex pair, int side) {
    return side == 0 ? apart(pairs.source[pair]) : pairs.target[pair];
  };
  for (PairIndex pair = 0; pair < pairs.size(); ++pair) {
    const double won = tests.in_clique(pair) ? now.clique : 0.0;
    canvas.line(camera(end_of(pair, 0)), camera(end_of(pair, 1)),
                with_alpha(mixed(theme.undecided, theme.inlier, won), std::lerp(0.25, 0.9, won)),
                1.0 + won);
  }
  for (int side = 0; side < 2 && now.tested; ++side) {
    const Vector3 from = end_of((*now.tested)[0], side);
    const Vector3 to = end_of((*now.tested)[1], side);
    const double length = (to - from).norm();
    // On the object a ruler is foreshortened. On the bench it has its true length.
    const QPointF bench(room.left() + 130.0, room.bottom() - 46.0 + 22.0 * side);
    const QPointF tip = point_between(camera(from), camera(to), now.laid);
    const QLineF line(point_between(camera(from), bench, now.compared),
                      point_between(tip, bench + QPointF(camera.zoom * length, 0.0), now.compared));
    canvas.line(camera(from), tip, theme.selection, 2.0, Qt::DashLine);
    draw_length(canvas, line,
                std::max(0.04 * models.source.outline.radius / (length * now.laid), 0.01),
                side == 0 ? theme.source : theme.target);
    canvas.label(
        bench - QPointF(6.0, 0.0), Qt::AlignLeft,
        (side == 0 ? QObject::tr("source %1") : QObject::tr("target %1")).arg(theme.length(length)),
        {.colour = with_alpha(theme.text, now.compared)});
  }
  if (now.tested && now.compared == 1.0) {
    const bool agree = tests.agree(*now.tested);
    canvas.label(
        {room.right() - 16.0, room.bottom() - 35.0}, Qt::AlignLeft,
        agree ? QObject::tr("equal") : QObject::tr("not equal"),
        {.colour = agree ? theme.good : theme.bad, .size = 18.0, .bold = true, .backed = true});
  }
  std::vector<QPointF> ends;
  for (PairIndex pair = 0; pair < pairs.size(); ++pair) {
    ends.insert(ends.end(), {camera(end_of(pair, 0)), camera(end_of(pair, 1))});
  }
  const std::vector<QPointF> badges = pushed_apart(ends, 22.0);
  for (std::size_t end = 0; end < ends.size(); ++end) {
    canvas.line(ends[end], badges[end], theme.muted);
  }
  for (PairIndex end = 0; end < ends.size(); ++end) {
    draw_badge(canvas, badges[end], end / 2, tests, now, showing);
  }
}

}  // namespace certalign::widgets

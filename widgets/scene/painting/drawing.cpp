#include "widgets/scene/painting/drawing.hpp"

#include <QObject>
#include <algorithm>

#include "widgets/scene/painting/tool_marks.hpp"
#include "widgets/scene/site/pose_graph_marks.hpp"

namespace certalign::widgets {

StrokeVertex Strokes::vertex(QPointF pixel, double depth, const QColor& colour) const {
  // A little nearer than it is, so that a line does not sink into the surface that it starts on.
  const double z = behind_clouds_
                       ? 1.0 - 2.0 * view_.near_depth() / ((1.0 - 0.01 * view_.stretch()) * depth)
                       : -1.0;
  const QRgb channels = colour.rgba();
  return {.position = {static_cast<float>(2.0 * pixel.x() / view_.viewport().width() - 1.0),
                       static_cast<float>(1.0 - 2.0 * pixel.y() / view_.viewport().height()),
                       static_cast<float>(std::max(z, -0.9999))},
          .shape = {0.0F, 0.0F, 0.0F, 100.0F},
          .colour = {static_cast<std::uint8_t>(qRed(channels)),
                     static_cast<std::uint8_t>(qGreen(channels)),
                     static_cast<std::uint8_t>(qBlue(channels)),
                     static_cast<std::uint8_t>(qAlpha(channels))}};
}

void Strokes::add_quad(const std::array<StrokeVertex, 4>& corners) {
  for (const int corner : {0, 1, 2, 0, 2, 3}) {
    vertices_.push_back(corners[corner]);
  }
}

void Strokes::line(const Vector3& from, const Vector3& to, const QColor& colour, double width) {
  const auto part = view_.visible_part(from, to);
  if (!part) {
    return;
  }
  const QPointF start = view_.pixel_of_eye(part->from);
  const QPointF end = view_.pixel_of_eye(part->to);
  const double length = std::hypot(end.x() - start.x(), end.y() - start.y());
  const QPointF along = length > 1e-6 ? (end - start) / length : QPointF(1.0, 0.0);
  const QPointF across(-along.y(), along.x());
  const double radius = 0.5 * width * pixel_scale_;
  const double reach = radius + 0.5;
  const auto corner = [&](double way, double side) {
    StrokeVertex made = vertex((way < 0.0 ? start : end) + reach * (way * along + side * across),
                               view_.depth_of(way < 0.0 ? part->from : part->to), colour);
    made.shape = {static_cast<float>(way * (0.5 * length + reach)),
                  static_cast<float>(side * reach), static_cast<float>(0.5 * length),
                  static_cast<float>(radius)};
    return made;
  };
  add_quad({corner(-1, -1), corner(1, -1), corner(1, 1), corner(-1, 1)});
}

void Strokes::patch(const std::array<Vector3, 4>& corners, const QColor& colour) {
  std::array<StrokeVertex, 4> made{};
  for (std::size_t i = 0; i < corners.size(); ++i) {
    const Vector3 eye = view_.to_eye(corners[i]);
    if (view_.depth_of(eye) < view_.near_depth()) {
      return;
    }
    made[i] = vertex(view_.pixel_of_eye(eye), view_.depth_of(eye), colour);
  }
  add_quad(made);
}

namespace {

Vector3 partner_of(const Scene& scene, PairIndex pair) {
  const Correspondences& pairs = *scene.pairs;
  if (pairs.primitive(pair) == Primitive::point || !scene.pose) {
    return pairs.target[pair];
  }
  const Vector3 moved = (*scene.pose)(pairs.source[pair]);
  const Vector3 along =
      pairs.directions[pair].dot(moved - pairs.target[pair]) * pairs.directions[pair];
  return pairs.primitive(pair) == Primitive::line ? Vector3(pairs.target[pair] + along)
                                                  : Vector3(moved - along);
}

/// Lines and planes are endless, so a piece is drawn where the point meets it.
void stroke_primitive(const Scene& scene, const DrawnPair& drawn, Strokes& strokes) {
  const Primitive primitive = scene.pairs->primitive(drawn.style.pair);
  if (primitive == Primitive::point) {
    return;
  }
  const double size =
      std::clamp(0.8 / std::sqrt(static_cast<double>(scene.pairs->size())), 0.03, 0.25) *
      scene.side(CloudRole::target).outline().radius;
  const Vector3& direction = scene.pairs->directions[drawn.style.pair];
  const QColor colour = drawn.style.emphasis == Emphasis::selected
                            ? scene.theme.selection
                            : mixed(scene.theme.target, scene.theme.text, 0.35);
  if (primitive == Primitive::line) {
    strokes.line(drawn.to - 2.0 * size * direction, drawn.to + 2.0 * size * direction, colour, 2.0);
    return;
  }
  const Matrix3 sides = size * basis_about(direction);
  const Vector3 first = sides.col(0);
  const Vector3 second = sides.col(1);
  const std::array<Vector3, 4> corners{drawn.to + first, drawn.to + second, drawn.to - first,
                                       drawn.to - second};
  strokes.patch(corners, with_alpha(colour, scene.has_few_pairs() ? 0.4 : 0.25));
  for (std::size_t i = 0; i < corners.size(); ++i) {
    strokes.line(corners[i], corners[(i + 1) % 4], colour, scene.has_few_pairs() ? 1.6 : 1.0);
  }
}

/// Without clouds, the pairs' own ends show the two shapes.
void stroke_bare_ends(const Scene& scene, CloudRole role, Strokes& strokes) {
  const auto& ends = role == CloudRole::source ? scene.pairs->source : scene.pairs->target;
  const std::size_t count = std::min<std::size_t>(ends.size(), 6000);
  const double diameter =
      scene.options.point_size * std::clamp(55.0 / std::sqrt(static_cast<double>(count)), 2.8, 7.0);
  const Pose placement = scene.placement(role);
  const EvenOrder order(ends.size());
  for (std::size_t i = 0; i < count; ++i) {
    if (role == CloudRole::source || scene.pairs->primitive(order[i]) == Primitive::point) {
      strokes.dot(placement(ends[order[i]]), scene.colour_of(role),
                  role == CloudRole::source ? 0.85 * diameter : diameter);
    }
  }
}

void stroke_pair(const Scene& scene, const DrawnPair& drawn, bool over_clouds, Strokes& strokes) {
  const PairStyle& style = drawn.style;
  if (style.emphasis == Emphasis::selected && style.width > 2.0) {
    strokes.line(drawn.from, drawn.to, scene.theme.surface, style.width + 3.0);
    for (const Vector3& end : {drawn.from, drawn.to}) {
      strokes.dot(end, scene.theme.surface, 12.0);
      strokes.dot(end, style.colour, 9.0);
    }
  }
  // As the clouds come together, the faint lines give way to a dot where each begins.
  const bool recedes =
      style.emphasis == Emphasis::faint && over_clouds && scene.pose && !scene.has_few_pairs();
  const double receded = recedes ? scene.blend * scene.blend : 0.0;
  strokes.line(drawn.from, drawn.to,
               with_alpha(style.colour, style.colour.alphaF() * (1.0 - 0.8 * receded)),
               style.width);
  if (style.emphasis == Emphasis::faint) {
    if (receded > 0.0) {
      strokes.dot(drawn.from, with_alpha(style.colour, 0.75 * receded), 2.4);
    }
    return;
  }
  // Once aligned, an inlier's line is too short to see. Its ends mark it.
  const bool is_bold = style.colour.alphaF() > 0.5F || scene.blend > 0.9;
  if (!is_bold) {
    return;
  }
  const double diameter = over_clouds ? 1.2 + 1.8 * style.width : 3.4 * style.width;
  for (const Vector3& end : {drawn.from, drawn.to}) {
    if (over_clouds || (scene.pose && scene.blend > 0.9)) {
      strokes.dot(end, with_alpha(style.colour, 0.9), diameter);
    }
  }
}

std::vector<StrokeVertex> stroke_pairs(const Scene& scene, const std::vector<DrawnPair>& pairs,
                                       const Projection& view, bool over_clouds) {
  Strokes strokes(view, scene.theme.choice.scale);
  const auto first_strong = std::ranges::find_if(
      pairs, [](const DrawnPair& drawn) { return drawn.style.emphasis != Emphasis::faint; });
  strokes.set_behind_clouds(!scene.has_few_pairs());
  for (const DrawnPair& drawn : pairs) {
    stroke_primitive(scene, drawn, strokes);
  }
  // Hidden outliers would make the picture greener than the counts are.
  strokes.set_behind_clouds(scene.emphasis_on_pairs() < 0.5 && !scene.has_few_pairs());
  for (const DrawnPair& drawn : std::span(pairs.begin(), first_strong)) {
    stroke_pair(scene, drawn, over_clouds, strokes);
  }
  for (const CloudRole role : {CloudRole::target, CloudRole::source}) {
    if (scene.shows(role) && !scene.side(role).display.cloud) {
      stroke_bare_ends(scene, role, strokes);
    }
  }
  strokes.set_behind_clouds(false);
  for (const DrawnPair& drawn : std::span(first_strong, pairs.end())) {
    stroke_pair(scene, drawn, over_clouds, strokes);
  }
  return strokes.take();
}

}  // namespace

Drawing draw_scene(const Scene& scene, const Projection& view) {
  Drawing drawing{.top_colour = floats_of(scene.theme.scene_top),
                  .bottom_colour = floats_of(scene.theme.scene_bottom),
                  .eye_dome_lighting = scene.options.eye_dome_lighting && !scene.slab};
  drawing.clouds = style_clouds(scene, view, drawing.legend);
  if (scene.pairs) {
    const Pose placement = scene.placement(CloudRole::source);
    for (const PairStyle& style : style_pairs(scene, drawing.legend)) {
      drawing.pairs.push_back({.style = style,
                               .from = placement(scene.pairs->source[style.pair]),
                               .to = partner_of(scene, style.pair)});
    }
    drawing.strokes = stroke_pairs(scene, drawing.pairs, view, !drawing.clouds.empty());
  }
  add_pose_graph_legend(scene, drawing.legend);
  if (shows_weakest_motion(scene)) {
    drawing.legend.rows.push_back({scene.theme.text, QObject::tr("Least certain motion"), 2.0});
  }
  return drawing;
}

}  // namespace certalign::widgets

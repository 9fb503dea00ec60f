#include "widgets/animation/search/search_animation.hpp"

#include <QObject>
#include <algorithm>
#include <array>
#include <cmath>
#include <set>
#include <utility>

#include "engine/teach/run_timeline.hpp"
#include "widgets/animation/animation.hpp"
#include "widgets/animation/canvas.hpp"
#include "widgets/animation/figures.hpp"
#include "widgets/animation/search/narration.hpp"
#include "widgets/animation/search/scene_pane.hpp"
#include "widgets/animation/search/search_instant.hpp"
#include "widgets/animation/search/spaces/cell_space.hpp"
#include "widgets/text.hpp"

namespace certalign::widgets {
namespace {

/// More would be a fog, and cost frames.
constexpr double most_open_drawn = 130.0;
constexpr double most_dropped_drawn = 30.0;

struct DrawnCell {
  CellLook look;
  Box3 box;
  double opacity = 1.0;
};

/// A little smaller than it is, so that neighbours can be told apart.
Box3 box_to_draw(const SearchInstant& now, const CellLook& look, teach::Half half,
                 const teach::Focus& focus) {
  const teach::CellLife& cell = now.timeline.cells[look.place];
  const Box3 own = teach::box_of(cell.record.box, half);
  const Box3 origin = teach::box_of(now.origin_of(look).record.box, half);
  const Vector3 centre = origin.center() + look.parted * (own.center() - origin.center());
  const Vector3 sizes = origin.sizes() + look.parted * (own.sizes() - origin.sizes());
  const double gap = std::min(0.07 * sizes.minCoeff(), 0.03 * focus.radius);
  const Vector3 reach = 0.5 * (1.0 - 0.8 * look.gone) * (sizes.array() - gap);
  return {centre - reach, centre + reach};
}

/// Cells that differ only in their other half are drawn once, and of too many a steady sample.
std::vector<DrawnCell> cells_to_draw(const SearchInstant& now, teach::Half half,
                                     const teach::Focus& focus) {
  std::vector<CellLook> looks = now.cells;
  std::ranges::sort(looks, {}, [](const CellLook& look) {
    return std::tuple(look.dimmed > 0.0, look.parted < 1.0, look.place);
  });
  std::set<std::array<double, 6>> seen;
  std::vector<DrawnCell> drawn;
  std::array<double, 2> counts{};
  for (const CellLook& look : looks) {
    const Box3 own = teach::box_of(now.timeline.cells[look.place].record.box, half);
    const std::array key{own.min().x(), own.min().y(), own.min().z(),
                         own.max().x(), own.max().y(), own.max().z()};
    if (own.exteriorDistance(focus.centre) < 1.8 * focus.radius && seen.insert(key).second) {
      drawn.push_back({.look = look, .box = box_to_draw(now, look, half, focus)});
      ++counts.at(look.dimmed > 0.0 ? 1 : 0);
    }
  }
  for (DrawnCell& cell : drawn) {
    const double kept =
        cell.look.dimmed > 0.0 ? most_dropped_drawn / counts[1] : most_open_drawn / counts[0];
    cell.opacity = (1.0 - cell.look.gone) * (1.0 - eased(cell.look.luck, 0.8 * kept, 1.2 * kept));
  }
  std::erase_if(drawn, [](const DrawnCell& cell) { return cell.opacity < 0.02; });
  return drawn;
}

/// A selected cell must be in view, wherever the search has got to.
teach::Focus focus_for(const teach::CameraTrack& track, teach::Half half, const Showing& showing) {
  teach::Focus focus = track.at(showing.time);
  if (!showing.cell) {
    return focus;
  }
  const Box3 box = teach::box_of(showing.cell->box, half);
  const double size = box.sizes().norm();
  if (box.exteriorDistance(focus.centre) < 1.8 * focus.radius && size < 8.0 * focus.radius) {
    return focus;
  }
  return 2.0 * size < track.whole().radius ? teach::Focus{box.center(), 2.0 * size} : track.whole();
}

/// Draws one half of each cell: in the ball of rotations, on a dial where the axis is known, or in
/// the box of translations. Each open cell is offered as a handle, by its place in the timeline.
void paint_cells(Canvas& canvas, const QRectF& rect, const SearchInstant& now, teach::Half half,
                 const teach::CameraTrack& track, const Showing& showing) {
  const Theme& theme = canvas.theme;
  const SearchSpace& searched = now.timeline.space.value().value;
  const bool turns = half == teach::Half::rotation;
  const teach::Focus focus = focus_for(track, half, showing);
  const double zoom = track.whole().radius / focus.radius;
  const QString note = zoom < 1.5
                           ? QObject::tr("all of them")
                           : QObject::tr("magnified %1×").arg(number_label(std::round(zoom)));
  // A slow turn lets the eye read the depth.
  const SpaceView view{
      .room =
          canvas.pane(rect, turns ? QObject::tr("Rotations") : QObject::tr("Translations"), note),
      .focus = focus,
      .axes =
          axes_of({.turn_degrees = 45.0 + 22.0 * std::sin(0.2 * now.time), .tilt_degrees = 24.0},
                  showing.orbit)};
  const std::unique_ptr<CellSpace> space = cell_space(searched, half, view);
  space->draw_backdrop(canvas);

  std::vector<DrawnCell> cells = cells_to_draw(now, half, focus);
  std::ranges::stable_sort(cells, {},
                           [&](const DrawnCell& cell) { return space->layer_of(cell.box); });
  for (const auto& [look, box, opacity] : cells) {
    const QColor open = showing.pointed == look.place ? theme.selection : theme.bound;
    const QPolygonF outline =
        space->draw_box(canvas, box, {mixed(open, theme.undecided, look.dimmed), opacity});
    if (view.room.contains(outline.boundingRect().center())) {
      canvas.offer(look.place, outline);
    }
  }
  if (now.tested) {
    space->draw_box(canvas, teach::box_of(now.tested->box, half), {theme.selection, 1.0, 2.0});
  }
  if (now.best) {
    const QPointF best =
        space->place_of(teach::box_of(searched.coordinates_of(*now.best), half).center());
    canvas.dot(best, 5.5, theme.cost, theme.surface);
    canvas.label(best + QPointF(8.0, 0.0), Qt::AlignRight, QObject::tr("best"),
                 {.colour = theme.cost, .bold = true, .backed = view.room.contains(best)});
  }
}

/// Cells that have been halved more often than this share the last row.
constexpr double scale_rows = 9.0;

QString scale_label(double log_scale) { return QString::number(std::exp(log_scale), 'g', 4); }

class ScaleLine {
 public:
  ScaleLine(const PoseBox& root, const QRectF& room) : root_(root), room_(room) {}

  double x_of(double log_scale) const {
    return room_.center().x() +
           0.5 * room_.width() * (log_scale - root_.log_scale) / root_.log_scale_half;
  }

  QRectF bar_of(const PoseBox& box) const {
    const double row =
        std::min(std::log2(root_.log_scale_half / box.log_scale_half), scale_rows - 1.0);
    const double height = room_.height() / scale_rows;
    const double half =
        std::max(x_of(box.log_scale + box.log_scale_half) - x_of(box.log_scale) - 1.0, 1.5);
    return {x_of(box.log_scale) - half, room_.top() + row * height, 2.0 * half, height - 1.0};
  }

 private:
  PoseBox root_;
  QRectF room_;
};

QString open_scales_note(const SearchInstant& now) {
  double least = teach::never;
  double most = -teach::never;
  for (const CellLook& look : now.cells) {
    if (const PoseBox& box = now.timeline.cells[look.place].record.box; look.dimmed == 0.0) {
      least = std::min(least, box.log_scale - box.log_scale_half);
      most = std::max(most, box.log_scale + box.log_scale_half);
    }
  }
  return least <= most
             ? QObject::tr("open from %1 to %2").arg(scale_label(least), scale_label(most))
             : QString();
}

/// Draws each cell's interval of scales on a logarithmic line, the narrower ones lower down.
void paint_scales(const Canvas& canvas, const QRectF& rect, const SearchInstant& now) {
  const Theme& theme = canvas.theme;
  const PoseBox& root = now.timeline.space.value().value.root;
  const QRectF room = canvas.pane(rect, QObject::tr("Scales"), open_scales_note(now))
                          .adjusted(14.0, 2.0, -14.0, -22.0);
  const ScaleLine line(root, room);
  canvas.line(room.bottomLeft(), room.bottomRight(), theme.muted);
  canvas.label(room.bottomLeft() - QPointF(6.0, 0.0), Qt::AlignRight | Qt::AlignBottom,
               scale_label(root.log_scale - root.log_scale_half), {.colour = theme.muted});
  canvas.label(room.bottomRight() + QPointF(6.0, 0.0), Qt::AlignLeft | Qt::AlignBottom,
               scale_label(root.log_scale + root.log_scale_half), {.colour = theme.muted});
  // Many cells share an interval. The open ones go on top.
  for (const bool is_open : {false, true}) {
    std::set<std::pair<double, double>> drawn;
    for (const CellLook& look : now.cells) {
      const PoseBox& box = now.timeline.cells[look.place].record.box;
      if ((look.dimmed == 0.0) == is_open &&
          drawn.emplace(box.log_scale, box.log_scale_half).second) {
        canvas.box(
            rect_between(line.bar_of(now.origin_of(look).record.box), line.bar_of(box),
                         look.parted),
            with_alpha(mixed(theme.bound, theme.undecided, look.dimmed), 0.7 * (1.0 - look.gone)));
      }
    }
  }
  if (now.tested) {
    canvas.box(line.bar_of(now.tested->box), theme.selection);
  }
  if (now.best) {
    const QPointF best(line.x_of(std::log(now.best->scale)), room.bottom());
    canvas.dot(best, 4.5, theme.cost, theme.surface);
    canvas.label(best + QPointF(0.0, 2.0), Qt::AlignBottom,
                 QObject::tr("best, %1").arg(scale_label(std::log(now.best->scale))),
                 {.colour = theme.cost, .bold = true, .backed = true});
  }
}

class SearchAnimation : public Animation {
 public:
  SearchAnimation(teach::RunTimeline timeline, SharedModels models, const Report* report)
      : timeline_(std::move(timeline)), models_(std::move(models)) {
    for (const teach::Half half : {teach::Half::rotation, teach::Half::translation}) {
      if (timeline_.space &&
          !teach::box_of(timeline_.space->value.root, half).sizes().isZero(0.0)) {
        tracks_.emplace_back(half, teach::CameraTrack(timeline_, half));
      }
    }
    captions_ = narration_of(timeline_, report, [this](double time) { return zoom_at(time); });
  }

  double length() const override { return timeline_.length; }

  NamedNumbers marks() const override {
    return {{"cells", timeline_.space ? timeline_.space->from : timeline_.length}};
  }

  NamedNumbers readings(double time) const override {
    const SearchInstant now(timeline_, time);
    const auto is_gain = [&](const teach::Keyframe<PoseEvent>& best) {
      return timeline_.space && best.from > timeline_.space->from && best.from < time &&
             best.to > best.from;
    };
    return {{"open", now.open_cells},
            {"zoom", zoom_at(std::min(time, timeline_.closing))},
            {"improvements", std::ranges::count_if(timeline_.best, is_gain)}};
  }

  QString caption(double time) const override {
    const teach::Keyframe<QString>* keyframe = teach::keyframe_at(captions_, time);
    return keyframe != nullptr ? keyframe->value : QString();
  }

  void paint(Canvas& canvas, const QRectF& area, const Showing& showing) const override {
    constexpr double lower_bounds_height = 98.0;
    SearchInstant now(timeline_, showing.time);
    if (showing.cell && timeline_.space) {
      now.tested = showing.cell;
    }
    QRectF row = area;
    if (!timeline_.bounds.empty()) {
      QRectF lower_bounds = area;
      row = take_top(lower_bounds, area.height() - lower_bounds_height - pane_gap);
      paint_lower_bounds(canvas, lower_bounds, now);
    }
    // The scene makes room for the cells when the search begins.
    const double opened =
        timeline_.space ? eased(now.time, timeline_.space->from, timeline_.space->from + 1.2) : 0.0;
    QRectF rest = row;
    double spread = 0.0;
    const bool has_scales = opened > 0.0 && timeline_.space->value.root.log_scale_half > 0.0;
    QRectF scales(row.left(), row.bottom() - lower_bounds_height, 0.0, lower_bounds_height);
    for (const auto& [half, track] : tracks_) {
      QRectF pane = take_left(rest, row.width() * (tracks_.size() == 1 ? 0.45 : 0.29));
      if (has_scales) {
        pane.setBottom(scales.top() - pane_gap);
        scales.setRight(pane.right());
      }
      if (opened > 0.0) {
        paint_cells(canvas, pane, now, half, track, showing);
      }
      spread += track.at(now.time).radius *
                (half == teach::Half::rotation ? 0.6 * models_->source.outline.radius : 1.0);
    }
    if (has_scales) {
      paint_scales(canvas, scales, now);
    }
    paint_scene(canvas, rect_between(row, rest, opened), now, *models_, spread, showing);
  }

  Reaction chosen(std::size_t handle, double /*time*/) const override {
    return {.cell = timeline_.cells.at(handle).record.id};
  }

 private:
  /// Of the first of the two views.
  double zoom_at(double time) const {
    return tracks_.empty() ? 1.0
                           : tracks_[0].second.whole().radius / tracks_[0].second.at(time).radius;
  }

  teach::RunTimeline timeline_;
  SharedModels models_;
  std::vector<std::pair<teach::Half, teach::CameraTrack>> tracks_;
  teach::Keyframes<QString> captions_;
};

}  // namespace

SharedAnimation search_animation(teach::RunTimeline timeline, SharedModels models,
                                 const Report* report) {
  return std::make_shared<SearchAnimation>(std::move(timeline), std::move(models), report);
}

}  // namespace certalign::widgets

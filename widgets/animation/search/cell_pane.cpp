#include "widgets/animation/search/cell_pane.hpp"

#include <QObject>
#include <algorithm>
#include <array>
#include <cmath>
#include <set>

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

}  // namespace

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
      .canvas = canvas,
      .room =
          canvas.pane(rect, turns ? QObject::tr("Rotations") : QObject::tr("Translations"), note),
      .focus = focus,
      .orbit = showing.orbit + QPointF(15.0 + 22.0 * std::sin(0.2 * now.time), 0.0)};
  const bool has_axis = searched.model.motion == Motion::axis;
  const std::unique_ptr<CellSpace> space =
      turns ? (has_axis ? dial_space(view) : ball_space(view))
            : box_space(view, teach::box_of(searched.root, half));
  space->draw_backdrop();

  std::vector<DrawnCell> cells = cells_to_draw(now, half, focus);
  std::ranges::stable_sort(cells, {},
                           [&](const DrawnCell& cell) { return space->layer_of(cell.box); });
  for (const auto& [look, box, opacity] : cells) {
    const QColor open = showing.pointed == look.place ? theme.selection : theme.bound;
    const QPolygonF outline =
        space->draw_box(box, {mixed(open, theme.undecided, look.dimmed), opacity});
    if (view.room.contains(outline.boundingRect().center())) {
      canvas.offer(look.place, outline);
    }
  }
  if (now.tested) {
    space->draw_box(teach::box_of(now.tested->box, half), {theme.selection, 1.0, 2.0});
  }
  if (now.best) {
    const QPointF best =
        space->place_of(teach::box_of(searched.coordinates_of(*now.best), half).center());
    canvas.dot(best, 5.5, theme.cost, theme.surface);
    canvas.label(best + QPointF(8.0, 0.0), Qt::AlignRight, QObject::tr("best"),
                 {.colour = theme.cost, .bold = true, .backed = view.room.contains(best)});
  }
}

}  // namespace certalign::widgets

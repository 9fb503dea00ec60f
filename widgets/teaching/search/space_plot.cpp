#include "widgets/teaching/search/space_plot.hpp"

#include <QMouseEvent>
#include <QWheelEvent>
#include <algorithm>
#include <map>
#include <tuple>

#include "widgets/text.hpp"

namespace certalign::widgets {
namespace {

constexpr std::array cell_sides{0, 1, 2, 3, 4, 5};

double centre_on(const PoseBox& box, int side) {
  return side < 3 ? box.rotation[side] : box.translation[side - 3];
}

double half_on(const PoseBox& box, int side) {
  return side < 3 ? box.rotation_half[side] : box.translation_half[side - 3];
}

/// The share of the directions out of sight that a cell spans.
double thickness_of(const PoseBox& box, const PoseBox& root, const SpacePane& pane) {
  double share = 1.0;
  for (const int side : cell_sides) {
    if (!pane.shows_side(side) && half_on(root, side) > 0.0) {
      share *= half_on(box, side) / half_on(root, side);
    }
  }
  return share;
}

/// Whether, in those directions, the cell holds the point.
bool is_in_slice(const PoseBox& box, const PoseBox& point, const SpacePane& pane) {
  return std::ranges::all_of(cell_sides, [&](int side) {
    return pane.shows_side(side) || half_on(box, side) == 0.0 ||
           std::abs(centre_on(box, side) - centre_on(point, side)) <= 1.001 * half_on(box, side);
  });
}

}  // namespace

Box3 SpacePane::flattened(const PoseBox& cell) const {
  Box3 box = teach::box_of(cell, half);
  if (!is_dial) {
    box.min()[along] = box.max()[along] = 0.0;
  }
  return box;
}

bool SpacePane::shows_side(int side) const {
  const int own = half == teach::Half::translation ? side - 3 : side;
  return is_dial ? own == 2 : own >= 0 && own < 3 && own != along;
}

SpacePlot::SpacePlot() {
  setFocusPolicy(Qt::TabFocus);
  setCursor(Qt::PointingHandCursor);
  setToolTip(
      tr("Each cell is a range of rotations together with a range of translations.\n"
         "The deeper the blue, the more poses are still open behind that place.\n"
         "Click a cell to inspect it, and again for the next one beneath.\n"
         "The wheel zooms. A right click looks along another axis."));
}

void SpacePlot::set_zoom(double zoom) {
  zoom_ = std::clamp(zoom, 1.0, 4096.0);
  refresh();
}

QColor SpacePlot::colour_of(CellKind kind) const {
  const std::array colours{theme().grid, theme().undecided, theme().inlier, theme().accent,
                           theme().choice.colour_blind ? theme().source : theme().selection};
  return kind == CellKind::relaxed && theme().choice.colour_blind
             ? theme().outlier
             : colours.at(static_cast<std::size_t>(kind));
}

std::optional<PoseBox> SpacePlot::best_place() const {
  const auto& best = now().snapshot.best;
  return best ? std::optional(solver().space->coordinates_of(best->pose)) : std::nullopt;
}

PlotFrame SpacePlot::describe() const {
  PlotFrame frame{.heading = tr("Search space"), .has_axes = false};
  if (!solver().space) {
    const bool proved = now().snapshot.bound.space_left == 0.0;
    frame.placeholder =
        proved ? tr("Ruling correspondences out was proof enough, so no cell was divided.")
               : tr("Cells appear here once branch and bound begins.");
    return frame;
  }
  frame.note = tr("%1 left").arg(percent_label(share_left(now())));
  if (solver().cells_downsampled) {
    frame.note += tr(", abridged");
  }
  frame.legend = {{colour_of(CellKind::open), tr("open")},
                  {colour_of(CellKind::pruned), tr("pruned")},
                  {colour_of(CellKind::relaxed), tr("by relaxation")}};
  const auto is_contracted = [](const CellRecord& cell) {
    return cell.fate == CellFate::contracted || cell.fate == CellFate::pruned_by_contractor;
  };
  if (std::ranges::any_of(solver().cells, is_contracted) ||
      std::ranges::any_of(end().solver.cells, is_contracted)) {
    frame.legend.push_back({colour_of(CellKind::contracted), tr("contracted")});
  }
  frame.legend.push_back({theme().cost, tr("best")});
  return frame;
}

std::vector<SpacePane> SpacePlot::panes() const {
  if (!solver().space) {
    return {};
  }
  const SearchSpace& space = *solver().space;
  std::vector halves{teach::Half::rotation, teach::Half::translation};
  std::erase_if(halves, [&](teach::Half half) {
    return teach::box_of(space.root, half).sizes().isZero(0.0);
  });
  const PoseBox target =
      inspection().cell ? inspection().cell->box : best_place().value_or(space.root);
  const double slot = area().width() / static_cast<double>(std::max<std::size_t>(halves.size(), 1));
  const double side = std::max(std::min(slot - 10.0, area().height() - scaled(14.0)), 10.0);
  Matrix3 axes = Matrix3::Zero();
  axes(0, (along_ + 1) % 3) = axes(1, (along_ + 2) % 3) = axes(2, along_) = 1.0;
  std::vector<SpacePane> made;
  for (const teach::Half half : halves) {
    const double left = area().left() + (static_cast<double>(made.size()) + 0.5) * slot - side / 2;
    SpacePane& pane = made.emplace_back(
        SpacePane{.square = {left, area().top(), side, side},
                  .half = half,
                  .along = along_,
                  .is_dial = half == teach::Half::rotation && space.model.motion == Motion::axis});
    const Box3 whole = pane.flattened(space.root);
    const Vector3 centre = pane.flattened(target).center();
    const teach::Focus focus{centre + (whole.center() - centre) / zoom_,
                             std::max(0.5 * whole.sizes().maxCoeff(), 1e-300) / zoom_};
    // A dial's narrowest cells lie outside its circle.
    const double margin = (pane.is_dial ? 0.05 : -0.03) * side;
    pane.pixel = 2.0 * focus.radius / side;
    pane.space = cell_space(space, half,
                            {pane.square.adjusted(margin, margin, -margin, -margin), focus, axes});
  }
  return made;
}

/// Open cells lie on top. Beneath them, those in the slice through the best pose tile the picture,
/// and hide the rest.
int SpacePlot::layer_of(const CellRecord& cell, const SpacePane& pane, const PoseBox& best) const {
  const CellKind kind = kind_of(cell, now());
  if (kind == CellKind::divided) {
    return 0;
  }
  if (kind >= CellKind::open) {
    return 3;
  }
  return is_in_slice(cell.box, best, pane) ? 2 : 1;
}

void SpacePlot::draw_cells(const Canvas& canvas, const SpacePane& pane) const {
  // By layer, and then largest first. Cells that differ only out of sight are drawn once.
  using Pixels = std::array<long, 6>;
  std::map<std::tuple<int, Pixels, CellKind>, std::pair<const CellRecord*, double>> drawn;
  const PoseBox best = best_place().value_or(PoseBox());
  for (const CellRecord& cell : solver().cells) {
    const Box3 box = pane.flattened(cell.box);
    Pixels pixels{};
    for (int axis = 0; axis < 3; ++axis) {
      pixels.at(axis) = -std::lround(box.sizes()[axis] / pane.pixel);
      pixels.at(3 + axis) = std::lround(box.min()[axis] / pane.pixel);
    }
    auto& [first, thickness] = drawn[{layer_of(cell, pane, best), pixels, kind_of(cell, now())}];
    first = first != nullptr ? first : &cell;
    thickness += thickness_of(cell.box, solver().space->root, pane);
  }
  const auto draw = [&](const QPolygonF& outline, const QColor& fill, const QColor& edge) {
    canvas.painter.setPen(edge);
    canvas.painter.setBrush(fill);
    canvas.painter.drawPolygon(outline);
  };
  canvas.painter.setRenderHint(QPainter::Antialiasing, pane.is_dial);
  std::vector<std::pair<QPolygonF, QColor>> open_cells;
  for (const auto& [key, cells] : drawn) {
    const CellKind kind = std::get<CellKind>(key);
    const QPolygonF outline = pane.outline_of(cells.first->box);
    const QColor colour = colour_of(kind);
    if (kind >= CellKind::open) {
      draw(outline, mixed(theme().surface, colour_of(CellKind::open), 0.25), Qt::transparent);
      open_cells.emplace_back(outline, with_alpha(colour, cells.second));
    } else {
      draw(outline, mixed(theme().surface, colour, kind == CellKind::relaxed ? 0.3 : 0.14),
           mixed(theme().surface, colour, 0.65));
    }
  }
  // The more poses are still open behind a place, the deeper its colour.
  for (const auto& [outline, colour] : open_cells) {
    draw(outline, with_alpha(colour, 0.8 * colour.alphaF()), with_alpha(colour, 0.75));
  }
  canvas.painter.setRenderHint(QPainter::Antialiasing);
}

void SpacePlot::draw_marks(const Canvas& canvas, const SpacePane& pane) const {
  if (inspection().cell) {
    const QPolygonF outline = pane.outline_of(inspection().cell->box);
    canvas.shape(outline, {}, theme().surface, scaled(4.5));
    canvas.shape(outline, {}, theme().text, scaled(2.0));
  }
  if (const auto best = best_place()) {
    draw_dot(canvas.painter, pane.space->place_of(pane.flattened(*best).center()), 3.5,
             theme().cost);
  }
}

void SpacePlot::draw(QPainter& painter) const {
  const Canvas canvas(painter, theme());
  for (const SpacePane& pane : panes()) {
    painter.setClipRect(pane.square.adjusted(-1.0, -1.0, 1.0, 1.0));
    draw_cells(canvas, pane);
    pane.space->draw_backdrop(canvas);
    painter.setClipRect(pane.square.adjusted(-6.0, -6.0, 6.0, 6.0));
    draw_marks(canvas, pane);
    const QString rotations = pane.is_dial ? tr("rotations about the axis") : tr("rotations");
    draw_label(painter, {pane.square.center().x(), pane.square.bottom()}, Qt::AlignBottom,
               (pane.half == teach::Half::rotation ? rotations : tr("translations")) +
                   (zoom_ > 1.0 ? " ×" + number_label(zoom_) : ""),
               theme().muted);
  }
}

/// Those on top first.
std::vector<const CellRecord*> SpacePlot::cells_at(QPointF pixel) const {
  std::vector<const CellRecord*> found;
  const PoseBox best = solver().space ? best_place().value_or(PoseBox()) : PoseBox();
  for (const SpacePane& pane : panes()) {
    if (!pane.square.contains(pixel)) {
      continue;
    }
    for (const CellRecord& cell : solver().cells) {
      if (cell.fate != CellFate::split &&
          pane.outline_of(cell.box).containsPoint(pixel, Qt::OddEvenFill)) {
        found.push_back(&cell);
      }
    }
    std::ranges::stable_sort(found, std::greater(), [&](const CellRecord* cell) {
      return std::pair(layer_of(*cell, pane, best), -pane.flattened(cell->box).sizes().sum());
    });
  }
  return found;
}

void SpacePlot::mousePressEvent(QMouseEvent* event) {
  if (event->button() == Qt::RightButton) {
    along_ = (along_ + 1) % 3;
    update();
    return;
  }
  const std::vector<const CellRecord*> found = cells_at(event->position());
  if (found.empty()) {
    emit cell_chosen(std::nullopt);
    return;
  }
  const auto selected = std::ranges::find_if(found, [this](const CellRecord* cell) {
    return inspection().cell && cell->id == inspection().cell->id;
  });
  const bool starts_over = selected == found.end() || selected + 1 == found.end();
  emit cell_chosen((starts_over ? found.front() : selected[1])->id);
}

void SpacePlot::step_across(int way) {
  std::vector<CellRecord> cells = solver().cells;
  std::erase_if(cells, [](const CellRecord& cell) { return cell.fate == CellFate::split; });
  std::ranges::stable_sort(cells, {}, &CellRecord::lower_bound);
  if (way < 0) {
    std::ranges::reverse(cells);
  }
  auto next = cells.begin();
  if (inspection().cell) {
    next = std::ranges::find(cells, inspection().cell->id, &CellRecord::id);
    next = next == cells.end() ? cells.begin() : next + 1;
  }
  emit cell_chosen(next == cells.end() ? std::nullopt : std::optional(next->id));
}

void SpacePlot::wheelEvent(QWheelEvent* event) {
  set_zoom(zoom_ * std::pow(2.0, event->angleDelta().y() / 120.0));
}

}  // namespace certalign::widgets

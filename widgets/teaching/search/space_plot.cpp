#include "widgets/teaching/search/space_plot.hpp"

#include <QMouseEvent>
#include <QWheelEvent>
#include <algorithm>
#include <map>
#include <tuple>

#include "widgets/text.hpp"

namespace certalign::widgets {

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
  std::vector<SpacePane::Shape> shapes;
  if (!space.root.rotation_half.isZero(0.0)) {
    shapes.push_back(space.model.motion == Motion::axis ? SpacePane::Shape::ring
                                                        : SpacePane::Shape::ball);
  }
  if (!space.root.translation_half.isZero(0.0)) {
    shapes.push_back(SpacePane::Shape::box);
  }
  const PoseBox focus =
      inspection().cell ? inspection().cell->box : best_place().value_or(space.root);
  const double slot = area().width() / static_cast<double>(std::max<std::size_t>(shapes.size(), 1));
  const double side = std::max(std::min(slot - 10.0, area().height() - scaled(14.0)), 10.0);
  std::vector<SpacePane> made;
  for (const SpacePane::Shape shape : shapes) {
    const double left = area().left() + (static_cast<double>(made.size()) + 0.5) * slot - side / 2;
    made.emplace_back(shape, QRectF(left, area().top(), side, side), space.root, focus, zoom_,
                      along_);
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
  return pane.in_slice(cell.box, best) ? 2 : 1;
}

void SpacePlot::draw_cells(QPainter& painter, const SpacePane& pane) const {
  // By layer, and then largest first. Cells that differ only out of sight are drawn once.
  std::map<std::tuple<int, int, int, int, int, CellKind>, double> thicknesses;
  const PoseBox best = best_place().value_or(PoseBox());
  for (const CellRecord& cell : solver().cells) {
    const QRect print = pane.footprint(cell.box);
    thicknesses[{layer_of(cell, pane, best), -print.width(), -print.height(), print.x(), print.y(),
                 kind_of(cell, now())}] += pane.thickness(cell.box);
  }
  painter.setRenderHint(QPainter::Antialiasing, pane.shape() == SpacePane::Shape::ring);
  std::vector<std::pair<QPainterPath, QColor>> veils;
  for (const auto& [key, thickness] : thicknesses) {
    const auto [layer, width, height, x, y, kind] = key;
    const QPainterPath path = pane.path_of({x, y, -width, -height});
    const QColor colour = colour_of(kind);
    if (kind >= CellKind::open) {
      painter.fillPath(path, mixed(theme().surface, colour_of(CellKind::open), 0.25));
      veils.emplace_back(path, with_alpha(colour, thickness));
      continue;
    }
    painter.setPen(QPen(mixed(theme().surface, colour, 0.65), 1.0));
    painter.setBrush(mixed(theme().surface, colour, kind == CellKind::relaxed ? 0.3 : 0.14));
    painter.drawPath(path);
  }
  // The more poses are still open behind a place, the deeper its colour.
  for (const auto& [path, colour] : veils) {
    painter.setPen(QPen(with_alpha(colour, 0.75), 1.0));
    painter.setBrush(with_alpha(colour, 0.8 * colour.alphaF()));
    painter.drawPath(path);
  }
  painter.setRenderHint(QPainter::Antialiasing);
}

void SpacePlot::draw_marks(QPainter& painter, const SpacePane& pane) const {
  if (inspection().cell) {
    const QPainterPath path = pane.path_of(pane.footprint(inspection().cell->box));
    painter.strokePath(path, pen(theme().surface, 4.5));
    painter.strokePath(path, pen(theme().text, 2.0));
  }
  if (const auto best = best_place()) {
    draw_dot(painter, pane.centre_of(*best), 3.5, theme().cost);
  }
}

void SpacePlot::draw(QPainter& painter) const {
  for (const SpacePane& pane : panes()) {
    const QPainterPath boundary = pane.boundary();
    painter.setClipRect(pane.square().adjusted(-1.0, -1.0, 1.0, 1.0));
    draw_cells(painter, pane);
    // The corners of the cube of rotation vectors only repeat rotations of the ball.
    QPainterPath outside = boundary;
    outside.addRect(pane.square().adjusted(-3.0, -3.0, 3.0, 3.0));
    if (pane.shape() == SpacePane::Shape::ball) {
      painter.fillPath(outside, theme().surface);
    }
    painter.strokePath(boundary, pen(theme().muted, 1.0));
    painter.setClipRect(pane.square().adjusted(-6.0, -6.0, 6.0, 6.0));
    draw_marks(painter, pane);
    const std::array titles{tr("rotations"), tr("rotations about the axis"), tr("translations")};
    const bool magnified = zoom_ > 1.0 && pane.shape() != SpacePane::Shape::ring;
    draw_label(painter, {pane.square().center().x(), pane.square().bottom()}, Qt::AlignBottom,
               titles.at(static_cast<std::size_t>(pane.shape())) +
                   (magnified ? " ×" + number_label(zoom_) : ""),
               theme().muted);
  }
}

/// Those on top first.
std::vector<const CellRecord*> SpacePlot::cells_at(QPointF pixel) const {
  std::vector<const CellRecord*> found;
  const PoseBox best = solver().space ? best_place().value_or(PoseBox()) : PoseBox();
  for (const SpacePane& pane : panes()) {
    if (!pane.square().contains(pixel)) {
      continue;
    }
    for (const CellRecord& cell : solver().cells) {
      if (cell.fate != CellFate::split && pane.path_of(pane.footprint(cell.box)).contains(pixel)) {
        found.push_back(&cell);
      }
    }
    std::ranges::stable_sort(found, std::greater(), [&](const CellRecord* cell) {
      return std::pair(layer_of(*cell, pane, best), -pane.footprint(cell->box).width());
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

#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "widgets/animation/search/spaces/cell_space.hpp"
#include "widgets/teaching/moment_plot.hpp"
#include "widgets/teaching/search/cell_facts.hpp"

namespace certalign::widgets {

/// The rotations or the translations, seen along one axis so that the cells tile the picture.
struct SpacePane {
  QRectF square;
  teach::Half half;
  int along = 2;
  bool is_dial = false;
  double pixel = 1.0;  ///< In the space's coordinates.
  std::unique_ptr<CellSpace> space;

  /// The cell's box, pressed onto the plane of the picture.
  Box3 flattened(const PoseBox& cell) const;
  QPolygonF outline_of(const PoseBox& cell) const { return space->outline_of(flattened(cell)); }
  /// Of a cell's sides, 0 to 2 are the rotation's, and 3 to 5 the translation's.
  bool shows_side(int side) const;
};

/// The cells of a branch-and-bound search, among the rotations and among the translations.
class SpacePlot : public MomentPlot {
  Q_OBJECT

 public:
  SpacePlot();

  /// Magnifies about the selected cell, or else the best pose. 1 shows everything.
  void set_zoom(double zoom);
  std::vector<SpacePane> panes() const;

 signals:
  /// Empty for a click beside the cells.
  void cell_chosen(std::optional<std::uint64_t> id);

 protected:
  PlotFrame describe() const override;
  void draw(QPainter& painter) const override;
  void mousePressEvent(QMouseEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;
  /// Through the undivided cells, from the lowest bound. Past either end, none is selected.
  void step_across(int way) override;
  void step_up(int way) override { set_zoom(way > 0 ? 2.0 * zoom_ : 0.5 * zoom_); }

 private:
  QColor colour_of(CellKind kind) const;
  std::optional<PoseBox> best_place() const;
  int layer_of(const CellRecord& cell, const SpacePane& pane, const PoseBox& best) const;
  void draw_cells(const Canvas& canvas, const SpacePane& pane) const;
  void draw_marks(const Canvas& canvas, const SpacePane& pane) const;
  std::vector<const CellRecord*> cells_at(QPointF pixel) const;

  double zoom_ = 1.0;
  int along_ = 2;
};

}  // namespace certalign::widgets

#pragma once

#include <QImage>
#include <array>
#include <optional>

#include "widgets/teaching/search/landscape.hpp"

namespace certalign::widgets {

/// The three costs over two degrees of freedom, side by side.
class LandscapeMap : public MomentPlot {
 public:
  LandscapeMap();

 protected:
  void prepare() override;
  PlotFrame describe() const override;
  void draw(QPainter& painter) const override;
  void mousePressEvent(QMouseEvent* event) override;
  void step_across(int way) override;

 private:
  int turn_ = 0;  ///< How many sides on from the main one.
  SliceLine across_;
  SliceLine upright_;
  QString note_;
  std::array<QImage, 3> maps_;
};

/// Least squares, Geman-McClure and truncated least squares along one line through the poses, and
/// the selected cell's relaxation beneath them.
class LandscapePlot : public MomentPlot {
 public:
  LandscapePlot();

  /// As Landscape numbers them. Empty chooses the line that shows most.
  void set_side(std::optional<int> side);

 protected:
  void prepare() override;
  PlotFrame describe() const override;
  void draw(QPainter& painter) const override;
  void mousePressEvent(QMouseEvent* event) override;
  void step_across(int way) override;

 private:
  void choose_line(const Landscape& landscape);
  void draw_curve(QPainter& painter, const QPolygonF& values, const QPen& curve_pen) const;

  std::optional<int> side_;
  std::vector<int> free_sides_;
  SliceLine line_;
  bool leads_to_other_ = false;
  QString note_;
  // Places along the line against costs in pairs.
  QPolygonF least_squares_;
  QPolygonF geman_mcclure_;
  QPolygonF truncated_;
  QPolygonF relaxation_;
};

}  // namespace certalign::widgets

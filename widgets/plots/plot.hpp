#pragma once

#include <QPainter>
#include <QString>
#include <QWidget>
#include <vector>

#include "widgets/theme.hpp"

namespace certalign::widgets {

struct PlotAxis {
  double from = 0.0;
  double to = 1.0;
  QString title;
  bool logarithmic = false;
  bool whole_numbers = false;
  bool ticked = true;

  /// From 0 at `from` to 1 at `to`.
  double share_of(double value) const;
  double value_at(double share) const;
  /// Round values within the range, at most about `most`.
  std::vector<double> ticks(int most) const;
  /// With as many digits as tell it from its neighbours.
  QString tick_label(double value) const;
};

struct LegendEntry {
  QColor colour;
  QString text;
};

/// What surrounds a plot's data.
struct PlotFrame {
  QString heading;
  QString note;  ///< Beside the heading, muted.
  std::vector<LegendEntry> legend;
  PlotAxis x;
  PlotAxis y;
  bool has_axes = true;
  double right_margin = 0.0;  ///< Room for a subclass's own labels.
  QString placeholder;  ///< If not empty, this is drawn in place of everything but the heading.
};

/// The base of every 2D view. It draws the heading, legend, axes and grid; a subclass, the data.
/// Written on QPainter because Qt Charts and QCustomPlot are GPL only.
class Plot : public QWidget {
  Q_OBJECT

 public:
  explicit Plot(QWidget* parent = nullptr);

  void set_theme(const Theme& theme);
  const PlotFrame& frame() const { return frame_; }
  /// Where the data is drawn.
  QRectF area() const;
  QPointF place_of(double x, double y) const;

  /// On any device, such as an SVG file.
  void paint(QPainter& painter) const;

  QSize sizeHint() const override;
  QSize minimumSizeHint() const override;

 protected:
  /// The frame for the present data and theme.
  virtual PlotFrame describe() const = 0;
  virtual void draw(QPainter& painter) const = 0;
  /// Call when the data has changed.
  void refresh();

  const Theme& theme() const { return theme_; }
  /// A length in pixels, enlarged for a presentation.
  double scaled(double pixels) const { return pixels * theme_.choice.scale; }
  QPen pen(const QColor& colour, double width, Qt::PenStyle style = Qt::SolidLine) const;
  QFont small_font() const;
  double x_at(double pixel) const;
  /// Writes beside a point, on the side that `side` names, moved as needed to stay in the widget.
  void draw_label(QPainter& painter, QPointF point, Qt::Alignment side, const QString& text,
                  const QColor& colour) const;
  /// The outline of values that each hold until the next.
  static QPolygonF staircase(const QPolygonF& points, double right_end);
  void draw_dot(QPainter& painter, QPointF centre, double radius, const QColor& colour) const;

  void paintEvent(QPaintEvent* event) override;
  void resizeEvent(QResizeEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;
  /// The arrow keys, for a plot that takes the focus: 1 is right or up, and -1 left or down.
  virtual void step_across(int /*way*/) {}
  virtual void step_up(int /*way*/) {}

 private:
  void lay_out();
  double lay_out_header();
  QFont heading_font() const;
  std::vector<double> y_ticks() const;
  void draw_header(QPainter& painter) const;
  void draw_axes(QPainter& painter) const;

  Theme theme_;
  PlotFrame frame_;
  QRectF area_;
  std::vector<QPointF> legend_places_;
  QPointF note_place_;
};

}  // namespace certalign::widgets

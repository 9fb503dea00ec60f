#include "widgets/controls/glyphs.hpp"

#include <QGuiApplication>
#include <QIconEngine>
#include <QPainter>
#include <QPalette>
#include <vector>

namespace certalign::widgets {
namespace {

/// On a grid of 16 by 16.
struct GlyphShape {
  std::vector<QList<QPointF>> lines;
  std::vector<QList<QPointF>> solids;
};

GlyphShape glyph_shape(Glyph glyph) {
  switch (glyph) {
    case Glyph::open:
      return {.lines = {{{1.5, 3}, {6, 3}, {7.5, 5}, {14.5, 5}, {14.5, 13}, {1.5, 13}, {1.5, 3}}}};
    case Glyph::swap:
      return {.lines = {{{2, 5}, {14, 5}},
                        {{11, 2}, {14, 5}, {11, 8}},
                        {{14, 11}, {2, 11}},
                        {{5, 8}, {2, 11}, {5, 14}}}};
    case Glyph::play:
      return {.solids = {{{4, 3}, {13, 8}, {4, 13}}}};
    case Glyph::pause:
      return {
          .solids = {{{4, 3}, {6, 3}, {6, 13}, {4, 13}}, {{10, 3}, {12, 3}, {12, 13}, {10, 13}}}};
    case Glyph::step:
      return {.lines = {{{13, 3}, {13, 13}}}, .solids = {{{3, 3}, {10, 8}, {3, 13}}}};
    case Glyph::step_back:
      return {.lines = {{{3, 3}, {3, 13}}}, .solids = {{{13, 3}, {6, 8}, {13, 13}}}};
    case Glyph::to_start:
      return {.lines = {{{1.5, 3}, {1.5, 13}}},
              .solids = {{{8, 4}, {4, 8}, {8, 12}}, {{14.5, 4}, {10.5, 8}, {14.5, 12}}}};
    case Glyph::to_end:
      return {.lines = {{{14.5, 3}, {14.5, 13}}},
              .solids = {{{8, 4}, {12, 8}, {8, 12}}, {{1.5, 4}, {5.5, 8}, {1.5, 12}}}};
    case Glyph::stop:
      return {.solids = {{{4, 4}, {12, 4}, {12, 12}, {4, 12}}}};
    case Glyph::watch:
      return {.lines = {{{8, 1}, {14, 4.5}, {14, 11.5}, {8, 15}, {2, 11.5}, {2, 4.5}, {8, 1}},
                        {{2, 4.5}, {8, 8}, {14, 4.5}},
                        {{8, 8}, {8, 15}}}};
    case Glyph::experiment:
      return {.lines = {{{2, 2}, {2, 14}, {15, 14}}, {{5, 10.5}, {8, 5.5}, {11, 8}, {14.5, 3}}}};
    case Glyph::close:
      return {.lines = {{{4, 4}, {12, 12}}, {{12, 4}, {4, 12}}}};
    case Glyph::folded:
      return {.lines = {{{6, 4}, {10, 8}, {6, 12}}}};
    case Glyph::unfolded:
      return {.lines = {{{4, 6}, {8, 10}, {12, 6}}}};
    case Glyph::deviation:
      return {.lines = {{{1, 8}, {15, 8}}, {{8, 8}, {10, 12.5}, {11.5, 13}, {13, 12}, {15, 8}}},
              .solids = {{{1, 8}, {3, 4}, {4.5, 3}, {6, 3.5}, {8, 8}}}};
    case Glyph::section:
      return {.lines = {{{4, 5}, {4, 1.5}, {12, 1.5}, {12, 5}},
                        {{4, 11}, {4, 14.5}, {12, 14.5}, {12, 11}}},
              .solids = {{{1, 7.5}, {15, 7.5}, {15, 8.5}, {1, 8.5}}}};
    case Glyph::clipping_box:
      return {.lines = {{{4, 1}, {4, 12}, {15, 12}}, {{1, 4}, {12, 4}, {12, 15}}}};
    case Glyph::orthographic:
      return {.lines = {
                  {{2, 6}, {10, 6}, {10, 14}, {2, 14}, {2, 6}, {6, 2}, {14, 2}, {14, 10}, {10, 14}},
                  {{10, 6}, {14, 2}}}};
    case Glyph::weakest:
      return {.lines = {{{8, 2}, {8, 14}}, {{4.5, 2}, {11.5, 2}}, {{4.5, 14}, {11.5, 14}}},
              .solids = {{{8, 6}, {10, 8}, {8, 10}, {6, 8}}}};
    case Glyph::ruler:
      return {.lines = {{{1, 11}, {11, 1}, {15, 5}, {5, 15}, {1, 11}},
                        {{4, 8}, {5.5, 9.5}},
                        {{6, 6}, {8, 8}},
                        {{8, 4}, {9.5, 5.5}}}};
    case Glyph::pick:
      return {.lines = {{{3, 13}, {13, 3}}},
              .solids = {{{1.5, 11.5}, {4.5, 11.5}, {4.5, 14.5}, {1.5, 14.5}},
                         {{11.5, 1.5}, {14.5, 1.5}, {14.5, 4.5}, {11.5, 4.5}}}};
    case Glyph::move:
      return {.lines = {{{1, 8}, {15, 8}},
                        {{8, 1}, {8, 15}},
                        {{3, 6}, {1, 8}, {3, 10}},
                        {{13, 6}, {15, 8}, {13, 10}},
                        {{6, 3}, {8, 1}, {10, 3}},
                        {{6, 13}, {8, 15}, {10, 13}}}};
    case Glyph::turn:
      return {.lines = {{{13.6, 10},
                         {11.9, 12.6},
                         {9, 13.9},
                         {6, 13.6},
                         {3.4, 11.9},
                         {2.1, 9},
                         {2.4, 6},
                         {4.1, 3.4},
                         {7, 2.1},
                         {10, 2.4},
                         {13.5, 5.5}},
                        {{13.8, 1.8}, {13.8, 5.8}, {9.8, 5.8}}}};
    case Glyph::lasso:
      return {.lines = {{{3.5, 15},
                         {5.5, 13},
                         {5, 10.5},
                         {2, 8.5},
                         {1.5, 6},
                         {3.5, 3},
                         {8, 1.8},
                         {12.5, 2.5},
                         {14.5, 5},
                         {14, 8},
                         {10.5, 10.3},
                         {5, 10.5}}}};
    case Glyph::box:
      return {.lines = {{{1, 6}, {11.5, 1.5}, {15, 10}, {4.5, 14.5}, {1, 6}}}};
  }
  return {};
}

class GlyphEngine : public QIconEngine {
 public:
  GlyphEngine(Glyph glyph, const QColor& colour) : glyph_(glyph), colour_(colour) {}

  QIconEngine* clone() const override { return new GlyphEngine(glyph_, colour_); }

  void paint(QPainter* painter, const QRect& rect, QIcon::Mode mode, QIcon::State) override {
    const QPalette palette = QGuiApplication::palette();
    QColor colour = colour_.isValid() ? colour_ : palette.color(QPalette::WindowText);
    if (mode == QIcon::Disabled) {
      colour = palette.color(QPalette::Disabled, QPalette::WindowText);
    }
    painter->save();
    painter->setRenderHint(QPainter::Antialiasing);
    // A wider rectangle leaves its extra room on the right, as a gap before a button's text.
    painter->translate(rect.topLeft());
    painter->scale(rect.height() / 16.0, rect.height() / 16.0);
    painter->setPen(QPen(colour, 1.4, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
    painter->setBrush(colour);
    const GlyphShape shape = glyph_shape(glyph_);
    for (const QList<QPointF>& line : shape.lines) {
      painter->drawPolyline(QPolygonF(line));
    }
    for (const QList<QPointF>& solid : shape.solids) {
      painter->drawPolygon(QPolygonF(solid));
    }
    painter->restore();
  }

  QPixmap pixmap(const QSize& size, QIcon::Mode mode, QIcon::State state) override {
    QPixmap drawn(size);
    drawn.fill(Qt::transparent);
    QPainter painter(&drawn);
    paint(&painter, drawn.rect(), mode, state);
    return drawn;
  }

 private:
  Glyph glyph_;
  QColor colour_;
};

}  // namespace

QIcon glyph_icon(Glyph glyph, const QColor& colour) {
  return QIcon(new GlyphEngine(glyph, colour));
}

}  // namespace certalign::widgets

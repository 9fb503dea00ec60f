#pragma once

#include <QColor>
#include <QString>
#include <vector>

namespace certalign {

struct LegendRow {
  QColor colour;
  QString text;
  double line_width = 0.0;  ///< Zero for a dot.
};

struct ColourBar {
  QString title;
  std::vector<QColor> stops;  ///< Evenly spaced.
  double from = 0.0;
  double to = 1.0;

  QColor colour_at(double value) const;
};

/// What the colours of the 3D view mean.
struct Legend {
  std::vector<LegendRow> rows;
  std::vector<ColourBar> bars;
};

}  // namespace certalign

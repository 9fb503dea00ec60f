#pragma once

#include <QColor>
#include <QPalette>
#include <span>
#include <string>

namespace certalign::widgets {

struct ThemeChoice {
  bool dark = false;
  bool colour_blind = false;
  double scale = 1.0;  ///< Of text and lines in the views. A projector wants about 1.5.
  std::string unit;    ///< Labels every length. Empty while it is not known.

  bool operator==(const ThemeChoice&) const = default;
};

/// Every colour that the views and panels use. Each view takes one through `set_theme`.
struct Theme {
  explicit Theme(ThemeChoice chosen = {});

  ThemeChoice choice;

  QColor window;   ///< Behind the panels.
  QColor surface;  ///< Behind plots, tables and fields.
  QColor text;
  QColor muted;  ///< Secondary text.
  QColor grid;   ///< Rules and borders.
  QColor accent;
  QColor good;  ///< These three read as text on `window` and `surface`.
  QColor warning;
  QColor bad;

  QColor scene_top;
  QColor scene_bottom;
  QColor source;
  QColor target;
  QColor inlier;
  QColor outlier;
  QColor near_miss;  ///< A point that lies just off the other cloud.
  QColor undecided;  ///< A pair before there is a pose, or one that is switched off.
  QColor selection;

  QColor cost;
  QColor bound;

  /// For QApplication::setPalette, under the Fusion style.
  QPalette palette() const;
  /// Our own text, whose colour words are those of the usual palette, in this one's.
  QString in_palette(QString words) const;
  /// "1.2 mm".
  QString length(double value) const;
  /// "residual (m)", for an axis or a column of lengths.
  QString in_unit(const QString& title) const;
};

/// The colour `share` of the way along two or more evenly spaced stops.
QColor colour_along(std::span<const QColor> stops, double share);

/// Viridis, which reads in grey and to colour-blind eyes. `share` runs from 0 to 1.
QColor ramp_colour(double share);

/// From below a surface, at 0, to above it, at 1.
QColor deviation_colour(double share);
/// One of twelve that are told apart easily.
QColor class_colour(std::size_t place);

QColor with_alpha(QColor colour, double alpha);

/// `share` of the way from one colour to the other.
QColor mixed(const QColor& from, const QColor& to, double share);

}  // namespace certalign::widgets

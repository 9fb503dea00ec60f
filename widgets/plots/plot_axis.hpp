#pragma once

#include <QString>
#include <vector>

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

}  // namespace certalign::widgets

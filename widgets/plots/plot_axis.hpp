#pragma once

#include <QString>
#include <vector>

namespace certalign {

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

/// The largest of 1, 2 and 5 times a power of ten that does not exceed a positive value.
double round_number_below(double value);

/// Three significant digits, with thousands separated.
QString number_label(double value);

QString count_label(std::size_t count);

/// "12 ms", "3.4 s".
QString seconds_label(double seconds);

/// A share from 0 to 1: "12%", "0.0031%".
QString percent_label(double share);

}  // namespace certalign

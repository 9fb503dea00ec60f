#include "widgets/plots/plot_axis.hpp"

#include <algorithm>
#include <cmath>

#include "engine/base/ticks.hpp"
#include "widgets/text.hpp"

namespace certalign::widgets {

double PlotAxis::share_of(double value) const {
  if (logarithmic) {
    return std::log(std::max(value, from * 1e-3) / from) / std::log(to / from);
  }
  return (value - from) / (to - from);
}

double PlotAxis::value_at(double share) const {
  return logarithmic ? from * std::pow(to / from, share) : from + share * (to - from);
}

std::vector<double> PlotAxis::ticks(int most) const {
  if (!ticked) {
    return {};
  }
  return logarithmic ? logarithmic_ticks(from, to, most)
                     : linear_ticks(from, to, most, whole_numbers ? 1.0 : 0.0);
}

QString PlotAxis::tick_label(double value) const {
  if (std::abs(value) >= 1000.0 && value == std::round(value)) {
    return number_label(value);
  }
  return QString::number(value, 'g', 6);
}

}  // namespace certalign::widgets

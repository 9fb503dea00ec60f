#include "engine/base/ticks.hpp"

#include <algorithm>
#include <cmath>

namespace certalign {

double round_number_below(double value) {
  const double power = std::pow(10.0, std::floor(std::log10(value)));
  if (value >= 5.0 * power) {
    return 5.0 * power;
  }
  return value >= 2.0 * power ? 2.0 * power : power;
}

std::vector<double> linear_ticks(double from, double to, int most, double least_step) {
  if (!(to > from) || !std::isfinite(to - from)) {
    return {};
  }
  most = std::max(most, 2);
  const double step = std::max(round_number_below(2.0 * (to - from) / most), least_step);
  const double first = std::ceil(from / step - 1e-9);
  std::vector<double> values;
  for (int i = 0; i <= 2 * most && (first + i) * step <= to + 1e-9 * step; ++i) {
    values.push_back((first + i) * step + 0.0);  // Adding zero turns -0 into 0.
  }
  return values;
}

std::vector<double> logarithmic_ticks(double from, double to, int most) {
  if (!(to > 5.0 * from) || !std::isfinite(to / from)) {
    return linear_ticks(from, to, most);
  }
  most = std::max(most, 2);
  const double decades = std::log10(to / from);
  const int stride = static_cast<int>(std::ceil(decades / most));
  const bool subdivided = 3.0 * decades <= most + 1;
  std::vector<double> values;
  for (auto power = static_cast<int>(std::floor(std::log10(from))); power <= std::log10(to);
       ++power) {
    for (const double digit : {1.0, 2.0, 5.0}) {
      const double value = digit * std::pow(10.0, power);
      if (power % stride == 0 && (subdivided || digit == 1.0) && value >= from && value <= to) {
        values.push_back(value);
      }
    }
  }
  return values;
}

}  // namespace certalign

#include "widgets/scene/legend.hpp"

#include <algorithm>

#include "widgets/theme.hpp"

namespace certalign {

QColor ColourBar::colour_at(double value) const {
  const double share = (value - from) / (to - from);
  const double place =
      (share > 0.0 ? std::min(share, 1.0) : 0.0) * static_cast<double>(stops.size() - 1);
  const std::size_t below = std::min(static_cast<std::size_t>(place), stops.size() - 2);
  return mixed(stops[below], stops[below + 1], place - static_cast<double>(below));
}

}  // namespace certalign

#include "widgets/animation/search/reach_region.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "widgets/theme.hpp"

namespace certalign::widgets {
namespace {

/// How many discs cover each pixel, row by row.
std::vector<int> disc_cover(QSize size, QPointF corner, std::span<const Disc> discs) {
  std::vector<int> cover(static_cast<std::size_t>(size.width()) * size.height() + 1);
  const auto within = [](double value, int most) {
    return static_cast<int>(std::clamp(value + 0.5, 0.0, static_cast<double>(most)));
  };
  for (const Disc& disc : discs) {
    const QPointF centre = disc.centre - corner;
    const int end = within(centre.y() + disc.radius, size.height());
    for (int row = within(centre.y() - disc.radius, size.height()); row < end; ++row) {
      const double down = row + 0.5 - centre.y();
      const double half = std::sqrt(std::max(0.0, disc.radius * disc.radius - down * down));
      ++cover[row * size.width() + within(centre.x() - half, size.width())];
      --cover[row * size.width() + within(centre.x() + half, size.width())];
    }
  }
  std::partial_sum(cover.begin(), cover.end(), cover.begin());
  return cover;
}

std::vector<Disc> smaller_of(std::span<const Disc> discs) {
  std::vector<Disc> kept(discs.begin(), discs.end());
  std::erase_if(kept, [](const Disc& disc) { return disc.radius <= 0.0; });
  const auto last = kept.end() - std::ssize(kept) / 10;
  std::ranges::nth_element(kept, last, {}, &Disc::radius);
  kept.erase(last, kept.end());
  return kept;
}

}  // namespace

QImage union_of(const QRectF& room, std::span<const Disc> discs, const QColor& colour) {
  const QSize size = room.size().toSize();
  if (discs.empty() || size.width() < 5 || size.height() < 5) {
    return {};
  }
  const std::vector<int> cover = disc_cover(size, room.topLeft(), discs);
  // A few large cells stay open to the end, so most of the union is thinly covered.
  const std::vector<int> core = disc_cover(size, room.topLeft(), smaller_of(discs));
  const auto tint = [&colour](double alpha) {
    return qPremultiply(with_alpha(colour, alpha).rgba());
  };
  const std::array inside{tint(0.05), tint(0.24)};
  const std::array rim{tint(0.35), tint(0.9)};
  QImage picture(size, QImage::Format_ARGB32_Premultiplied);
  picture.fill(Qt::transparent);
  const int width = size.width();
  for (int row = 1; row + 1 < size.height(); ++row) {
    auto* pixels = reinterpret_cast<QRgb*>(picture.scanLine(row));
    for (int column = 1; column + 1 < width; ++column) {
      const int at = row * width + column;
      const std::size_t layer = core[at] > 0 ? 1 : 0;
      const std::vector<int>& own = layer == 1 ? core : cover;
      if (own[at] > 0) {
        const bool is_rim =
            std::min({own[at - 1], own[at + 1], own[at - width], own[at + width]}) == 0;
        pixels[column] = (is_rim ? rim : inside).at(layer);
      }
    }
  }
  return picture;
}

}  // namespace certalign::widgets

#pragma once

#include <QColor>
#include <QImage>

namespace certalign::test {

/// How many pixels clearly have a colour's hue, however they are shaded.
inline int pixels_of_hue(const QImage& image, const QColor& colour, int least_saturation = 70) {
  int count = 0;
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < image.width(); ++x) {
      const QColor pixel = image.pixelColor(x, y);
      const int apart = std::abs(pixel.hsvHue() - colour.hsvHue());
      count +=
          pixel.hsvSaturation() > least_saturation && std::min(apart, 360 - apart) < 12 ? 1 : 0;
    }
  }
  return count;
}

}  // namespace certalign::test

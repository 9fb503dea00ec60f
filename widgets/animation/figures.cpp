#include "widgets/animation/figures.hpp"

#include <QImage>
#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

namespace certalign::widgets {
namespace {

constexpr float nothing_drawn = -std::numeric_limits<float>::infinity();

QRgb dimmed(QRgb colour, double light) {
  const auto channel = [light](int value) { return static_cast<int>(value * light); };
  return qRgb(channel(qRed(colour)), channel(qGreen(colour)), channel(qBlue(colour)));
}

/// For each row of a disc from its middle outward, how many pixels it reaches to either side.
const std::vector<int>& rows_of_disc(double radius) {
  constexpr int sizes_per_pixel = 4;
  static const auto discs = [] {
    std::array<std::vector<int>, 14UL * sizes_per_pixel> made;
    for (std::size_t size = 0; size < made.size(); ++size) {
      const double reach = (static_cast<double>(size) + 0.5) / sizes_per_pixel;
      for (int row = 0; row <= static_cast<int>(reach); ++row) {
        made.at(size).push_back(static_cast<int>(std::sqrt(reach * reach - row * row)));
      }
    }
    return made;
  }();
  return discs.at(std::min(static_cast<std::size_t>(sizes_per_pixel * radius), discs.size() - 1));
}

/// A picture with a nearness for each pixel, both in pixels.
class DepthPicture {
 public:
  explicit DepthPicture(QSize size)
      : image_(size, QImage::Format_ARGB32_Premultiplied),
        pixels_(reinterpret_cast<QRgb*>(image_.bits())),
        width_(size.width()),
        height_(size.height()),
        nearness_(static_cast<std::size_t>(width_) * height_, nothing_drawn) {
    image_.fill(Qt::transparent);
  }

  void add_disc(const Vector3& centre, double radius, QRgb colour) {
    const bool is_near =
        std::abs(centre.x()) < 2.0 * width_ && std::abs(centre.y()) < 2.0 * height_;
    if (!is_near) {
      return;
    }
    const auto near = static_cast<float>(centre.z());
    const std::vector<int>& rows = rows_of_disc(radius);
    const int reach = static_cast<int>(rows.size()) - 1;
    const int x = qRound(centre.x());
    const int y = qRound(centre.y());
    for (int row = std::max(y - reach, 0); row <= std::min(y + reach, height_ - 1); ++row) {
      const int half = rows[std::abs(row - y)];
      const int last = row * width_ + std::min(x + half, width_ - 1);
      for (int at = row * width_ + std::max(x - half, 0); at <= last; ++at) {
        if (near > nearness_[at]) {
          nearness_[at] = near;
          pixels_[at] = colour;
        }
      }
    }
  }

  /// Darkens what lies just behind an edge, which sets shapes off from each other.
  const QImage& with_contours(int reach) {
    const float step = 14.0F * static_cast<float>(reach);
    const int row = reach * width_;
    for (int at = row; at < width_ * height_ - row; ++at) {
      if (nearness_[at] != nothing_drawn &&
          std::max({nearness_[at - reach], nearness_[at + reach], nearness_[at - row],
                    nearness_[at + row]}) > nearness_[at] + step) {
        pixels_[at] = dimmed(pixels_[at], 0.74);
      }
    }
    return image_;
  }

 private:
  QImage image_;
  QRgb* pixels_;
  int width_;
  int height_;
  std::vector<float> nearness_;
};

}  // namespace

void draw_figures(const Canvas& canvas, const QRectF& room, const AnimationCamera& camera,
                  std::initializer_list<PosedModel> figures, double opacity) {
  // More pixels than this would cost frames, and show no more of so few points, or of a faint
  // ghost.
  const double ratio = std::min(canvas.pixels_per_unit(), opacity <= 0.5 ? 0.7 : 1.6);
  const QSize size = (ratio * room.size()).toSize();
  if (size.isEmpty() || opacity <= 0.0) {
    return;
  }
  DepthPicture picture(size);
  const Matrix3 to_pixels =
      ratio * camera.zoom * Vector3(1.0, -1.0, 1.0).asDiagonal() * camera.axes;
  const QPointF centre = ratio * (camera.centre - room.topLeft());
  for (const auto& [model, pose, colour] : figures) {
    const Vector3& middle = model.outline.centre;
    const Matrix3 linear = pose.scale * to_pixels * pose.rotation;
    const Vector3 offset =
        to_pixels * (pose(middle) - camera.focus) + Vector3(centre.x(), centre.y(), 0.0);
    const Vector3 lamp =
        (camera.axes * pose.rotation).transpose() * Vector3(-0.3, 0.5, 0.8).normalized();
    const double full_pixels = 1.05 * ratio * camera.zoom * pose.scale;
    // The points are in an even order, so the first of them cover a small picture as well as all
    // do.
    const double sparser =
        model.patches.empty() ? 1.0 : std::clamp(1.5 / (full_pixels * model.spacing), 1.0, 2.5);
    const auto count =
        static_cast<std::size_t>(static_cast<double>(model.points.size()) / (sparser * sparser));
    const double pixels_per_spacing = sparser * full_pixels;
    const QRgb plain = colour.rgb();
    for (std::size_t point = 0; point < count; ++point) {
      const Vector3 place = linear * (model.points[point] - middle) + offset;
      if (model.patches.empty()) {
        picture.add_disc(place, 3.0 * ratio, plain);
      } else {
        const SurfacePatch& patch = model.patches[point];
        picture.add_disc(place, std::clamp(pixels_per_spacing * patch.spacing, 1.0, 8.0 * ratio),
                         dimmed(plain, 0.62 + 0.38 * std::abs(patch.normal.dot(lamp))));
      }
    }
  }
  const double before = canvas.painter.opacity();
  canvas.painter.setOpacity(before * opacity);
  canvas.painter.drawImage(room, picture.with_contours(qRound(std::max(ratio, 1.0))));
  canvas.painter.setOpacity(before);
}

}  // namespace certalign::widgets

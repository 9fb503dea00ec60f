#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <vector>

#include "app/reporting/canvas.hpp"
#include "app/reporting/report_model.hpp"
#include "engine/base/text.hpp"
#include "engine/base/ticks.hpp"
#include "engine/geometry/depth_raster.hpp"
#include "engine/geometry/statistics.hpp"

namespace certalign::reporting {

inline constexpr double raster_pixels_a_point = 3.0;

struct Label {
  Vector3 point;
  std::string text;
};

/// An orthographic picture of points on a page, with its labels and its scale bar.
class PointRaster {
 public:
  /// The rows of `axes` are right, up and toward the viewer. It frames nearly all of `framed`.
  PointRaster(const Matrix3& axes, const std::vector<Vector3>& framed, double most_height)
      : axes_(axes), origin_(framed.front()) {
    Box3 box(Vector3::Zero(), Vector3::Zero());
    for (int axis = 0; axis < 2; ++axis) {
      std::vector<double> along;
      for (const Vector3& point : framed) {
        along.push_back(axes.row(axis).dot(point - origin_));
      }
      box.min()[axis] = quantile(along, 0.004);
      box.max()[axis] = quantile(along, 0.996);
    }
    const Vector3 sizes = (1.08 * box.sizes()).cwiseMax(1e-12);
    origin_ += axes.transpose() * box.center();
    scale_ = std::min(content_width / sizes.x(), most_height / sizes.y());
    rows_ = static_cast<int>(raster_pixels_a_point * std::max(scale_ * sizes.y(), 40.0));
    raster_ = DepthRaster(columns, rows_, 0xffffff);
  }

  /// `size` is in pixels. Without a `depth`, the point's own counts.
  void add(const Vector3& point, std::uint32_t colour, int size, std::optional<float> depth = {}) {
    const Vector3 seen = raster_pixels_a_point * scale_ * (axes_ * (point - origin_));
    raster_.add_disc(
        {0.5 * (columns - 1) + seen.x(), 0.5 * (rows_ - 1) - seen.y(), depth ? *depth : seen.z()},
        0.5 * size, colour);
  }

  /// In front of everything. A `density` below one leaves gaps.
  void add_line(const Vector3& from, const Vector3& to, std::uint32_t colour, int size,
                double density = 1.0) {
    const double length = (place_of(from) - place_of(to)).norm() * raster_pixels_a_point;
    const int steps = 1 + static_cast<int>(std::min(length, 3000.0) * density);
    for (int step = 0; step < steps; ++step) {
      add(from + (to - from) * step / steps, colour, size, std::numeric_limits<float>::max());
    }
  }

  /// On the point itself, or else just above a dot that marks it.
  void add_label(const Label& label, bool has_dot) {
    labels_.emplace_back(place_of(label.point) - Eigen::Vector2d(0.0, has_dot ? 8.0 : 0.0),
                         label.text);
    if (has_dot) {
      add(label.point, ink, 10, std::numeric_limits<float>::max());
    }
  }

  /// Where a point is drawn, in the picture's own points.
  Eigen::Vector2d place_of(const Vector3& point) const {
    const Vector3 seen = scale_ * (axes_ * (point - origin_));
    return {0.5 * content_width + seen.x(), 0.5 * rows_ / raster_pixels_a_point - seen.y()};
  }

  Picture picture(const std::string& caption, const std::string& unit) && {
    const double height = rows_ / raster_pixels_a_point;
    const double length = round_number_below(90.0 / scale_);
    return {caption, height + 14.0,
            [height, width = length * scale_, label = length_text(length, unit),
             pixels = std::move(raster_).pixels(), labels = std::move(labels_)](Canvas& canvas) {
              canvas.paint({0.0, 0.0, content_width, height}, pixels, columns);
              for (const auto& [place, text] : labels) {
                const double wide = 3.0 + 4.0 * static_cast<double>(text.size());
                const Area area{
                    std::max(std::min(place.x() - 0.5 * wide, content_width - wide), 0.0),
                    std::clamp(place.y() - 4.0, 0.0, height - 8.0), wide, 8.0};
                canvas.fill(area, ink);
                canvas.write({area.x - 5.0, area.y, wide + 10.0}, text,
                             {.size = 6.0, .colour = 0xffffff, .is_centred = true});
              }
              canvas.fill({0.0, height + 7.0, width, 1.2}, muted_ink);
              canvas.write({width + 5.0, height + 3.0, 100.0}, label,
                           {.size = 7.5, .colour = muted_ink});
            }};
  }

 private:
  static constexpr int columns = static_cast<int>(raster_pixels_a_point * content_width);
  Matrix3 axes_;
  Vector3 origin_;
  double scale_ = 1.0;  ///< Points for a unit of length.
  int rows_ = 0;
  DepthRaster raster_{0, 0, 0};
  std::vector<std::pair<Eigen::Vector2d, std::string>> labels_;
};

inline Matrix3 axes_facing(const Vector3& normal, const Vector3& up) {
  const Vector3 right =
      up.cross(normal).norm() > 0.1 ? up.cross(normal).normalized() : normal.unitOrthogonal();
  Matrix3 axes;
  axes << right.transpose(), normal.cross(right).transpose(), normal.transpose();
  return axes;
}

}  // namespace certalign::reporting

#include "widgets/animation/animation.hpp"

#include <QImage>
#include <algorithm>

namespace certalign::widgets {
namespace {

constexpr double caption_height = 52.0;

double scale_of_picture(QSizeF size) {
  return std::max(std::min(size.width() / 1200.0, size.height() / 470.0), 0.1);
}

}  // namespace

QRect side_of_picture(QSizeF size, double side_share) {
  const double gap = scale_of_picture(size) * pane_gap;
  return QRectF(gap, gap, side_share * size.width() - gap,
                size.height() - gap - scale_of_picture(size) * caption_height)
      .toRect();
}

std::vector<Handle> paint_animation(QPainter& painter, QSizeF size, const Theme& theme,
                                    const Animation& animation, const Showing& showing) {
  const double scale = scale_of_picture(size);
  painter.fillRect(QRectF({}, size), theme.window);
  painter.setRenderHints(QPainter::Antialiasing | QPainter::SmoothPixmapTransform);
  painter.scale(scale, scale);
  const QRectF whole = QRectF({}, size / scale).adjusted(pane_gap, pane_gap, -pane_gap, 0.0);

  Canvas canvas(painter, theme);
  painter.save();
  animation.paint(
      canvas, whole.adjusted(showing.side_share * size.width() / scale, 0.0, 0.0, -caption_height),
      showing);
  painter.restore();

  QFont font = painter.font();
  font.setPixelSize(18);
  painter.setFont(font);
  painter.setPen(theme.text);
  painter.drawText(whole.adjusted(30.0, whole.height() - caption_height, -30.0, 0.0),
                   Qt::AlignCenter | Qt::TextWordWrap,
                   theme.in_palette(showing.caption.isEmpty() ? animation.caption(showing.time)
                                                              : showing.caption));

  std::vector<Handle> handles = canvas.handles();
  for (Handle& handle : handles) {
    handle.shape = QTransform::fromScale(scale, scale).map(handle.shape);
  }
  return handles;
}

QImage picture_of(const Animation& animation, QSize size, const Theme& theme,
                  const Showing& showing) {
  QImage picture(size, QImage::Format_RGB32);
  QPainter painter(&picture);
  paint_animation(painter, size, theme, animation, showing);
  return picture;
}

AnimationStepPlace place_among_steps(const std::vector<double>& ends, double time) {
  const auto end = std::min(std::ranges::lower_bound(ends, time), ends.end() - 1);
  const double start = end == ends.begin() ? 0.0 : end[-1];
  return {.animation_step = static_cast<std::size_t>(end - ends.begin()),
          .share = *end > start ? std::clamp((time - start) / (*end - start), 0.0, 1.0) : 1.0};
}

QRectF take_left(QRectF& rest, double width) {
  const QRectF part(rest.topLeft(), QSizeF(width, rest.height()));
  rest.setLeft(part.right() + pane_gap);
  return part;
}

QRectF take_top(QRectF& rest, double height) {
  const QRectF part(rest.topLeft(), QSizeF(rest.width(), height));
  rest.setTop(part.bottom() + pane_gap);
  return part;
}

}  // namespace certalign::widgets

#include "widgets/scene/inset.hpp"

#include <QPainter>
#include <algorithm>

#include "widgets/scene/scene_view_parts.hpp"

namespace certalign::widgets {

Inset::Inset(QWidget* large) : QAbstractButton(large), view_(new SceneView(this)) {
  setObjectName("inset");
  setCursor(Qt::PointingHandCursor);
  setFocusPolicy(Qt::NoFocus);
  setToolTip(tr("Click to swap the two views (A)"));
  view_->setMinimumSize(0, 0);
  view_->setFocusPolicy(Qt::NoFocus);
  view_->setAttribute(Qt::WA_TransparentForMouseEvents);
}

bool Inset::suits(const Scene& scene) {
  return scene.options.show_inset && scene.pairs && scene.pose && !scene.hides_pairs() &&
         scene.options.pair_filter != PairFilter::none &&
         std::ranges::none_of(scene.sides,
                              [](const SceneSide& side) { return side.crop.has_value(); });
}

QRect Inset::place_in(QSize large) {
  const int height = std::min(large.height() * 36 / 100, large.width() / 4);
  return {large.width() - 8 - height * 3 / 2, 8, height * 3 / 2, height};
}

void Inset::show_other_side_of(const Scene& scene) {
  const bool is_aligned = scene.blend < 0.5;
  Scene& small = view_->parts_->rearrange();
  small = scene;
  small.blend = is_aligned ? 1.0 : 0.0;
  small.options = {.cloud_colouring = scene.options.cloud_colouring,
                   .pair_colouring = scene.options.pair_colouring,
                   .pair_filter = is_aligned && scene.side(CloudRole::source).display.cloud
                                      ? PairFilter::none
                                      : scene.options.pair_filter,
                   .show_legend = false,
                   .show_axes = false,
                   .show_scale_bar = false};
  small.theme.choice.scale *= 0.6;
  small.caption.clear();
  small.ruler.clear();
  // So small a picture needs few points, and each view uploads its own.
  for (SceneSide& side : small.sides) {
    side.display.ready = std::min(side.display.ready, splats_in_a_batch);
    side.display.batches.resize(std::min<std::size_t>(side.display.batches.size(), 1));
  }
  theme_ = scene.theme;
  setText(is_aligned ? tr("Aligned") : tr("Correspondences"));
  update();
}

void Inset::resizeEvent(QResizeEvent* /*event*/) {
  view_->setGeometry(rect().adjusted(1, fontMetrics().height() + 4, -1, -1));
}

void Inset::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  painter.setPen(mixed(theme_.surface, theme_.muted, 0.5));
  painter.setBrush(theme_.surface);
  painter.drawRect(rect().adjusted(0, 0, -1, -1));
  const QRect title(6, 1, width() - 12, fontMetrics().height() + 3);
  painter.setPen(theme_.text);
  painter.drawText(title, Qt::AlignVCenter, text());
  painter.setPen(theme_.muted);
  painter.drawText(title, Qt::AlignVCenter | Qt::AlignRight, "⇄");
}

}  // namespace certalign::widgets

#include "widgets/animation/search/search_animation.hpp"

#include <algorithm>
#include <utility>

#include "widgets/animation/search/cell_pane.hpp"
#include "widgets/animation/search/lower_bound_scale.hpp"
#include "widgets/animation/search/narration.hpp"
#include "widgets/animation/search/scale_pane.hpp"
#include "widgets/animation/search/scene_pane.hpp"

namespace certalign::widgets {
namespace {

class SearchAnimation : public Animation {
 public:
  SearchAnimation(teach::RunTimeline timeline, SharedModels models, const Report* report)
      : timeline_(std::move(timeline)), models_(std::move(models)) {
    for (const teach::Half half : {teach::Half::rotation, teach::Half::translation}) {
      if (timeline_.space &&
          !teach::box_of(timeline_.space->value.root, half).sizes().isZero(0.0)) {
        tracks_.emplace_back(half, teach::CameraTrack(timeline_, half));
      }
    }
    captions_ = narration_of(timeline_, report, [this](double time) { return zoom_at(time); });
  }

  double length() const override { return timeline_.length; }

  NamedNumbers marks() const override {
    return {{"cells", timeline_.space ? timeline_.space->from : timeline_.length}};
  }

  NamedNumbers readings(double time) const override {
    const SearchInstant now(timeline_, time);
    const auto is_gain = [&](const teach::Keyframe<PoseEvent>& best) {
      return timeline_.space && best.from > timeline_.space->from && best.from < time &&
             best.to > best.from;
    };
    return {{"open", now.open_cells},
            {"zoom", zoom_at(std::min(time, timeline_.closing))},
            {"improvements", std::ranges::count_if(timeline_.best, is_gain)}};
  }

  QString caption(double time) const override {
    const teach::Keyframe<QString>* keyframe = teach::keyframe_at(captions_, time);
    return keyframe != nullptr ? keyframe->value : QString();
  }

  void paint(Canvas& canvas, const QRectF& area, const Showing& showing) const override {
    constexpr double lower_bounds_height = 98.0;
    SearchInstant now(timeline_, showing.time);
    if (showing.cell && timeline_.space) {
      now.tested = showing.cell;
    }
    QRectF row = area;
    if (!timeline_.bounds.empty()) {
      QRectF lower_bounds = area;
      row = take_top(lower_bounds, area.height() - lower_bounds_height - pane_gap);
      paint_lower_bounds(canvas, lower_bounds, now);
    }
    // The scene makes room for the cells when the search begins.
    const double opened =
        timeline_.space ? eased(now.time, timeline_.space->from, timeline_.space->from + 1.2) : 0.0;
    QRectF rest = row;
    double spread = 0.0;
    const bool has_scales = opened > 0.0 && timeline_.space->value.root.log_scale_half > 0.0;
    QRectF scales(row.left(), row.bottom() - lower_bounds_height, 0.0, lower_bounds_height);
    for (const auto& [half, track] : tracks_) {
      QRectF pane = take_left(rest, row.width() * (tracks_.size() == 1 ? 0.45 : 0.29));
      if (has_scales) {
        pane.setBottom(scales.top() - pane_gap);
        scales.setRight(pane.right());
      }
      if (opened > 0.0) {
        paint_cells(canvas, pane, now, half, track, showing);
      }
      spread += track.at(now.time).radius *
                (half == teach::Half::rotation ? 0.6 * models_->source.outline.radius : 1.0);
    }
    if (has_scales) {
      paint_scales(canvas, scales, now);
    }
    paint_scene(canvas, rect_between(row, rest, opened), now, *models_, spread, showing);
  }

  Reaction chosen(std::size_t handle, double /*time*/) const override {
    return {.cell = timeline_.cells.at(handle).record.id};
  }

 private:
  /// Of the first of the two views.
  double zoom_at(double time) const {
    return tracks_.empty() ? 1.0
                           : tracks_[0].second.whole().radius / tracks_[0].second.at(time).radius;
  }

  teach::RunTimeline timeline_;
  SharedModels models_;
  std::vector<std::pair<teach::Half, teach::CameraTrack>> tracks_;
  teach::Keyframes<QString> captions_;
};

}  // namespace

SharedAnimation search_animation(teach::RunTimeline timeline, SharedModels models,
                                 const Report* report) {
  return std::make_shared<SearchAnimation>(std::move(timeline), std::move(models), report);
}

}  // namespace certalign::widgets

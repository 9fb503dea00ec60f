#include "widgets/animation/search/scene_pane.hpp"

#include <QColor>
#include <QImage>
#include <QObject>
#include <QRectF>
#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <span>

#include "engine/geometry/fitting/cost.hpp"
#include "engine/teach/angle_descent.hpp"
#include "widgets/animation/figures.hpp"
#include "widgets/text.hpp"
#include "widgets/theme.hpp"

namespace certalign::widgets {
namespace {

struct Disc {
  QPointF centre;
  double radius = 0.0;
};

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

/// A picture of the room with the union of thousands of discs outlined: faintly for all, and boldly
/// without the largest tenth. Its time follows the discs' heights, and not their areas.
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

constexpr double glide_seconds = 0.4;

class ScenePane {
 public:
  ScenePane(const Canvas& canvas, const SearchInstant& now, const Models& models,
            const Showing& showing)
      : canvas_(canvas),
        now_(now),
        timeline_(now.timeline),
        models_(models),
        showing_(showing),
        probe_points_(probe_points_of(models.source)) {
    const double joins = timeline_.space ? timeline_.space->from : timeline_.closing;
    together_ = eased(now.time, joins, joins + 1.4);
    // A solver that does not search is followed through its worse poses too.
    const teach::Keyframes<PoseEvent>& poses = timeline_.space ? timeline_.best : timeline_.poses;
    const teach::Keyframe<PoseEvent>* keyframe = teach::keyframe_at(poses, now.time);
    Pose aligned = timeline_.space ? centre_of(timeline_.space->value.root) : models.apart();
    if (keyframe != nullptr) {
      inlier_test_ = keyframe->value.pose;
      aligned = models.between(
          keyframe == poses.data() ? aligned : keyframe[-1].value.pose, *inlier_test_,
          eased(now.time, keyframe->from, std::min(keyframe->to, keyframe->from + 0.8)));
    }
    placed_ = models.between(models.apart(), aligned, together_);
  }

  void draw(const QRectF& rect, double spread) {
    const Theme& theme = canvas_.theme;
    room_ = canvas_.pane(rect, QObject::tr("Scene"), note());
    spread_ = spread;
    aim();
    const double veil = now_.tested ? 0.4 * together_ : 0.0;
    draw_reach();
    draw_figures(canvas_, room_, camera_,
                 {{models_.target, {}, mixed(theme.target, theme.surface, veil)},
                  {models_.source, placed_, theme.source}},
                 std::lerp(0.75, 1.0, together_));
    draw_trial_pose();
    draw_pairs();
    draw_probe_points();
    draw_key();
  }

 private:
  Pose centre_of(const PoseBox& box) const { return timeline_.space.value().value.pose_at(box); }

  QString note() const {
    if (now_.open_cells > 0 && now_.best) {
      return QObject::tr("a better pose could move the probe points by %1")
          .arg(canvas_.theme.length(furthest_reach(now_, probe_points_)));
    }
    const auto* gone = teach::keyframe_at(timeline_.ruled_out, now_.time);
    const QString all = count_of(timeline_.problem.pairs->size(), "correspondence");
    const QString drawn = timeline_.drawn.size() < timeline_.problem.pairs->size()
                              ? QObject::tr(", %1 drawn").arg(timeline_.drawn.size())
                              : QString();
    return gone == nullptr || together_ > 0.0
               ? all + drawn
               : QObject::tr("%1 of %2 ruled out").arg(count_label(gone->value), all) + drawn;
  }

  /// It stands back while the trial pose moves far, and closes in on a probe point as the region
  /// shrinks.
  void aim() {
    const QPointF sway(together_ * 12.0 * std::sin(0.25 * now_.time), 0.0);
    camera_ = camera_around(models_.outline_at(placed_),
                            axes_of(models_.target.viewpoint, showing_.orbit + sway),
                            room_.adjusted(14.0, 8.0, -14.0, -30.0));
    if (!timeline_.space || probe_points_.empty()) {
      return;
    }
    const double searching =
        together_ * (1.0 - eased(now_.time, timeline_.closing, timeline_.closing + 1.6));
    const double wanted = 0.2 * room_.height() / (spread_ * camera_.zoom);
    const double factor = std::pow(std::clamp(std::pow(wanted, 0.6), 0.5, 1.7), searching);
    camera_.focus +=
        0.8 * std::max(0.0, factor - 1.0) * (placed_(probe_points_.front()) - camera_.focus);
    camera_.zoom *= factor;
  }

  void draw_trial_pose() const {
    if (!now_.tested) {
      return;
    }
    Pose trial_pose = centre_of(now_.tested->box);
    if (const auto* test = teach::keyframe_at(timeline_.tested, now_.time);
        test != nullptr && !showing_.cell) {
      const Pose last =
          test == timeline_.tested.data() ? placed_ : timeline_.cells[test[-1].value].centre;
      trial_pose = models_.between(last, trial_pose,
                                   eased(now_.time, test->from, test->from + glide_seconds));
    }
    draw_figures(canvas_, room_, camera_,
                 {{models_.source, trial_pose, mixed(canvas_.theme.selection, Qt::white, 0.3)}},
                 std::lerp(0.2, 0.5, eased(camera_.zoom * spread_, 10.0, 120.0)));
    for (const Vector3& probe_point : probe_points_) {
      canvas_.dot(camera_(trial_pose(probe_point)), 4.0, canvas_.theme.selection,
                  canvas_.theme.surface, 1.0);
    }
  }

  /// The weights or the chosen pairs of the solver's latest remark, as a number for each pair.
  std::vector<float> remarked() const {
    const auto* remark = teach::keyframe_at(timeline_.remarks, now_.time);
    if (remark == nullptr || now_.time > remark->to) {
      return {};
    }
    const auto only = [this](const PairList& chosen) {
      std::vector<float> flags(timeline_.problem.pairs->size());
      std::ranges::for_each(chosen, [&flags](PairIndex pair) { flags.at(pair) = 1.0F; });
      return flags;
    };
    return std::visit(
        Overloaded{[](const WeightsEvent& round) { return teach::relative_weights(round.weights); },
                   [&](const CliqueEvent& clique) { return only(clique.pairs); },
                   [&](const SampleEvent& sample) { return only(sample.pairs); },
                   [](const auto&) { return std::vector<float>(); }},
        *remark->value);
  }

  void draw_pairs() const {
    const Theme& theme = canvas_.theme;
    const Correspondences& pairs = *timeline_.problem.pairs;
    const std::vector<float> trust = remarked();
    const auto count = static_cast<double>(timeline_.drawn.size());
    const double ink = std::clamp(6.0 / std::sqrt(count), 0.35, 0.8);
    const double width = count < 100.0 ? 1.5 : 0.0;
    // The lines are drawn in one by one, and those that fit go on top.
    for (const bool is_top : {false, true}) {
      for (std::size_t place = 0; place < timeline_.drawn.size(); ++place) {
        const PairIndex pair = timeline_.drawn[place];
        const bool fits = inlier_test_ && std::sqrt(squared_residual(pairs, pair, *inlier_test_)) <=
                                              pairs.bound(pair, timeline_.problem.threshold);
        const double liking = pair < trust.size() ? trust[pair] : static_cast<double>(fits);
        const double fade = timeline_.fades[place];
        const double left = fits ? 1.0 : 1.0 - eased(now_.time, fade, fade + 0.7);
        if ((liking >= 0.5) != is_top || left == 0.0) {
          continue;
        }
        const double arrives = 1.4 * static_cast<double>(place) / count;
        const QPointF from = camera_(placed_(pairs.source[pair]));
        const QPointF to = point_between(from, camera_(pairs.target[pair]),
                                         eased(now_.time, arrives - 0.2, arrives + 0.6));
        const QColor colour = mixed(inlier_test_ && trust.empty() ? theme.outlier : theme.undecided,
                                    theme.inlier, liking);
        canvas_.line(from, to, with_alpha(colour, left * std::lerp(ink, 0.9, liking)), width);
        if (fits && together_ > 0.0) {
          canvas_.dot(from, 2.2, with_alpha(theme.inlier, together_));
        }
      }
    }
  }

  void draw_reach() {
    if (now_.cells.empty()) {
      return;
    }
    std::vector<Disc> discs;
    for (const CellLook& look : now_.cells) {
      for (const Vector3& probe_point : probe_points_) {
        const teach::Reach own = timeline_.reach_of(timeline_.cells[look.place], probe_point);
        const teach::Reach was = timeline_.reach_of(now_.origin_of(look), probe_point);
        discs.push_back(
            {point_between(camera_(was.centre), camera_(own.centre), look.parted),
             camera_.zoom * std::lerp(was.radius, own.radius, look.parted) * (1.0 - look.dimmed)});
      }
    }
    region_ = union_of(room_, discs, canvas_.theme.bound);
    // While it is larger than the scans it would flood them, and say nothing.
    draw_region(1.0 - eased(spread_ / models_.source.outline.radius, 0.4, 1.0));
  }

  void draw_region(double opacity) const {
    canvas_.painter.setOpacity(together_ * opacity);
    canvas_.painter.drawImage(room_, region_);
    canvas_.painter.setOpacity(1.0);
  }

  /// The region goes over the clouds too, once it is small enough not to hide them.
  void draw_probe_points() const {
    if (now_.cells.empty()) {
      return;
    }
    draw_region(1.0 - eased(camera_.zoom * spread_ / room_.height(), 0.1, 0.5));
    for (const Vector3& probe_point : probe_points_) {
      canvas_.dot(camera_(placed_(probe_point)), 4.0, with_alpha(canvas_.theme.cost, together_),
                  canvas_.theme.surface);
    }
  }

  void draw_key() const {
    const Theme& theme = canvas_.theme;
    std::vector<std::pair<QColor, QString>> keys{{theme.source, QObject::tr("source")},
                                                 {theme.target, QObject::tr("target")}};
    if (now_.tested) {
      draw_key_row({{theme.selection, QObject::tr("trial pose")},
                    {theme.cost, QObject::tr("probe points")},
                    {theme.bound, QObject::tr("where they could be")}},
                   room_.bottom() - 18.0);
    }
    if (!remarked().empty()) {
      keys.insert(keys.end(), {{theme.inlier, QObject::tr("in use")},
                               {theme.undecided, QObject::tr("not in use")}});
    } else if (inlier_test_) {
      keys.insert(keys.end(), {{theme.inlier, QObject::tr("inliers")},
                               {theme.outlier, QObject::tr("outliers")}});
    } else {
      keys.emplace_back(theme.undecided, QObject::tr("correspondences"));
    }
    draw_key_row(keys, room_.bottom());
  }

  void draw_key_row(const std::vector<std::pair<QColor, QString>>& keys, double bottom) const {
    const Theme& theme = canvas_.theme;
    canvas_.box({room_.left(), bottom - 18.0, room_.width(), 18.0}, theme.surface);
    QPointF place(room_.left() + 14.0, bottom - 9.0);
    for (const auto& [colour, text] : keys) {
      canvas_.dot(place, 4.5, colour);
      place.setX(canvas_
                     .label(place + QPointF(4.0, 0.0), Qt::AlignRight, text,
                            {.colour = theme.text, .size = 12.0})
                     .right() +
                 12.0);
    }
  }

  const Canvas& canvas_;
  const SearchInstant& now_;
  const teach::RunTimeline& timeline_;
  const Models& models_;
  const Showing& showing_;
  std::vector<Vector3> probe_points_;
  double together_ = 0.0;
  std::optional<Pose> inlier_test_;  ///< Tells the pairs that fit.
  Pose placed_;                      ///< Where the source is drawn.
  QRectF room_;
  AnimationCamera camera_;
  double spread_ = 0.0;
  QImage region_;
};

}  // namespace

std::vector<Vector3> probe_points_of(const Model& source) {
  const std::vector<Vector3>& points = source.outline.points;
  std::vector<Vector3> probe_points;
  // Each is drawn toward the middle a little, so that it is not a lone stray.
  const auto remoteness = [&](const Vector3& point) {
    double nearest = probe_points.empty() ? 0.0 : teach::never;
    for (const Vector3& probe_point : probe_points) {
      nearest = std::min(nearest, (point - probe_point).norm());
    }
    return nearest - std::abs((point - source.outline.centre).norm() - 0.6 * source.outline.radius);
  };
  while (probe_points.size() < std::min<std::size_t>(points.size(), 3)) {
    probe_points.push_back(std::ranges::max(points, {}, remoteness));
  }
  return probe_points;
}

double furthest_reach(const SearchInstant& now, const std::vector<Vector3>& probe_points) {
  double furthest = 0.0;
  for (const CellLook& look : now.cells) {
    for (std::size_t probe_point = 0;
         now.best && look.dimmed == 0.0 && probe_point < probe_points.size(); ++probe_point) {
      const teach::Reach reach =
          now.timeline.reach_of(now.timeline.cells[look.place], probe_points[probe_point]);
      furthest = std::max(
          furthest, (reach.centre - (*now.best)(probe_points[probe_point])).norm() + reach.radius);
    }
  }
  return furthest;
}

void paint_scene(const Canvas& canvas, const QRectF& rect, const SearchInstant& now,
                 const Models& models, double spread, const Showing& showing) {
  ScenePane(canvas, now, models, showing).draw(rect, spread);
}

}  // namespace certalign::widgets

#include "widgets/theatre/search/scene_pane.hpp"

#include <QObject>
#include <algorithm>
#include <cmath>

#include "engine/geometry/fitting/cost.hpp"
#include "engine/teach/angle_descent.hpp"
#include "widgets/text.hpp"
#include "widgets/theatre/figures.hpp"
#include "widgets/theatre/search/reach_region.hpp"

namespace certalign::widgets {
namespace {

constexpr double glide_seconds = 0.4;

class ScenePane {
 public:
  ScenePane(const Easel& easel, const SearchInstant& now, const Cast& cast, const Showing& showing)
      : easel_(easel),
        now_(now),
        story_(now.story),
        cast_(cast),
        showing_(showing),
        pins_(pins_of(cast.source)) {
    const double joins = story_.space ? story_.space->from : story_.closing;
    together_ = eased(now.time, joins, joins + 1.4);
    // A solver that does not search is followed through its worse poses too.
    const teach::Cues<PoseEvent>& poses = story_.space ? story_.best : story_.poses;
    const teach::Cue<PoseEvent>* cue = teach::cue_at(poses, now.time);
    Pose aligned = story_.space ? centre_of(story_.space->value.root) : cast.apart();
    if (cue != nullptr) {
      judge_ = cue->value.pose;
      aligned = cast.between(cue == poses.data() ? aligned : cue[-1].value.pose, *judge_,
                             eased(now.time, cue->from, std::min(cue->to, cue->from + 0.8)));
    }
    placed_ = cast.between(cast.apart(), aligned, together_);
  }

  void draw(const QRectF& rect, double spread) {
    const Theme& theme = easel_.theme;
    room_ = easel_.pane(rect, QObject::tr("Scene"), note());
    spread_ = spread;
    aim();
    const double veil = now_.tested ? 0.4 * together_ : 0.0;
    draw_reach();
    draw_figures(easel_, room_, lens_,
                 {{cast_.target, {}, mixed(theme.target, theme.surface, veil)},
                  {cast_.source, placed_, theme.source}},
                 std::lerp(0.75, 1.0, together_));
    draw_ghost();
    draw_pairs();
    draw_pins();
    draw_key();
  }

 private:
  Pose centre_of(const PoseBox& box) const { return story_.space.value().value.pose_at(box); }

  QString note() const {
    if (now_.open_cells > 0 && now_.best) {
      return QObject::tr("a better pose could move the probe points by %1")
          .arg(easel_.theme.length(furthest_reach(now_, pins_)));
    }
    const auto* gone = teach::cue_at(story_.ruled_out, now_.time);
    const QString all = count_of(story_.problem.pairs->size(), "pair");
    const QString drawn = story_.drawn.size() < story_.problem.pairs->size()
                              ? QObject::tr(", %1 drawn").arg(story_.drawn.size())
                              : QString();
    return gone == nullptr || together_ > 0.0
               ? all + drawn
               : QObject::tr("%1 of %2 ruled out").arg(count_label(gone->value), all) + drawn;
  }

  /// It stands back while the ghost is flung about, and leans in on a pin as the region shrinks.
  void aim() {
    const QPointF sway(together_ * 12.0 * std::sin(0.25 * now_.time), 0.0);
    lens_ = lens_around(cast_.outline_at(placed_),
                        axes_of(cast_.target.viewpoint, showing_.orbit + sway),
                        room_.adjusted(14.0, 8.0, -14.0, -30.0));
    if (!story_.space || pins_.empty()) {
      return;
    }
    const double searching =
        together_ * (1.0 - eased(now_.time, story_.closing, story_.closing + 1.6));
    const double wanted = 0.2 * room_.height() / (spread_ * lens_.zoom);
    const double factor = std::pow(std::clamp(std::pow(wanted, 0.6), 0.5, 1.7), searching);
    lens_.focus += 0.8 * std::max(0.0, factor - 1.0) * (placed_(pins_.front()) - lens_.focus);
    lens_.zoom *= factor;
  }

  void draw_ghost() const {
    if (!now_.tested) {
      return;
    }
    Pose ghost = centre_of(now_.tested->box);
    if (const auto* test = teach::cue_at(story_.tested, now_.time);
        test != nullptr && !showing_.cell) {
      const Pose last =
          test == story_.tested.data() ? placed_ : story_.cells[test[-1].value].centre;
      ghost = cast_.between(last, ghost, eased(now_.time, test->from, test->from + glide_seconds));
    }
    draw_figures(easel_, room_, lens_,
                 {{cast_.source, ghost, mixed(easel_.theme.selection, Qt::white, 0.3)}},
                 std::lerp(0.2, 0.5, eased(lens_.zoom * spread_, 10.0, 120.0)));
    for (const Vector3& pin : pins_) {
      easel_.dot(lens_(ghost(pin)), 4.0, easel_.theme.selection, easel_.theme.surface, 1.0);
    }
  }

  /// The weights or the chosen pairs of the solver's latest remark, as a number for each pair.
  std::vector<float> remarked() const {
    const auto* remark = teach::cue_at(story_.remarks, now_.time);
    if (remark == nullptr || now_.time > remark->to) {
      return {};
    }
    const auto only = [this](const PairList& chosen) {
      std::vector<float> flags(story_.problem.pairs->size());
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
    const Theme& theme = easel_.theme;
    const Correspondences& pairs = *story_.problem.pairs;
    const std::vector<float> trust = remarked();
    const auto count = static_cast<double>(story_.drawn.size());
    const double ink = std::clamp(6.0 / std::sqrt(count), 0.35, 0.8);
    const double width = count < 100.0 ? 1.5 : 0.0;
    // The lines are drawn in one by one, and those that fit go on top.
    for (const bool is_top : {false, true}) {
      for (std::size_t place = 0; place < story_.drawn.size(); ++place) {
        const PairIndex pair = story_.drawn[place];
        const bool fits = judge_ && std::sqrt(squared_residual(pairs, pair, *judge_)) <=
                                        pairs.bound(pair, story_.problem.threshold);
        const double liking = pair < trust.size() ? trust[pair] : static_cast<double>(fits);
        const double fade = story_.fades[place];
        const double left = fits ? 1.0 : 1.0 - eased(now_.time, fade, fade + 0.7);
        if ((liking >= 0.5) != is_top || left == 0.0) {
          continue;
        }
        const double arrives = 1.4 * static_cast<double>(place) / count;
        const QPointF from = lens_(placed_(pairs.source[pair]));
        const QPointF to = point_between(from, lens_(pairs.target[pair]),
                                         eased(now_.time, arrives - 0.2, arrives + 0.6));
        const QColor colour =
            mixed(judge_ && trust.empty() ? theme.outlier : theme.undecided, theme.inlier, liking);
        easel_.line(from, to, with_alpha(colour, left * std::lerp(ink, 0.9, liking)), width);
        if (fits && together_ > 0.0) {
          easel_.dot(from, 2.2, with_alpha(theme.inlier, together_));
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
      for (const Vector3& pin : pins_) {
        const teach::Reach own = story_.reach_of(story_.cells[look.place], pin);
        const teach::Reach was = story_.reach_of(now_.origin_of(look), pin);
        discs.push_back(
            {point_between(lens_(was.centre), lens_(own.centre), look.parted),
             lens_.zoom * std::lerp(was.radius, own.radius, look.parted) * (1.0 - look.dimmed)});
      }
    }
    region_ = union_of(room_, discs, easel_.theme.bound);
    draw_region(1.0);
  }

  void draw_region(double opacity) const {
    easel_.painter.setOpacity(together_ * opacity);
    easel_.painter.drawImage(room_, region_);
    easel_.painter.setOpacity(1.0);
  }

  /// The region goes over the clouds too, once it is small enough not to hide them.
  void draw_pins() const {
    if (now_.cells.empty()) {
      return;
    }
    draw_region(1.0 - eased(lens_.zoom * spread_ / room_.height(), 0.1, 0.5));
    for (const Vector3& pin : pins_) {
      easel_.dot(lens_(placed_(pin)), 4.0, with_alpha(easel_.theme.cost, together_),
                 easel_.theme.surface);
    }
  }

  void draw_key() const {
    const Theme& theme = easel_.theme;
    std::vector<std::pair<QColor, QString>> keys{{theme.source, QObject::tr("source")},
                                                 {theme.target, QObject::tr("target")}};
    if (now_.tested) {
      keys = {{theme.cost, QObject::tr("probe points")},
              {theme.selection, QObject::tr("tested pose")},
              {theme.bound, QObject::tr("where they could be")}};
    } else if (judge_) {
      keys.emplace_back(theme.inlier, QObject::tr("pairs that fit"));
    }
    easel_.box({room_.left(), room_.bottom() - 22.0, room_.width(), 22.0}, theme.surface);
    QPointF place(room_.left() + 14.0, room_.bottom() - 10.0);
    for (const auto& [colour, text] : keys) {
      easel_.dot(place, 4.5, colour);
      place.setX(easel_
                     .label(place + QPointF(4.0, 0.0), Qt::AlignRight, text,
                            {.colour = theme.text, .size = 12.0})
                     .right() +
                 12.0);
    }
  }

  const Easel& easel_;
  const SearchInstant& now_;
  const teach::Story& story_;
  const Cast& cast_;
  const Showing& showing_;
  std::vector<Vector3> pins_;
  double together_ = 0.0;
  std::optional<Pose> judge_;  ///< Tells the pairs that fit.
  Pose placed_;                ///< Where the source is drawn.
  QRectF room_;
  Lens lens_;
  double spread_ = 0.0;
  QImage region_;
};

}  // namespace

std::vector<Vector3> pins_of(const Model& source) {
  const std::vector<Vector3>& points = source.outline.points;
  std::vector<Vector3> pins;
  // Each is drawn toward the middle a little, so that it is not a lone stray.
  const auto remoteness = [&](const Vector3& point) {
    double nearest = pins.empty() ? 0.0 : teach::never;
    for (const Vector3& pin : pins) {
      nearest = std::min(nearest, (point - pin).norm());
    }
    return nearest - std::abs((point - source.outline.centre).norm() - 0.6 * source.outline.radius);
  };
  while (pins.size() < std::min<std::size_t>(points.size(), 3)) {
    pins.push_back(std::ranges::max(points, {}, remoteness));
  }
  return pins;
}

double furthest_reach(const SearchInstant& now, const std::vector<Vector3>& pins) {
  double furthest = 0.0;
  for (const CellLook& look : now.cells) {
    for (std::size_t pin = 0; now.best && look.dimmed == 0.0 && pin < pins.size(); ++pin) {
      const teach::Reach reach = now.story.reach_of(now.story.cells[look.place], pins[pin]);
      furthest = std::max(furthest, (reach.centre - (*now.best)(pins[pin])).norm() + reach.radius);
    }
  }
  return furthest;
}

void paint_scene(const Easel& easel, const QRectF& rect, const SearchInstant& now, const Cast& cast,
                 double spread, const Showing& showing) {
  ScenePane(easel, now, cast, showing).draw(rect, spread);
}

}  // namespace certalign::widgets

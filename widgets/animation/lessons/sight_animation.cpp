#include <QObject>
#include <algorithm>
#include <array>
#include <cmath>

#include "engine/geometry/fitting/cost.hpp"
#include "engine/verify/point_fit.hpp"
#include "widgets/animation/figures.hpp"
#include "widgets/animation/lessons/lesson_animations.hpp"
#include "widgets/text.hpp"

namespace certalign::widgets {
namespace {

constexpr std::size_t most_candidates_shown = 3;

/// The ends of a scanner's level beams, in the order of their bearings.
struct Sweep {
  std::vector<std::size_t> indices;
  std::vector<Vector3> ends;

  explicit Sweep(const Cloud& scan) {
    for (std::size_t point = 0; point < scan.size(); ++point) {
      if (std::abs(scan.points[point].z()) < 0.012 * scan.points[point].norm()) {
        indices.push_back(point);
      }
    }
    std::ranges::sort(indices, {}, [&scan](std::size_t point) {
      return std::atan2(scan.points[point].y(), scan.points[point].x());
    });
    std::ranges::transform(indices, std::back_inserter(ends),
                           [&scan](std::size_t point) { return scan.points[point]; });
  }

  std::vector<bool> seen_through(const std::vector<PointFit>& fits) const {
    std::vector<bool> flags;
    std::ranges::transform(indices, std::back_inserter(flags), [&fits](std::size_t point) {
      return fits[point] == PointFit::violation;
    });
    return flags;
  }
};

struct Trial {
  Candidate candidate;
  QString name;
  std::size_t fitting_pairs = 0;
  std::array<std::vector<bool>, 2>
      seen_through;  ///< For the ends of the source's sweep, and the target's.
};

/// Its beats are the target's sweep, and then each candidate.
class SightAnimation : public Animation {
 public:
  SightAnimation(const std::shared_ptr<const Cloud>& source,
                 const std::shared_ptr<const Cloud>& target, const Report& report)
      : sweeps_{Sweep(*source), Sweep(*target)}, ends_{5.0}, seen_(sweeps_[1].ends) {
    for (const auto& [candidate, name] : candidates_to_show(report)) {
      const verify::PointFits fits = verify::fits_under(source, target, candidate.pose,
                                                        report.voxel, candidate.evidence.tolerance);
      trials_.push_back(
          {.candidate = candidate,
           .name = name,
           .fitting_pairs =
               support_for(*report.pairs, candidate.pose, report.threshold).inliers.size(),
           .seen_through = {sweeps_[0].seen_through(fits.source),
                            sweeps_[1].seen_through(fits.target)}});
      ends_.push_back(ends_.back() + (trials_.size() == 1 ? 7.0 : 4.5));
      std::ranges::transform(sweeps_[0].ends, std::back_inserter(seen_), candidate.pose);
    }
  }

  double length() const override { return ends_.back(); }
  std::vector<double> animation_steps() const override { return ends_; }
  NamedNumbers marks() const override { return {{"sweep", ends_[0]}, {"proved", ends_[1]}}; }

  NamedNumbers readings(double time) const override {
    const std::size_t animation_step =
        std::max<std::size_t>(place_among_steps(ends_, time).animation_step, 1);
    const Trial& trial = trials_[animation_step - 1];
    const auto best_of = [this](auto measure) {
      return static_cast<double>(measure(std::ranges::max(trials_, {}, measure)));
    };
    return {{"seen-through", std::ranges::count(trial.seen_through[0], true) +
                                 std::ranges::count(trial.seen_through[1], true)},
            {"pair-share", static_cast<double>(trial.fitting_pairs) /
                               best_of([](const Trial& one) { return one.fitting_pairs; })},
            {"score-share", trial.candidate.evidence.score / best_of([](const Trial& one) {
                              return one.candidate.evidence.score;
                            })}};
  }

  QString caption(double time) const override {
    const auto [animation_step, share] = place_among_steps(ends_, time);
    if (animation_step == 0) {
      return QObject::tr(
          "A beam goes on until it meets something. So the scanner knows that all the shaded space "
          "was empty.");
    }
    const Trial& trial = trials_[animation_step - 1];
    if (share < 0.5 && animation_step == 1) {
      return QObject::tr("The source, at the pose that fits the correspondences best.");
    }
    const QString words = trial.name + ": ";
    return readings(time)["seen-through"] > 5.0
               ? words + QObject::tr(
                             "the red points stand where the other scanner saw nothing but air.")
               : words +
                     QObject::tr("next to nothing stands in the way of the other scanner's beams.");
  }

  void paint(Canvas& canvas, const QRectF& area, const Showing& showing) const override {
    QRectF rest = area;
    draw_plan(canvas,
              take_top(rest, area.height() - 66.0 - 24.0 * static_cast<double>(trials_.size())),
              showing.time);
    draw_table(canvas, rest, showing);
  }

  Reaction chosen(std::size_t handle, double /*time*/) const override {
    return {.play_from = ends_.at(handle), .play_until = ends_.at(handle + 1)};
  }

 private:
  /// The solver's first, and then the others up to the best.
  static std::vector<std::pair<Candidate, QString>> candidates_to_show(const Report& report) {
    const std::vector<Candidate>& all = report.candidates;
    const auto solved = std::ranges::max_element(all, {}, [&report](const Candidate& candidate) {
      return support_for(*report.pairs, candidate.pose, report.threshold).score;
    });
    std::vector<std::pair<Candidate, QString>> shown;
    for (auto other = all.begin(); other != all.end() && shown.size() + 1 < most_candidates_shown;
         ++other) {
      if (other != solved) {
        shown.emplace_back(*other, other == all.begin()
                                       ? QObject::tr("The most probable pose")
                                       : QObject::tr("Candidate %1").arg(other - all.begin() + 1));
      }
    }
    shown.emplace_back(*solved, QObject::tr("The proved pose"));
    std::ranges::reverse(shown);
    return shown;
  }

  void draw_sweep(const Canvas& canvas, const AnimationCamera& camera, int side, const Pose& pose,
                  double swept) const {
    const QColor colour = side == 0 ? canvas.theme.source : canvas.theme.target;
    const std::span ends = std::span(sweeps_.at(side).ends)
                               .first(static_cast<std::size_t>(
                                   swept * static_cast<double>(sweeps_.at(side).ends.size())));
    const QPointF scanner = camera(pose(Vector3::Zero()));
    QPolygonF fan{scanner};
    std::ranges::transform(ends, std::back_inserter(fan),
                           [&](const Vector3& end) { return camera(pose(end)); });
    canvas.shape(fan, with_alpha(colour, 0.22));
    for (const QPointF end : fan) {
      canvas.dot(end, side == 0 ? 1.4 : 2.2, colour.darker(115));
    }
    if (swept < 1.0) {
      canvas.line(scanner, fan.back(), colour.darker(130), 2.0);
    }
    canvas.dot(scanner, 7.0, colour.darker(115), canvas.theme.surface);
    canvas.label(scanner + QPointF(0.0, side == 0 ? 8.0 : -8.0),
                 side == 0 ? Qt::AlignBottom : Qt::AlignTop,
                 side == 0 ? QObject::tr("source scanner") : QObject::tr("target scanner"),
                 {.colour = canvas.theme.text, .backed = true});
  }

  void draw_plan(const Canvas& canvas, const QRectF& rect, double time) const {
    const QRectF room = canvas.pane(rect, QObject::tr("From above"),
                                    QObject::tr("a slice at the scanners' height"));
    const AnimationCamera camera =
        camera_around(seen_, Matrix3::Identity(), room.adjusted(14.0, 8.0, -14.0, -12.0));
    const auto [animation_step, share] = place_among_steps(ends_, time);
    draw_sweep(canvas, camera, 1, {}, animation_step == 0 ? std::min(share / 0.85, 1.0) : 1.0);
    if (animation_step == 0) {
      return;
    }
    const Trial& trial = trials_[animation_step - 1];
    const Pose& to = trial.candidate.pose;
    const Pose& from = trials_[std::max<std::size_t>(animation_step, 2) - 2].candidate.pose;
    const Pose pose = Models().between(from, to, eased(share, 0.0, 0.4));
    draw_sweep(canvas, camera, 0, pose, animation_step == 1 ? std::min(share / 0.35, 1.0) : 1.0);
    // Each such point gets the other scanner's beam that passed through it.
    const std::array poses{pose, Pose()};
    const double shown = eased(share, 0.5, 0.7);
    for (std::size_t side = 0; side < 2 && shown > 0.0; ++side) {
      for (std::size_t end = 0; end < sweeps_.at(side).ends.size(); ++end) {
        if (trial.seen_through.at(side)[end]) {
          const QPointF place = camera(poses.at(side)(sweeps_.at(side).ends[end]));
          canvas.line(camera(poses.at(1 - side)(Vector3::Zero())), place,
                      with_alpha(canvas.theme.outlier, 0.08 * shown));
          canvas.dot(place, 3.0 * shown, canvas.theme.outlier);
        }
      }
    }
  }

  void draw_table(Canvas& canvas, const QRectF& rect, const Showing& showing) const {
    const Theme& theme = canvas.theme;
    const QRectF room = canvas.pane(rect, QObject::tr("Candidates"));
    const auto column_at = [&room](std::size_t column) {
      return room.left() + room.width() * (0.2 + 0.265 * static_cast<double>(column));
    };
    const std::array titles{QObject::tr("inliers"), QObject::tr("points in free space"),
                            QObject::tr("verification score")};
    const std::array colours{theme.inlier, theme.outlier, theme.accent};
    const auto value_of = [](const Trial& trial, std::size_t column) {
      const Evidence& evidence = trial.candidate.evidence;
      return std::array{static_cast<double>(trial.fitting_pairs), evidence.violations,
                        std::max(evidence.score, 0.0)}
          .at(column);
    };
    const auto [animation_step, share] = place_among_steps(ends_, showing.time);
    canvas.painter.setClipRect(rect);
    for (std::size_t row = 0; row < trials_.size(); ++row) {
      const QRectF line(room.left() + 6.0, room.top() + 14.0 + 24.0 * static_cast<double>(row),
                        room.width() - 12.0, 22.0);
      const double shown = eased(static_cast<double>(animation_step) + share,
                                 static_cast<double>(row) + 1.4, static_cast<double>(row) + 1.7);
      canvas.box(line,
                 with_alpha(theme.selection,
                            animation_step == row + 1 || showing.pointed == row ? 0.1 : 0.0),
                 {}, 4.0);
      canvas.label({line.left(), line.center().y()}, Qt::AlignRight, trials_[row].name,
                   {.colour = animation_step > row ? theme.text : theme.muted, .size = 14.0});
      canvas.offer(row, line);
      for (std::size_t column = 0; column < titles.size() && shown > 0.0; ++column) {
        const auto of_trial = [&](const Trial& trial) { return value_of(trial, column); };
        const double value = of_trial(trials_[row]);
        const double width = 0.19 * room.width() * shown * value /
                             std::max(of_trial(std::ranges::max(trials_, {}, of_trial)), 1e-9);
        canvas.box({column_at(column), line.top() + 4.0, width + 1.0, 14.0},
                   with_alpha(colours.at(column), 0.8));
        canvas.label({column_at(column) + width + 2.0, line.center().y()}, Qt::AlignRight,
                     column == 1 ? percent_label(value) : number_label(std::round(value)),
                     {.colour = with_alpha(theme.text, shown)});
      }
    }
    for (std::size_t column = 0; column < titles.size(); ++column) {
      canvas.label({column_at(column) - 4.0, room.top() + 2.0}, Qt::AlignRight, titles.at(column),
                   {.colour = theme.muted});
    }
  }

  std::array<Sweep, 2> sweeps_;  ///< The source's, and the target's.
  std::vector<Trial> trials_;
  std::vector<double> ends_;
  std::vector<Vector3> seen_;  ///< Whatever is ever drawn.
};

}  // namespace

SharedAnimation sight_animation(const std::shared_ptr<const Cloud>& source,
                                const std::shared_ptr<const Cloud>& target, const Report& report) {
  return std::make_shared<SightAnimation>(source, target, report);
}

}  // namespace certalign::widgets

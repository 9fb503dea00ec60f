#include "widgets/animation/search/narration.hpp"

#include <QLocale>
#include <QObject>
#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "engine/geometry/fitting/cost.hpp"
#include "widgets/result/result_words.hpp"
#include "widgets/text.hpp"

namespace certalign::widgets {
namespace {

constexpr double finest_gap = 0.01;
constexpr double most_dots = 400.0;

class LowerBoundScale {
 public:
  LowerBoundScale(const Canvas& canvas, const QRectF& room, const SearchInstant& now)
      : canvas_(canvas),
        now_(now),
        band_(room.adjusted(22.0, 2.0, -22.0, -20.0)),
        best_x_(band_.right() - 0.13 * band_.width()),
        widest_gap_(std::max(static_cast<double>(now.timeline.problem.pairs->size()), 1.0)) {}

  void draw() const {
    const Theme& theme = canvas_.theme;
    const double gap = std::max(now_.best_cost - now_.lower_bound, 0.0);
    const double lower_bound_x = x_below(gap);
    canvas_.box({QPointF(best_x_, band_.top()), band_.bottomRight()},
                with_alpha(theme.undecided, 0.1));
    canvas_.box({QPointF(lower_bound_x, band_.top()), QPointF(best_x_, band_.bottom())},
                with_alpha(theme.bound, 0.12));
    draw_ticks();
    canvas_.line({lower_bound_x, band_.top()}, {lower_bound_x, band_.bottom()}, theme.bound, 3.0);
    canvas_.line({best_x_, band_.top()}, {best_x_, band_.bottom() + 4.0}, theme.cost, 3.0);
    draw_dots();
    const bool has_room = lower_bound_x > band_.left() + 170.0;
    canvas_.label({lower_bound_x + (has_room ? -6.0 : 6.0), band_.center().y()},
                  has_room ? Qt::AlignLeft : Qt::AlignRight,
                  QObject::tr("lower bound %1").arg(cost_label(now_.lower_bound)),
                  {.colour = theme.bound, .bold = true, .backed = !has_room});
    canvas_.label({best_x_ - 22.0, band_.bottom() + 2.0}, Qt::AlignRight | Qt::AlignBottom,
                  QObject::tr("best cost %1").arg(cost_label(now_.best_cost)),
                  {.colour = theme.cost, .bold = true});
    canvas_.painter.setClipping(false);
    canvas_.label({0.5 * (best_x_ + band_.right()), band_.top()}, Qt::AlignTop,
                  now_.timeline.space ? QObject::tr("pruned") : QString(), {.colour = theme.muted});
  }

 private:
  double share_of(double pairs) const {
    return std::clamp(
        std::log(std::max(pairs, finest_gap) / finest_gap) / std::log(widest_gap_ / finest_gap),
        0.0, 1.0);
  }

  double x_below(double pairs) const { return std::lerp(best_x_, band_.left(), share_of(pairs)); }

  /// What has been proved of every pose holds for a cell too.
  double x_of(const CellRecord& cell) const {
    return x_below(now_.best_cost - std::max(now_.in_pairs(cell.lower_bound), now_.lower_bound));
  }

  void draw_ticks() const {
    canvas_.line(band_.bottomLeft(), band_.bottomRight(), canvas_.theme.grid);
    for (int power = -1; std::pow(10.0, power) <= std::min(widest_gap_, now_.best_cost); ++power) {
      const double pairs = std::pow(10.0, power);
      const QPointF foot(x_below(pairs), band_.bottom());
      canvas_.line(foot, foot + QPointF(0.0, 4.0), canvas_.theme.muted);
      canvas_.label(foot + QPointF(0.0, 3.0), Qt::AlignBottom, cost_label(now_.best_cost - pairs),
                    {.colour = canvas_.theme.muted, .size = 12.0});
    }
  }

  void draw_dots() const {
    const Theme& theme = canvas_.theme;
    const auto count = static_cast<double>(now_.cells.size());
    const double radius = std::clamp(16.0 / std::sqrt(count + 1.0), 2.0, 5.5);
    for (const CellLook& look : now_.cells) {
      const teach::CellLife& cell = now_.timeline.cells[look.place];
      const bool is_tested = now_.tested && now_.tested->id == cell.record.id;
      if (!is_tested && std::fmod(7.0 * look.luck, 1.0) * count > most_dots) {
        continue;
      }
      const double above = now_.in_pairs(cell.record.lower_bound) - now_.best_cost;
      const double dropped_x = std::lerp(best_x_ + 8.0, band_.right() - 8.0, share_of(above));
      const bool is_born_dropped = cell.ended == cell.born && cell.record.fate != CellFate::split;
      const double own_x =
          is_born_dropped ? dropped_x : std::lerp(x_of(cell.record), dropped_x, look.dimmed);
      const QPointF place(
          std::lerp(x_of(now_.origin_of(look).record), own_x, look.parted),
          std::lerp(band_.top() + 6.0, band_.bottom() - 6.0, std::fmod(look.luck + 0.5, 1.0)));
      canvas_.dot(
          place, is_tested ? 5.5 : radius,
          with_alpha(mixed(theme.bound, theme.undecided, look.dimmed), 0.8 * (1.0 - look.gone)),
          is_tested ? theme.selection : QColor(), 2.0);
    }
  }

  const Canvas& canvas_;
  const SearchInstant& now_;
  QRectF band_;
  double best_x_;
  double widest_gap_;
};

}  // namespace

QString cost_label(double pairs) { return QLocale(QLocale::English).toString(pairs, 'f', 2); }

void paint_lower_bounds(const Canvas& canvas, const QRectF& rect, const SearchInstant& now) {
  const double gap = std::max(now.best_cost - now.lower_bound, 0.0);
  QString note;
  if (now.timeline.space && now.time > now.timeline.space->from) {
    note = now.open_cells == 0
               ? QObject::tr("no cell is open")
               : QObject::tr("%1, with %2 of all poses. A dot is a cell, at its lower bound")
                     .arg(count_of(now.open_cells, "open cell"), percent_label(now.share_left));
  }
  const QRectF room = canvas.pane(rect, QObject::tr("Gap %1").arg(cost_label(gap)), note);
  LowerBoundScale(canvas, room, now).draw();
}

namespace {

constexpr double reading_seconds = 2.4;

QString remark_words(const Event& event) {
  return std::visit(
      Overloaded{
          [](const CliqueEvent&) {
            return QObject::tr(
                "The green correspondences all agree with each other on their distances.");
          },
          [](const SampleEvent&) {
            return QObject::tr(
                "The solver draws a few correspondences at a time, hoping that all are right.");
          },
          [](const WeightsEvent&) {
            return QObject::tr(
                "Each fit gives less weight to large residuals. The lines with the most weight are "
                "green.");
          },
          [](const VotesEvent&) {
            return QObject::tr("The correspondences that are left vote on one unknown at a time.");
          },
          [](const SpectrumEvent&) {
            return QObject::tr("The solver looks for a matrix that certifies its answer.");
          },
          [](const auto&) { return QString(); }},
      event);
}

QString space_words(const MotionModel& model) {
  if (model.motion == Motion::similarity) {
    return QObject::tr(
        "Every pose is a rotation in the ball, a translation in the box and a scale on the line. "
        "One cell holds them all.");
  }
  if (!model.rotates()) {
    return QObject::tr(
        "Every pose is a point in the box of translations. One cell holds them all.");
  }
  if (!model.translates()) {
    return QObject::tr("Every pose is a point in the ball of rotations. One cell holds them all.");
  }
  return QObject::tr(
             "Every pose is a rotation %1 together with a translation in the box. One cell holds "
             "them all.")
      .arg(model.motion == Motion::axis ? QObject::tr("on the dial") : QObject::tr("in the ball"));
}

QString closing_words(const Report& report) {
  const std::array proofs{
      std::pair(Status::optimal, QObject::tr("Proved: no pose fits these correspondences better.")),
      std::pair(Status::stopped,
                QObject::tr("Stopped before the gap closed: the best pose so far, not proved.")),
      std::pair(Status::unproven, QObject::tr("This is the solver's pose. It is not proved."))};
  const auto* proof =
      std::ranges::find(proofs, report.solution.status, &std::pair<Status, QString>::first);
  const QString verdict = verdict_title(report.assessment.verdict).toLower();
  return proof->second + " " +
         (report.pose_from == PoseOrigin::pairs
              ? QObject::tr("The verdict on it: %1.")
              : QObject::tr("But dense verification chose another pose, whose verdict is: %1."))
             .arg(verdict);
}

class Narrator {
 public:
  explicit Narrator(const teach::RunTimeline& timeline) : timeline_(timeline) {}

  void tell_pairs() {
    say(0.0, QObject::tr("Each line is a guess that two points are the same place. Which pose fits "
                         "the most of them?"));
    QString last;
    for (const auto& remark : timeline_.remarks) {
      if (const QString words = remark_words(*remark.value); std::exchange(last, words) != words) {
        say(remark.from, words);
      }
    }
    for (const auto& best : timeline_.best) {
      tell_best(best);
    }
    if (!timeline_.ruled_out.empty()) {
      say(timeline_.ruled_out.front().from,
          timeline_.bounds.empty()
              ? QObject::tr("The correspondences outside the clique are left out, and fade. "
                            "Nothing proves that the best pose does without them.")
              : QObject::tr(
                    "A correspondence that agrees with too few others cannot be part of the "
                    "best pose. It is ruled out, and fades."));
    }
  }

  void tell_first_cells() {
    const std::vector<teach::CellLife>& cells = timeline_.cells;
    say(timeline_.space.value().from, space_words(timeline_.problem.model));
    if (cells.size() > 3) {
      say(cells[1].born, QObject::tr("Branch: split a cell in two, and test the pose in the middle "
                                     "of each part. That trial pose is purple."));
      say(cells[3].born, QObject::tr("Bound: give each part a lower bound, which no pose in it can "
                                     "get below. The lowest is split next."));
    }
    double first_drop = teach::never;
    for (const teach::CellLife& cell : cells) {
      first_drop =
          cell.record.fate == CellFate::split ? first_drop : std::min(first_drop, cell.ended);
    }
    if (cells.size() > 3) {
      say(std::max(first_drop, cells[3].born),
          QObject::tr("Prune: once a cell's lower bound reaches the best cost, nothing in it can "
                      "win. It turns grey, and goes."));
    }
  }

  void tell_descent(const std::function<double(double)>& zoom_at) {
    const auto when_magnified = [&](double zoom) {
      const auto keyframe = std::ranges::find_if(
          timeline_.tested, [&](const auto& test) { return zoom_at(test.from) >= zoom; });
      return keyframe == timeline_.tested.end() ? teach::never : keyframe->from;
    };
    say(when_magnified(2.0),
        QObject::tr("Far from the answer few correspondences can fit, so large cells go whole. The "
                    "camera follows those that stay open."));
    say(when_magnified(5.0),
        QObject::tr("The open cells crowd around the best pose. The blue region shows where they "
                    "could still put the three probe points."));
    say(when_magnified(10.0), QObject::tr("Most cells are now pruned as soon as they are made. "
                                          "Only those beside the best pose last."));
    say(when_magnified(25.0), QObject::tr("The smaller a cell, the closer its lower bound is to "
                                          "its costs. So the dots move toward the best cost."));
    const double best = timeline_.best.empty() ? 0.0 : timeline_.best.back().value.cost;
    const auto near = std::ranges::find_if(timeline_.bounds, [&](const auto& bound) {
      return in_pairs(best - bound.value.lower_bound) < 2.0;
    });
    if (near != timeline_.bounds.end() && near->value.space_left > 0.0) {
      say(near->from, QObject::tr("The lowest of the bounds holds for every pose. It is now within "
                                  "2 of the best cost, which is what two outliers cost."));
    }
  }

  /// One that would cut the last short waits, or is left out if that would make it stale.
  teach::Keyframes<QString> in_order(const Report* report) {
    std::ranges::stable_sort(said_, {}, &teach::Keyframe<QString>::from);
    teach::Keyframes<QString> kept;
    for (const teach::Keyframe<QString>& keyframe : said_) {
      const double from = kept.empty() ? -1.0 : std::max(keyframe.from, kept.back().to);
      if (from <= keyframe.to && from < std::min(timeline_.closing, timeline_.length) - 1.0) {
        kept.push_back({from, std::max(from, 0.0) + reading_seconds, keyframe.value});
      }
    }
    if (report != nullptr) {
      kept.push_back({timeline_.closing, timeline_.length, closing_words(*report)});
    }
    return kept;
  }

 private:
  double in_pairs(double cost) const { return cost_in_pairs(cost, timeline_.problem.threshold); }

  void say(double time, const QString& words, double patience = 4.0) {
    said_.push_back({time, time + patience, words});
  }

  void tell_best(const teach::Keyframe<PoseEvent>& best) {
    if (best.to == best.from || timeline_.bounds.empty()) {
      return;
    }
    const QString cost = cost_label(in_pairs(best.value.cost));
    if (&best == timeline_.best.data()) {
      say(best.from,
          QObject::tr("A first pose costs %1: one for each red correspondence, and a little for "
                      "each green one. Could another cost less?")
              .arg(cost),
          1.5);
    } else if (in_pairs((&best)[-1].value.cost - best.value.cost) >= 0.5) {
      say(best.from,
          QObject::tr("A better pose is found, and the best cost falls to %1.").arg(cost), 0.5);
    }
  }

  const teach::RunTimeline& timeline_;
  teach::Keyframes<QString> said_;  ///< Each with the latest time at which it may begin.
};

}  // namespace

teach::Keyframes<QString> narration_of(const teach::RunTimeline& timeline, const Report* report,
                                       const std::function<double(double)>& zoom_at) {
  Narrator narrator(timeline);
  narrator.tell_pairs();
  if (timeline.space) {
    narrator.tell_first_cells();
    narrator.tell_descent(zoom_at);
  }
  return narrator.in_order(report);
}

}  // namespace certalign::widgets

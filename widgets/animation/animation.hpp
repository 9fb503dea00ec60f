#pragma once

#include <QString>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "engine/run/events.hpp"
#include "widgets/animation/canvas.hpp"

namespace certalign::widgets {

/// An instant of an animation, as one viewer sees it.
struct Showing {
  double time = 0.0;
  QPointF orbit;                       ///< Degrees of turn and tilt that the viewer has added.
  std::optional<std::size_t> pointed;  ///< The handle under the pointer.
  std::optional<CellRecord> cell;      ///< The selected one.
  QString caption;                     ///< If not empty, in place of the animation's own.
  double side_share = 0.0;             ///< Of the width, which is left free on the left.
};

class Animation;
using SharedAnimation = std::shared_ptr<const Animation>;

/// What follows when a handle is chosen.
struct Reaction {
  SharedAnimation animation;  ///< Takes this one's place, if not null.
  std::optional<double> play_from;
  std::optional<double> play_until;
  std::optional<std::uint64_t> cell;
};

using NamedNumbers = std::map<QString, double>;

/// An animation that never changes. Its picture depends on the Showing alone, so that playing,
/// scrubbing and a movie all agree.
class Animation {
 public:
  virtual ~Animation() = default;

  virtual double length() const = 0;
  /// The times at which its steps end. Empty if it keeps to a recording's.
  virtual std::vector<double> animation_steps() const { return {}; }
  /// The times that a lesson can name.
  virtual NamedNumbers marks() const { return {}; }
  /// Numbers that are on show, for a lesson's claims.
  virtual NamedNumbers readings(double time) const = 0;

  virtual QString caption(double time) const = 0;
  virtual void paint(Canvas& canvas, const QRectF& area, const Showing& showing) const = 0;
  virtual Reaction chosen(std::size_t handle, double time) const = 0;
};

/// Fills a picture of this size with the animation and its caption. The handles are in its pixels.
std::vector<Handle> paint_animation(QPainter& painter, QSizeF size, const Theme& theme,
                                    const Animation& animation, const Showing& showing);
/// The part of such a picture that `side_share` leaves free.
QRect side_of_picture(QSizeF size, double side_share);
QImage picture_of(const Animation& animation, QSize size, const Theme& theme,
                  const Showing& showing);

/// The step that is under way, or that has just ended, and how far it is from 0 to 1.
struct AnimationStepPlace {
  std::size_t animation_step = 0;
  double share = 0.0;
};

AnimationStepPlace place_among_steps(const std::vector<double>& ends, double time);

/// The room between two panes.
inline constexpr double pane_gap = 8.0;
/// Cuts a part of this width off the left of `rest`, or of this height off its top.
QRectF take_left(QRectF& rest, double width);
QRectF take_top(QRectF& rest, double height);

}  // namespace certalign::widgets

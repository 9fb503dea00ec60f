#pragma once

#include <QStringList>
#include <array>
#include <cstdint>
#include <span>

#include "app/gui/document/work.hpp"
#include "engine/run/report.hpp"
#include "engine/teach/schedule.hpp"
#include "widgets/animation/animation.hpp"
#include "widgets/animation/models.hpp"

namespace certalign::gui {

/// What takes the 3D view's place.
enum class AnimationKind : std::uint8_t {
  none,
  search,
  angle,
  choose,
  gnc,
  fracgm,
  length_tests,
  sight
};

struct AnimationEntry {
  QString name;
  QStringList marks;  ///< The times within it that a lesson can name.
};

/// In the order of Stage.
std::span<const AnimationEntry> animation_table();

/// All that an animation is made from.
struct AnimationOrder {
  AnimationKind stage = AnimationKind::search;
  Work work;
  std::shared_ptr<const Recording> recording;
  teach::Schedule schedule;
  std::shared_ptr<const Report> report;  ///< Null while the run goes on.
};

/// Makes animations, and keeps their models for the next. For one thread.
class AnimationFactory {
 public:
  /// Null if the run has solved nothing. Throws UsageError if the work does not suit the stage.
  widgets::SharedAnimation make(const AnimationOrder& order);

 private:
  widgets::SharedModels models_for(const Work& work,
                                   const std::shared_ptr<const Correspondences>& pairs);

  std::array<std::shared_ptr<const void>, 2> modelled_;
  widgets::SharedModels models_;
};

}  // namespace certalign::gui

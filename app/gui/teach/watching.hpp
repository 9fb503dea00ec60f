#pragma once

#include <functional>
#include <memory>

#include "app/gui/feature.hpp"
#include "app/gui/teach/animation_factory.hpp"
#include "widgets/teaching/solver_views.hpp"

namespace certalign::widgets {
class AnimationView;
}  // namespace certalign::widgets

namespace certalign::gui {

class Replay;

/// Puts the animation view in the 3D view's place, and keeps its animation in step with the run and
/// the timeline.
class Watching : public Feature {
  Q_OBJECT

 public:
  Watching(const Workbench& workbench, Replay& replay);
  ~Watching() override;

  AnimationKind stage() const { return stage_; }
  widgets::AnimationView& animation_view() const { return *animation_view_; }

  /// What the Watch button shows from now on. AnimationKind::none gives it back to the search,
  /// switched off.
  void set_stage(AnimationKind stage);
  /// Presses that button.
  void watch();
  /// Calls `then` once the finished run's animation is up, or has turned out impossible. Until then
  /// nothing plays. A change of stage forgets the call.
  void when_staged(std::function<void()> then);

 signals:
  void stage_changed();

 private:
  void add_action();
  void show(AnimationKind stage);
  void begin();
  /// The plot of what the solver is doing at this moment, beside the scene.
  void show_method(widgets::Inspection inspection);
  void order_animation();
  void put_up(const widgets::SharedAnimation& animation, bool is_final);
  void choose(std::optional<std::size_t> handle);
  QString words_for_no_animation() const;

  Replay& replay_;
  widgets::AnimationView* animation_view_;
  QLabel* title_;
  widgets::SolverViews* method_;
  bool is_for_lesson_ = false;
  QAction* action_ = nullptr;
  JobRunner& maker_ = add_runner();
  std::shared_ptr<AnimationFactory> factory_ = std::make_shared<AnimationFactory>();
  AnimationKind stage_ = AnimationKind::none;
  AnimationKind own_stage_ = AnimationKind::search;
  std::shared_ptr<const Recording> staged_recording_;
  std::size_t staged_stops_ = 0;
  bool is_final_ = false;
  std::function<void()> when_staged_;
};

}  // namespace certalign::gui

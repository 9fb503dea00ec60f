#include "app/gui/feature.hpp"
#include "app/gui/features.hpp"
#include "widgets/scene/scene_view.hpp"

namespace certalign::gui {
namespace {

/// Moves and turns the source by hand. The pose that it leaves is where the next run starts.
class HandMover : public Feature {
 public:
  explicit HandMover(const Workbench& workbench) : Feature(workbench) {
    add_mode({"move", tr("Mo&ve the Source"), tr("Move"), Qt::Key_G, widgets::Glyph::move,
              tr("Slide the source across the view")},
             widgets::DragMode::move_source, tr("Drag to slide the source. Ctrl+drag orbits."));
    add_mode({"turn", tr("Ro&tate the Source"), tr("Rotate"), Qt::Key_T, widgets::Glyph::turn,
              tr("Rotate the source about the line of sight")},
             widgets::DragMode::turn_source,
             tr("Drag around the source to rotate it. Ctrl+drag orbits."));
    connect(&scene, &widgets::SceneView::source_dragged, this, [this](const Pose& pose) {
      dragged_ = pose;
      display.set_blend(1.0);
      display.preview_pose(pose, tr("Moved by hand"));
    });
    connect(&scene, &widgets::SceneView::drag_ended, this, [this] {
      if (dragged_) {
        Work changed = work();
        changed.start = std::exchange(dragged_, std::nullopt);
        changed.stable.reset();
        document.edit(tr("move the source"), changed);
      }
    });
  }

 private:
  void add_mode(const Tool& tool, widgets::DragMode mode, const QString& advice) {
    QAction* action = add_pointer_tool(tool, [this, mode, advice](bool on) {
      scene.set_drag_mode(on ? mode : widgets::DragMode::orbit);
      if (on) {
        display.set_blend(1.0);
      }
      prompt_->post(widgets::MessageBar::Kind::note, on ? advice : QString(),
                    {{tr("Re&fine from here"), [this] { refine(); }}});
    });
    connect(prompt_, &widgets::MessageBar::closed, this, [action] { action->setChecked(false); });
  }

  /// Clouds that have not been moved start from the pose on show, or from where their files put
  /// them.
  void refine() {
    if (!work().start) {
      Work changed = work();
      changed.start = display.shown().cloud_pose.value_or(Pose());
      document.edit(tr("refine from here"), changed);
    }
    emit prompt_->closed();
    runs.run_and_show();
  }

  widgets::MessageBar* prompt_ = add_prompt("move-prompt");
  std::optional<Pose> dragged_;
};

}  // namespace

std::unique_ptr<QObject> make_hand_mover(const Workbench& workbench) {
  return std::make_unique<HandMover>(workbench);
}

}  // namespace certalign::gui

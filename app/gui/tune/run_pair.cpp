#include "app/gui/tune/run_pair.hpp"

#include <QLayout>
#include <algorithm>
#include <utility>

#include "widgets/scene/scene_view.hpp"

namespace certalign::gui {

RunPair::RunPair(const Workbench& workbench) : Feature(workbench) {
  QMenu& menu = frame.menu(Menu::run);
  flip_ = frame.add_action(menu, "flip-runs", tr("Fl&ip Between Two Runs"), Qt::Key_F, [this] {
    std::swap(pair_[0], pair_[1]);
    show_first();
    show_second(beside_->isChecked());
  });
  beside_ = add_switch(menu, "runs-beside", tr("Two Runs Side &by Side"), {}, [this](bool on) {
    show_first();
    show_second(on);
  });
  describe(flip_, tr("Flip"), tr("Show the other selected run's pose"));
  describe(beside_, tr("Side by side"), tr("Show both selected runs, from one camera"));
  choose({});
}

void RunPair::choose(const std::vector<SharedRun>& chosen) {
  const bool is_pair =
      chosen.size() == 2 && std::ranges::all_of(chosen, [this](const SharedRun& run) {
        return run->work.has_inputs_of(work());
      });
  pair_ = is_pair ? std::array{chosen[0], chosen[1]} : std::array<SharedRun, 2>();
  flip_->setEnabled(is_pair);
  beside_->setEnabled(is_pair);
  beside_->setChecked(false);
  show_second(false);
  if (!caption_.isEmpty() && std::exchange(caption_, {}) == display.shown().caption) {
    display.end_preview();
  }
}

void RunPair::show_first() {
  caption_ = tr("Run %1").arg(pair_[0]->number);
  display.set_blend(1.0);
  pair_[0] == document.result() && !beside_->isChecked()
      ? display.end_preview()
      : display.preview_pose(pair_[0]->report.final_pose, caption_);
}

void RunPair::show_second(bool shown) {
  if (!shown) {
    delete std::exchange(second_, nullptr);
    return;
  }
  if (second_ == nullptr) {
    second_ = new widgets::SceneView;
    second_->setObjectName("second-scene");
    appearance.apply_theme(second_);
    frame.add_widget(Area::scene, second_, 1);
    const auto link = [this](widgets::SceneView* leader, widgets::SceneView* follower) {
      connect(leader, &widgets::SceneView::camera_moved, second_, [leader, follower] {
        const QSignalBlocker quiet(follower);
        follower->set_camera(leader->camera());
      });
    };
    link(&scene, second_);
    link(second_, &scene);
    const auto follow = [this] {
      second_->set_options(scene.options());
      second_->set_slab(work().inspection.section);
    };
    connect(&scene, &widgets::SceneView::options_changed, second_, follow);
    connect(&document, &Document::work_changed, second_, follow);
    follow();
  }
  const Run& run = *pair_[1];
  for (const widgets::CloudRole role : widgets::cloud_roles) {
    second_->set_cloud(role, run.work.scan(role).drawn);
  }
  second_->set_pairs(run.report.pairs);
  second_->set_pose(run.report.final_pose);
  second_->set_threshold(run.report.threshold);
  second_->set_blend(1.0);
  second_->set_caption(tr("Run %1").arg(run.number));
  second_->show();
  scene.parentWidget()->layout()->activate();
  scene.set_camera(scene.camera());  // The second view follows.
}

}  // namespace certalign::gui

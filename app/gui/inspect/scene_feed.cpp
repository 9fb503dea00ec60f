#include <QToolBar>

#include "app/gui/feature.hpp"
#include "app/gui/features.hpp"
#include "engine/run/recording/recording.hpp"
#include "widgets/plots/bounds_plot.hpp"
#include "widgets/scene/scene_view.hpp"

namespace certalign::gui {
namespace {

/// Keeps the 3D view and the bounds plot up to date. It passes on only what has changed, since
/// with software OpenGL every needless frame is taken from the solver.
class SceneFeed : public Feature {
 public:
  explicit SceneFeed(const Workbench& workbench) : Feature(workbench) {
    scene.setObjectName("scene");
    bounds_->setObjectName("bounds");
    frame.add_widget(Area::scene, &scene, 1);
    frame.add_widget(Area::search_tab, bounds_, 1);
    appearance.apply_theme(&scene);
    appearance.apply_theme(bounds_);

    connect(&document, &Document::work_changed, this, &SceneFeed::show_work);
    connect(&document, &Document::was_reset, this, [this] {
      show_work();
      scene.set_up_direction(Vector3::Zero());  // Guesses anew, and goes to the home view.
      scene.setFocus();
    });
    connect(&display, &Display::changed, this, &SceneFeed::show_pairs);
    connect(&display, &Display::blend_changed, &scene, &widgets::SceneView::set_blend);
    connect(&scene, &widgets::SceneView::inset_clicked, this,
            [this] { display.glide_to(display.blend() < 0.5 ? 1.0 : 0.0); });
    // With both views on show, whichever is the large one stays so.
    connect(&runs, &RunController::ready_to_show, this, [this] {
      if (!scene.options().show_inset || work().start) {
        display.glide_to(1.0);
      }
    });
    scene.set_options({.show_inset = true});
    scene.set_blend(display.blend());
    frame.view_tools().hide();
    connect(&runs, &RunController::recording_changed, this, [this] {
      plotted_step_.reset();
      show_bounds();
    });
    connect(&runs, &RunController::progressed, this, &SceneFeed::show_bounds);
  }

 private:
  void show_work() {
    for (const widgets::CloudRole role : widgets::cloud_roles) {
      scene.set_cloud(role, work().scan(role).drawn);
      scene.set_mesh(role, work().scan(role).cloud);
    }
    frame.view_tools().setVisible(shows_clouds());
    if (truth_ != work().truth) {
      scene.set_true_pose(truth_ = work().truth);
      show_true_inliers();
    }
  }

  void show_true_inliers() {
    const std::shared_ptr<const Correspondences>& pairs = display.shown().pairs;
    if (pairs && pairs == drawn_.pairs) {
      scene.set_true_inliers(work().true_inliers_among(*pairs));
    }
  }

  void show_pairs() {
    const Shown& shown = display.shown();
    const bool other_pairs = shown.pairs != drawn_.pairs;
    if (other_pairs) {
      scene.set_pairs(shown.pairs);
    }
    if (other_pairs || shown.switched_off != drawn_.switched_off) {
      scene.set_switched_off(shown.switched_off);
    }
    if (other_pairs || shown.weights != drawn_.weights) {
      std::vector<float> weights = shown.weights;
      weights.resize(weights.empty() || !shown.pairs ? 0 : shown.pairs->size());
      scene.set_weights(std::move(weights));
    }
    if (shown.pose != drawn_.pose || shown.cloud_pose != drawn_.cloud_pose) {
      scene.set_pose(shown.pose);
      scene.set_refined_pose(shown.cloud_pose);
    }
    if (shown.threshold != drawn_.threshold) {
      scene.set_threshold(shown.threshold);
    }
    if (shown.caption != drawn_.caption) {
      scene.set_caption(shown.caption);
    }
    const bool is_result =
        document.result_fits() && shown.cloud_pose == document.result()->report.final_pose;
    scene.set_uncertainty(is_result ? document.result()->report.uncertainty : std::nullopt);
    drawn_ = shown;
    if (other_pairs) {
      show_true_inliers();
    }
  }

  void show_bounds() {
    const std::shared_ptr<const Recording> recording = runs.recording();
    const Step step = recording ? recording->last_step() : 0;
    if (step != plotted_step_) {
      plotted_step_ = step;
      // A given pose has no search, and its last stage would seem to go on.
      const bool is_given = !runs.running() && document.result() && document.result()->work.start;
      bounds_->set_history(recording && !is_given ? recording->history() : History());
    }
  }

  widgets::BoundsPlot* bounds_ = controls.bounds;
  Shown drawn_;
  std::optional<Pose> truth_;
  std::optional<Step> plotted_step_;
};

}  // namespace

std::unique_ptr<QObject> make_scene_feed(const Workbench& workbench) {
  return std::make_unique<SceneFeed>(workbench);
}

}  // namespace certalign::gui

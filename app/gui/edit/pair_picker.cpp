#include "app/gui/feature.hpp"
#include "app/gui/features.hpp"
#include "widgets/scene/scene_view.hpp"
#include "widgets/text.hpp"

namespace certalign::gui {
namespace {

/// Makes a pair of a click on each cloud.
class PairPicker : public Feature {
 public:
  explicit PairPicker(const Workbench& workbench) : Feature(workbench) {
    add_actions();
    connect(&scene, &widgets::SceneView::point_picked, this, &PairPicker::pick_point);
    connect(prompt_, &widgets::MessageBar::closed, this, [this] { pick_->setChecked(false); });
    connect(&document, &Document::work_changed, this, [this] {
      picked_ = {};
      show_picking();
    });
  }

 private:
  void add_actions() {
    pick_ = add_pointer_tool(
        {controls.pick, tr("&Pick Correspondences by Hand"), tr("Pick"), Qt::Key_P,
         widgets::Glyph::pick, tr("Add correspondences by clicking a point on each cloud")},
        [this](bool on) { set_picking(on); });
    QMenu& menu = frame.menu(Menu::edit);
    menu.addSeparator();
    QAction* only = add_switch(
        menu, "picked-only", tr("Use &Only the Picked Correspondences"), {}, [this](bool on) {
          document.edit_pairs(tr("choose which correspondences to use"),
                              [on](PairEdits& edits) { edits.picked_only = on; });
        });
    follow_document([this, only] {
      only->setEnabled(!work().edits.picked.empty());
      only->setChecked(work().edits.picked_only);
    });
  }

  void set_picking(bool on) {
    if (on) {
      display.set_blend(0.0);
    }
    picked_ = {};
    scene.set_pick_mode(on ? widgets::PickMode::points : widgets::PickMode::pairs);
    show_picking();
  }

  void pick_point(widgets::CloudRole role, const Vector3& point) {
    if (!pick_->isChecked()) {
      return;
    }
    picked_[static_cast<std::size_t>(role)] = point;
    if (picked_[0] && picked_[1]) {
      const PairKey pair = key_of(*picked_[0], *picked_[1]);
      document.edit_pairs(tr("pick a correspondence"), [&pair](PairEdits& edits) {
        std::erase(edits.picked, pair);
        edits.picked.push_back(pair);
      });
    }
    show_picking();
  }

  void show_picking() {
    scene.set_marker(widgets::CloudRole::source, picked_[0]);
    scene.set_marker(widgets::CloudRole::target, picked_[1]);
    if (!pick_->isChecked()) {
      scene.set_picks(std::nullopt);
      prompt_->dismiss();
      return;
    }
    std::vector<std::array<Vector3, 2>> picks;
    for (const PairKey& pair : work().edits.picked) {
      picks.push_back({Vector3(pair[0], pair[1], pair[2]), Vector3(pair[3], pair[4], pair[5])});
    }
    scene.set_picks(picks);
    QString step = tr("Click a point on either cloud.");
    if (picked_[0] || picked_[1]) {
      step = tr("Now click the same place on the %1.").arg(picked_[0] ? "target" : "source");
    }
    std::vector<widgets::Offer> offers{{tr("D&one"), [this] { pick_->setChecked(false); }}};
    const PairEdits& edits = work().edits;
    if (edits.picked.size() >= minimum_pairs(work().settings.motion) && !edits.picked_only) {
      offers.insert(offers.begin(), {tr("&Solve only these"), [this] {
                                       document.edit_pairs(
                                           tr("use only the picked correspondences"),
                                           [](PairEdits& all) { all.picked_only = true; });
                                       runs.run();
                                     }});
    }
    prompt_->post(
        widgets::MessageBar::Kind::note,
        tr("%1 %2 picked.").arg(step, widgets::count_of(edits.picked.size(), "correspondence")),
        offers);
  }

  widgets::MessageBar* prompt_ = add_prompt("pick-prompt");
  QAction* pick_ = nullptr;
  std::array<std::optional<Vector3>, 2> picked_;  ///< By CloudRole.
};

}  // namespace

std::unique_ptr<QObject> make_pair_picker(const Workbench& workbench) {
  return std::make_unique<PairPicker>(workbench);
}

}  // namespace certalign::gui

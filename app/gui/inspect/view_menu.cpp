#include <QActionGroup>
#include <QTabWidget>
#include <algorithm>

#include "app/gui/feature.hpp"
#include "app/gui/features.hpp"
#include "widgets/scene/scene_view.hpp"

namespace certalign::gui {
namespace {

struct MenuChoice {
  const char* name;
  const char* text;
  /// Null if it is always possible.
  bool (*possible)(const Work& work) = nullptr;
};

template <auto attribute>
bool either_cloud_has(const Work& work) {
  return std::ranges::any_of(
      std::array{work.source.cloud.get(), work.target.cloud.get()},
      [](const Cloud* cloud) { return cloud && !(cloud->*attribute).empty(); });
}

/// The View menu: what is drawn, from where, and in which colours.
class ViewMenu : public Feature {
 public:
  explicit ViewMenu(const Workbench& workbench)
      : Feature(workbench), menu_(frame.menu(Menu::view)) {
    menu_.addSeparator();
    add_colourings();
    add_overlays();
    menu_.addSeparator();
    add_cameras();
    add_tabs();
    menu_.addSeparator();
    add_theme_switch("dark", tr("&Dark Theme"), &widgets::ThemeChoice::dark);
    add_theme_switch("colour-blind", tr("Colour-&Blind Palette"),
                     &widgets::ThemeChoice::colour_blind);
    connect(&document, &Document::was_reset, this, &ViewMenu::show_colourings);
    connect(&document, &Document::work_changed, this, [this] {
      const Inspection& now = work().inspection;
      // Only a change, since lessons set the colours too.
      if (now.cloud_colouring != shown_.cloud_colouring ||
          now.pair_colouring != shown_.pair_colouring || now.pair_filter != shown_.pair_filter) {
        show_colourings();
      }
    });
  }

 private:
  void show_colourings() {
    shown_ = work().inspection;
    widgets::SceneOptions options = scene.options();
    options.cloud_colouring = shown_.cloud_colouring;
    options.pair_colouring = shown_.pair_colouring;
    options.pair_filter = shown_.pair_filter;
    scene.set_options(options);
  }

  void add_colourings() {
    controls.cloud_colouring_menu->setTitle(tr("Colour &Clouds By"));
    menu_.addMenu(controls.cloud_colouring_menu);
    add_choices(*controls.cloud_colouring_menu, &widgets::SceneOptions::cloud_colouring,
                &Inspection::cloud_colouring,
                {{"clouds-by-role", "&Role"},
                 {"clouds-by-colour", "Their &Own Colours", either_cloud_has<&Cloud::colours>},
                 {"clouds-by-intensity", "&Intensity", either_cloud_has<&Cloud::intensities>},
                 {"clouds-by-height", "&Height"},
                 {"clouds-by-deviation", "&Deviation from the Target",
                  [](const Work& shown) { return shown.has_clouds(); }},
                 {"clouds-by-fit", "&Fit to the Other Cloud",
                  [](const Work& shown) { return shown.has_clouds(); }}});
    add_choices(*menu_.addMenu(tr("Colour Corres&pondences By")),
                &widgets::SceneOptions::pair_colouring, &Inspection::pair_colouring,
                {{"pairs-by-state", "&State"},
                 {"pairs-by-residual", "&Residual"},
                 {"pairs-by-weight", "&Weight"},
                 {"pairs-by-truth", "Right or Wrong Under the &True Pose",
                  [](const Work& shown) { return shown.truth.has_value(); }}});
    add_choices(*menu_.addMenu(tr("Show Co&rrespondences")), &widgets::SceneOptions::pair_filter,
                &Inspection::pair_filter,
                {{"show-all-pairs", "&All"},
                 {"show-inliers", "&Inliers"},
                 {"show-outliers", "&Outliers"},
                 {"show-no-pairs", "&None"}});
  }

  void add_overlays() {
    QMenu& shown = *menu_.addMenu(tr("&Show"));
    add_option_switch(shown, "show-source", tr("&Source"), &widgets::SceneOptions::show_source);
    add_option_switch(shown, "show-target", tr("&Target"), &widgets::SceneOptions::show_target);
    add_option_switch(shown, "show-inset", tr("Second &View"), &widgets::SceneOptions::show_inset);
    add_option_switch(shown, "show-ceilings", tr("&Ceilings of a Survey"),
                      &widgets::SceneOptions::show_ceilings);
    add_option_switch(shown, "show-legend", tr("&Legend"), &widgets::SceneOptions::show_legend);
    add_option_switch(shown, "show-axes", tr("&Axes"), &widgets::SceneOptions::show_axes);
    add_option_switch(shown, "show-scale-bar", tr("Scale &Bar"),
                      &widgets::SceneOptions::show_scale_bar);
    add_option_switch(menu_, "eye-dome", tr("&Eye-Dome Lighting"),
                      &widgets::SceneOptions::eye_dome_lighting);

    const auto scale_points = [this](double factor) {
      change(&widgets::SceneOptions::point_size,
             std::clamp(scene.options().point_size * factor, 0.25, 4.0));
    };
    frame.add_action(menu_, "larger-points", tr("&Larger Points"), {}, [=] { scale_points(1.25); })
        ->setShortcuts({Qt::Key_Plus, Qt::Key_Equal});
    frame.add_action(menu_, "smaller-points", tr("S&maller Points"), Qt::Key_Minus,
                     [=] { scale_points(0.8); });
  }

  void add_cameras() {
    QMenu& views = *menu_.addMenu(tr("Look &From"));
    const std::array titles{"&Home", "&Front", "&Back", "&Left", "&Right", "&Top", "B&ottom"};
    for (int place = 0; place < std::ssize(titles); ++place) {
      frame.add_action(views, "look-" + QString(titles[place]).remove('&').toLower(), titles[place],
                       Qt::Key_0 + place,
                       [this, place] { scene.look_from(widgets::StandardView(place)); });
    }
    QMenu& ups = *menu_.addMenu(tr("&Up Is"));
    for (int place = 0; place < 6; ++place) {
      const QString name = QString(place % 2 == 0 ? "+" : "−") + QChar('X' + place / 2);
      const Vector3 up = (place % 2 == 0 ? 1.0 : -1.0) * Vector3::Unit(place / 2);
      frame.add_action(ups, "up" + name, name, {}, [this, up] { scene.set_up_direction(up); });
    }
  }

  void add_tabs() {
    QMenu& tabs = *menu_.addMenu(tr("&Tab"));
    const std::array titles{"Search", "Correspondences", "Runs",
                            "Sweep",  "Candidates",      "Deviation"};
    constexpr int candidates = 4;
    for (int place = 0; place < std::ssize(titles); ++place) {
      const QString name = "tab-" + QString(titles[place]).toLower();
      frame.add_action(
          tabs, place == candidates ? ActionOrName(controls.show_candidates_tab) : name,
          tr("%1 Tab").arg(titles[place]), Qt::CTRL | Qt::Key(Qt::Key_1 + place), [this, place] {
            frame.tabs().setCurrentIndex(place);
            frame.tabs().currentWidget()->setFocus();
          });
    }
  }

  /// The choices are in the order of the option's values.
  template <typename Option>
  void add_choices(QMenu& menu, Option widgets::SceneOptions::* option, Option Inspection::* kept,
                   const std::vector<MenuChoice>& choices) {
    auto* group = new QActionGroup(this);
    for (const MenuChoice& choice : choices) {
      const auto value = static_cast<Option>(&choice - choices.data());
      QAction* action =
          group->addAction(add_switch(menu, choice.name, choice.text, {}, [=, this](bool) {
            document.edit_inspection(tr("change what is shown"),
                                     [=](Inspection& changed) { changed.*kept = value; });
            change(option, value);
          }));
      // Lessons set the options too.
      connect(&menu, &QMenu::aboutToShow, this,
              [=, this] { action->setChecked(scene.options().*option == value); });
      if (const auto possible = choice.possible) {
        enabled_while([this, possible] { return possible(work()); }, action);
      }
    }
  }

  void add_option_switch(QMenu& menu, const QString& name, const QString& text,
                         bool widgets::SceneOptions::* option) {
    QAction* action = add_switch(menu, name, text, {},
                                 [=, this](bool) { change(option, !(scene.options().*option)); });
    connect(&menu, &QMenu::aboutToShow, this,
            [=, this] { action->setChecked(scene.options().*option); });
  }

  void add_theme_switch(const QString& name, const QString& text,
                        bool widgets::ThemeChoice::* option) {
    QAction* action = add_switch(menu_, name, text, {}, [this, option](bool on) {
      widgets::ThemeChoice choice = appearance.theme().choice;
      choice.*option = on;
      appearance.choose(choice);
    });
    action->setChecked(appearance.theme().choice.*option);
  }

  template <typename Option>
  void change(Option widgets::SceneOptions::* option, Option value) {
    widgets::SceneOptions options = scene.options();
    options.*option = value;
    scene.set_options(options);
  }

  QMenu& menu_;
  Inspection shown_;
};

}  // namespace

std::unique_ptr<QObject> make_view_menu(const Workbench& workbench) {
  return std::make_unique<ViewMenu>(workbench);
}

}  // namespace certalign::gui

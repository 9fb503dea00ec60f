#include <QCheckBox>
#include <QSlider>
#include <QToolBar>

#include "app/gui/feature.hpp"
#include "app/gui/features.hpp"
#include "widgets/controls/arrange.hpp"
#include "widgets/controls/glyphs.hpp"
#include "widgets/controls/plain_text.hpp"
#include "widgets/panels/parameter_form.hpp"

namespace certalign::gui {
namespace {

/// Register, Stop and Auto-run, and the slider between apart and aligned.
class RunControls : public Feature {
 public:
  explicit RunControls(const Workbench& workbench) : Feature(workbench) {
    add_register();
    add_stop();
    add_blend();
    add_auto_run();
  }

 private:
  void add_register() {
    QAction* start =
        frame.add_action(frame.menu(Menu::run), "register", tr("&Register"), {}, [this] {
          widgets::finish_typing();
          runs.run_and_show();
        });
    start->setShortcuts({Qt::CTRL | Qt::Key_R, Qt::Key_F5});
    start->setIconVisibleInMenu(false);
    describe(start, tr("Register"), tr("Find the best pose, and prove it"));
    const auto paint_icon = [this, start] {
      start->setIcon(widgets::glyph_icon(widgets::Glyph::play, appearance.theme().surface));
    };
    connect(&appearance, &Appearance::changed, this, paint_icon);
    paint_icon();
    frame.toolbar().addSeparator();
    frame.toolbar().addAction(
        enabled_while([this] { return work().can_run() || document.shows_survey(); }, start));
    widgets::set_style_property(*frame.toolbar().widgetForAction(start), "role", "primary");
  }

  void add_stop() {
    const std::array runners = shared_runners();
    QAction* stop =
        frame.add_action(frame.menu(Menu::run), controls.stop, tr("&Stop"), Qt::Key_Escape,
                         [runners] { std::ranges::for_each(runners, &JobRunner::stop); });
    stop->setIcon(widgets::glyph_icon(widgets::Glyph::stop));
    stop->setEnabled(false);
    describe(stop, tr("Stop"), tr("End now, with the best pose so far"));
    frame.toolbar().addAction(stop);
    for (const JobRunner* runner : runners) {
      connect(runner, &JobRunner::busy_changed, this, [runners, stop] {
        stop->setEnabled(std::ranges::any_of(runners, &JobRunner::busy));
      });
    }
  }

  void add_blend() {
    auto* slider = new QSlider(Qt::Horizontal);
    slider->setObjectName("blend");
    slider->setAccessibleName(tr("Apart or aligned"));
    slider->setRange(0, 100);
    slider->setSingleStep(5);
    slider->setPageStep(100);
    slider->setFixedWidth(170);
    QWidget* group = widgets::row_of(
        {widgets::plain_label(tr("Apart")), slider, widgets::plain_label(tr("Aligned"))}, 8);
    group->setToolTip(tr("Moves the source from beside the target to its pose (A)"));
    QWidget* centred = widgets::row_of({nullptr, group, nullptr});
    centred->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Preferred);
    frame.toolbar().addWidget(centred);

    QAction* align = add_switch(frame.menu(Menu::view), "aligned", tr("Show &Aligned"), Qt::Key_A,
                                [this](bool aligned) { display.glide_to(aligned ? 1.0 : 0.0); });
    connect(slider, &QSlider::valueChanged, this,
            [this](int percent) { display.set_blend(percent / 100.0); });
    connect(&display, &Display::blend_changed, this, [slider, align](double blend) {
      const QSignalBlocker quiet(slider);
      slider->setValue(qRound(100.0 * blend));
      align->setChecked(blend > 0.5);
    });
    follow_document([this, group, align] {
      group->setEnabled(work().can_run());
      group->setVisible(!document.shows_survey());
      align->setEnabled(work().can_run());
    });
  }

  void add_auto_run() {
    QAction* auto_run =
        add_switch(frame.menu(Menu::run), "live", tr("A&uto-run"), Qt::CTRL | Qt::Key_L,
                   [this](bool on) { runs.set_auto_run(on); });
    describe(auto_run, tr("Auto-run"), tr("Solve again after every change"));
    auto* box = new QCheckBox(tr("Auto-run"));
    box->setObjectName("live-box");
    box->setToolTip(auto_run->toolTip());
    QAction* place = frame.toolbar().addWidget(box);
    follow_document([this, place] { place->setVisible(!document.shows_survey()); });
    frame.menu(Menu::run).addSeparator();
    connect(box, &QCheckBox::clicked, &runs, &RunController::set_auto_run);
    connect(&runs, &RunController::auto_run_changed, box, &QCheckBox::setChecked);
    connect(&runs, &RunController::auto_run_changed, auto_run, &QAction::setChecked);
  }
};

}  // namespace

std::unique_ptr<QObject> make_run_controls(const Workbench& workbench) {
  return std::make_unique<RunControls>(workbench);
}

}  // namespace certalign::gui

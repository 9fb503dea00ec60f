#include <QComboBox>
#include <algorithm>

#include "app/gui/feature.hpp"
#include "app/gui/features.hpp"
#include "widgets/panels/parameter_form.hpp"
#include "widgets/scene/scene_view.hpp"
#include "widgets/text.hpp"

namespace certalign::gui {
namespace {

/// The unit of every length, the orthographic view and the error bar's arrows.
class ViewAids : public Feature {
 public:
  explicit ViewAids(const Workbench& workbench) : Feature(workbench) {
    add_option(
        {"orthographic", tr("&Orthographic"), tr("Ortho"), Qt::Key_O, widgets::Glyph::orthographic,
         tr("Draw without perspective, so that the scale bar holds everywhere"), true},
        &widgets::SceneOptions::orthographic);
    QAction* weakest =
        add_option({"weakest", tr("&Least Certain Motion"), tr("Error bar"), Qt::Key_W,
                    widgets::Glyph::weakest,
                    tr("Draw the motion that the clouds hold least, which leads the error bar")},
                   &widgets::SceneOptions::show_weakest_motion);
    enabled_while(
        [this] { return document.result_fits() && document.result()->report.uncertainty; },
        weakest);
    connect(weakest, &QAction::triggered, this, [this] { display.glide_to(1.0); });
    add_unit();
  }

 private:
  QAction* add_option(const Tool& tool, bool widgets::SceneOptions::* option) {
    QAction* action = add_tool(tool, [this, option](bool on) {
      widgets::SceneOptions options = scene.options();
      options.*option = on;
      scene.set_options(options);
    });
    connect(&scene, &widgets::SceneView::options_changed, this,
            [=, this] { action->setChecked(scene.options().*option); });
    return action;
  }

  void add_unit() {
    QComboBox* choice = controls.unit;
    choice->setObjectName("unit");
    choice->setAccessibleName(tr("Unit"));
    choice->setToolTip(
        tr("The unit of the target's coordinates. It labels lengths, and converts nothing."));
    for (const std::string_view unit : known_units) {
      choice->addItem(unit.empty() ? tr("unit not set") : widgets::qt_text(unit));
    }
    choice->setSizeAdjustPolicy(QComboBox::AdjustToContents);
    connect(choice, &QComboBox::activated, this, [this](int place) {
      document.edit_inspection(tr("change the unit"), [place](Inspection& changed) {
        changed.unit = known_units.at(place);
      });
    });
    const auto show_unit = [this, choice] {
      const std::string unit = this->unit();
      choice->setCurrentIndex(
          static_cast<int>(std::ranges::find(known_units, unit) - known_units.begin()));
      if (widgets::ThemeChoice theme = appearance.theme().choice;
          std::exchange(theme.unit, unit) != unit) {
        appearance.choose(theme);
        for (widgets::ParameterForm* form : frame.findChildren<widgets::ParameterForm*>()) {
          form->set_length_unit(unit);
        }
      }
    };
    follow_document(show_unit);
    connect(&document, &Document::survey_changed, this, show_unit);
  }
};

}  // namespace

std::unique_ptr<QObject> make_view_aids(const Workbench& workbench) {
  return std::make_unique<ViewAids>(workbench);
}

}  // namespace certalign::gui

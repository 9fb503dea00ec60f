#include <QComboBox>
#include <QMenuBar>

#include "app/gui/feature.hpp"
#include "app/gui/features.hpp"
#include "engine/surveying/surveyor.hpp"
#include "widgets/scene/scene_view.hpp"
#include "widgets/survey/survey_panels.hpp"
#include "widgets/text.hpp"

namespace certalign::gui {
namespace {

using Growth = PartialResult<std::shared_ptr<const surveying::Survey>>;

/// The Survey menu and the survey's panels, and the runs that keep it in step with the plan.
class SurveyRuns : public Feature {
 public:
  explicit SurveyRuns(const Workbench& workbench) : Feature(workbench) {
    add_panels();
    menu_->setTitle(tr("&Survey"));
    menu_->setToolTipsVisible(true);
    frame.menuBar()->insertMenu(frame.menu(Menu::run).menuAction(), menu_);
    connect(&document, &Document::survey_changed, this, &SurveyRuns::follow_survey);
    connect(&document, &Document::leaving_survey, this, [this] { camera_ = scene.camera(); });
    connect(&runs, &RunController::survey_requested, this, &SurveyRuns::run);
    connect(&surveyor, &JobRunner::ticked, this, &SurveyRuns::show_growth);
    connect(&surveyor, &JobRunner::busy_changed, this, [this] {
      if (!surveyor.busy()) {
        growing_.reset();
        show_survey();
      }
    });
    follow_survey();
  }

 private:
  void follow_survey() {
    const std::optional<SurveyWork>& survey = document.survey();
    menu_->menuAction()->setVisible(survey.has_value());
    const std::shared_ptr<const SurveyScans> read = survey ? survey->read : nullptr;
    const bool has_other_scans = std::exchange(read_, read) != read;
    if (has_other_scans) {
      growing_.reset();
      linker_ = read ? std::make_shared<surveying::Surveyor>(read->scans) : nullptr;
      plan_ = survey ? survey->plan : surveying::Plan();
      surveyor.discard();
    }
    if (survey && plan_ != survey->plan) {
      plan_ = survey->plan;
      if (survey->result && !survey->is_outdated()) {
        surveyor.discard();
      } else if (survey->result || surveyor.busy() || !plan_.user_constraints.empty()) {
        run();
      }
    }
    frame.show_survey_panels(document.shows_survey());
    show_survey();
    if (has_other_scans) {
      camera_.reset();
    } else if (document.shows_survey() && camera_) {
      scene.set_camera(*std::exchange(camera_, std::nullopt));
    }
  }

  void run() {
    growth_ = std::make_shared<Growth>();
    const auto task = [this, linker = linker_, plan = plan_,
                       growth = growth_](const RunControl& control) {
      const auto publish = [&growth](const surveying::Survey& grown) {
        growth->put(std::make_shared<const surveying::Survey>(grown));
      };
      return [this, plan,
              result =
                  std::make_shared<const surveying::Survey>(linker->run(plan, control, publish))] {
        growing_.reset();
        // A run that is stopped at its start must not take the place of a whole one.
        if (const SurveyWork& survey = *document.survey();
            result->stopped && survey.result && !survey.is_outdated() &&
            survey.result->searches >= result->searches) {
          return;
        }
        document.set_survey_result(plan, result);
      };
    };
    surveyor.start({.title = tr("Surveying"), .task = task});
    show_survey();
  }

  /// A few times a second, since with software OpenGL each frame is taken from the search.
  void show_growth() {
    if (const auto newest =
            !growing_ || since_shown_.seconds() > 0.4 ? growth_->take() : std::nullopt) {
      growing_ = *newest;
      since_shown_ = {};
      show_survey();
    }
  }

  void show_survey() {
    const std::optional<SurveyWork>& survey = document.survey();
    if (!survey) {
      panels_->show_survey({});
      return;
    }
    // While a change is worked in, the old pose graph stays until the new one has caught up with
    // it.
    const std::shared_ptr<const surveying::Survey> last = survey->result;
    const bool has_caught_up =
        growing_ &&
        (!last || growing_->groups.size() <= last->groups.size() || surveyor.seconds() > 2.0);
    const bool is_current = surveyor.busy() || !survey->is_outdated();
    panels_->show_survey({survey->scans(), survey->read->drawn, survey->hidden,
                          survey->plan.settings,
                          has_caught_up ? growing_ : (is_current ? last : nullptr), surveyor.busy(),
                          survey->plan.control, document.shows_survey()});
    panels_->unit_choice().setCurrentIndex(
        static_cast<int>(std::ranges::find(known_units, survey->unit) - known_units.begin()));
  }

  void add_panels() {
    frame.add_widget(Area::survey_side, panels_->side());
    frame.add_widget(Area::survey_tables, panels_->tables());
    appearance.apply_theme(panels_);
    for (const std::string_view unit : known_units) {
      panels_->unit_choice().addItem(unit.empty() ? tr("unit not set") : widgets::qt_text(unit));
    }
    connect(&panels_->unit_choice(), &QComboBox::activated, this, [this](int place) {
      document.edit_survey(tr("change the unit"),
                           [place](SurveyWork& survey) { survey.unit = known_units.at(place); });
    });
    connect(panels_, &widgets::SurveyPanels::visibility_toggled, this,
            [this](std::size_t scan, bool is_visible) {
              document.edit_survey(is_visible ? tr("show a scan") : tr("hide a scan"),
                                   [=](SurveyWork& survey) { survey.hidden[scan] = !is_visible; });
            });
    connect(panels_, &widgets::SurveyPanels::settings_edited, this,
            [this](const QString& what, const Settings& settings) {
              surveying::Plan plan = plan_;
              plan.settings = settings;
              document.edit_plan(tr("change the %1").arg(what), plan);
            });
  }

  QMenu* menu_ = controls.survey_menu;
  widgets::SurveyPanels* panels_ = controls.survey;
  std::optional<widgets::Camera> camera_;  ///< The survey's, while a link is open.
  std::shared_ptr<const SurveyScans> read_;
  std::shared_ptr<surveying::Surveyor> linker_;  ///< Only its runner's thread uses it.
  surveying::Plan plan_;
  std::shared_ptr<Growth> growth_;
  std::shared_ptr<const surveying::Survey> growing_;
  Stopwatch since_shown_;
};

}  // namespace

std::unique_ptr<QObject> make_survey_runs(const Workbench& workbench) {
  return std::make_unique<SurveyRuns>(workbench);
}

}  // namespace certalign::gui

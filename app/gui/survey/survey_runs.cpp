#include <QComboBox>
#include <QMenuBar>
#include <mutex>

#include "app/gui/feature.hpp"
#include "app/gui/features.hpp"
#include "engine/surveying/surveyor.hpp"
#include "widgets/scene/scene_view.hpp"
#include "widgets/survey/survey_panels.hpp"
#include "widgets/text.hpp"

namespace certalign::gui {
namespace {

/// The newest state of a run, from its worker to the window.
struct Growth {
  std::mutex mutex;
  std::shared_ptr<const surveying::Survey> newest;
};

/// The Survey menu and the survey's page, and the runs that keep it in step with the plan.
class SurveyRuns : public Feature {
 public:
  explicit SurveyRuns(const Workbench& workbench)
      : Feature(workbench), runner_(*frame.findChild<JobRunner*>("surveyor")) {
    menu_->setObjectName("survey-menu");
    menu_->setToolTipsVisible(true);
    frame.menuBar()->insertMenu(frame.menu(Menu::run).menuAction(), menu_);
    connect(&document, &Document::survey_changed, this, &SurveyRuns::follow_survey);
    connect(&runs, &RunController::survey_requested, this, &SurveyRuns::run);
    connect(&runner_, &JobRunner::ticked, this, &SurveyRuns::show_growth);
    connect(&runner_, &JobRunner::busy_changed, this, [this] {
      if (!runner_.busy()) {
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
      surveyor_ = read ? std::make_shared<surveying::Surveyor>(read->scans) : nullptr;
      plan_ = survey ? survey->plan : surveying::Plan();
      runner_.discard();
    }
    if (survey && plan_ != survey->plan) {
      plan_ = survey->plan;
      if (survey->result && !survey->is_outdated()) {
        runner_.discard();
      } else if (survey->result || runner_.busy() || !plan_.rulings.empty()) {
        run();
      }
    }
    if (document.shows_survey()) {
      frame.show_page(page_ != nullptr ? page_ : make_page());
    }
    show_survey();
    if (has_other_scans && page_ != nullptr) {
      page_->scene().set_up_direction(Vector3::Zero());
      page_->scene().setFocus();
    }
  }

  void run() {
    growth_ = std::make_shared<Growth>();
    const auto task = [this, surveyor = surveyor_, plan = plan_,
                       growth = growth_](const RunControl& control) {
      const auto publish = [&growth](const surveying::Survey& grown) {
        auto newest = std::make_shared<const surveying::Survey>(grown);
        const std::scoped_lock lock(growth->mutex);
        growth->newest = std::move(newest);
      };
      return [this, plan,
              result = std::make_shared<const surveying::Survey>(
                  surveyor->run(plan, control, publish))] {
        growing_.reset();
        // A run that is stopped at its start must not take the place of a whole one.
        if (const SurveyWork& survey = *document.survey();
            result->stopped && survey.result && !survey.is_outdated() &&
            survey.result->searches >= result->searches) {
          return;
        }
        document.change_survey([&](SurveyWork& survey) {
          survey.result = result;
          survey.result_plan = plan;
        });
      };
    };
    runner_.start({.title = tr("Surveying"), .task = task});
    show_survey();
  }

  /// A few times a second, since with software OpenGL each frame is taken from the search.
  void show_growth() {
    const std::scoped_lock lock(growth_->mutex);
    if (growth_->newest && (!growing_ || since_shown_.seconds() > 0.4)) {
      growing_ = std::exchange(growth_->newest, nullptr);
      since_shown_ = {};
      show_survey();
    }
  }

  void show_survey() {
    const std::optional<SurveyWork>& survey = document.survey();
    if (page_ == nullptr) {
      return;
    }
    if (!survey) {
      page_->show_survey({});
      return;
    }
    // While a change is worked in, the old network stays until the new one has caught up with it.
    const std::shared_ptr<const surveying::Survey> last = survey->result;
    const bool has_caught_up =
        growing_ &&
        (!last || growing_->groups.size() <= last->groups.size() || runner_.seconds() > 2.0);
    const bool is_current = runner_.busy() || !survey->is_outdated();
    page_->show_survey({survey->scans(), survey->read->drawn, survey->hidden, survey->plan.settings,
                        has_caught_up ? growing_ : (is_current ? last : nullptr), runner_.busy(),
                        survey->plan.control});
    page_->unit_choice().setCurrentIndex(
        static_cast<int>(std::ranges::find(known_units, survey->unit) - known_units.begin()));
  }

  /// Only once it is needed, as it has a 3D view of its own.
  widgets::SurveyPanels* make_page() {
    const auto action = [this](const char* name) { return frame.findChild<QAction*>(name); };
    page_ = new widgets::SurveyPanels({action("make-reference"), action("open-link"),
                                     action("add-link"), action("drop-link"), action("free-link"),
                                     action("take-join"), action("mark-points"),
                                     action("unmark-point"), action("switch-role")});
    appearance.dress(page_);
    for (const std::string_view unit : known_units) {
      page_->unit_choice().addItem(unit.empty() ? tr("unit not set") : widgets::qt_text(unit));
    }
    connect(&page_->unit_choice(), &QComboBox::activated, this, [this](int place) {
      document.change_survey([place](SurveyWork& survey) { survey.unit = known_units.at(place); });
    });
    connect(
        page_, &widgets::SurveyPanels::visibility_toggled, this,
        [this](std::size_t scan, bool is_visible) {
          document.change_survey([=](SurveyWork& survey) { survey.hidden[scan] = !is_visible; });
        });
    connect(page_, &widgets::SurveyPanels::settings_edited, this,
            [this](const QString& what, const Settings& settings) {
              surveying::Plan plan = plan_;
              plan.settings = settings;
              document.edit_plan(tr("change the %1").arg(what), plan);
            });
    follow_view_menu();
    return page_;
  }

  void follow_view_menu() {
    widgets::SceneView* site = &page_->scene();
    site->set_options(scene.options());
    connect(&scene, &widgets::SceneView::options_changed, site,
            [this, site] { site->set_options(scene.options()); });
    const std::array views{"home", "front", "back", "left", "right", "top", "bottom"};
    for (int place = 0; place < std::ssize(views); ++place) {
      connect(frame.findChild<QAction*>(QString("look-") + views.at(place)), &QAction::triggered,
              site, [site, place] { site->look_from(widgets::StandardView(place)); });
    }
    for (QAction* up : frame.findChildren<QAction*>(QRegularExpression("^up.[XYZ]$"))) {
      connect(up, &QAction::triggered, site,
              [this, site] { site->set_up_direction(scene.viewpoint().up); });
    }
  }

  JobRunner& runner_;
  QMenu* menu_ = new QMenu(tr("&Survey"), &frame);
  widgets::SurveyPanels* page_ = nullptr;
  std::shared_ptr<const SurveyScans> read_;
  std::shared_ptr<surveying::Surveyor> surveyor_;  ///< Only its runner's thread uses it.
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

#include <QPushButton>
#include <QToolBar>

#include "app/gui/feature.hpp"
#include "app/gui/features.hpp"
#include "app/gui/files/destination.hpp"
#include "app/gui/paths.hpp"
#include "app/gui/tune/trial_opener.hpp"
#include "engine/base/errors.hpp"
#include "engine/experiment/data_set.hpp"
#include "engine/experiment/output/tables.hpp"
#include "engine/flags/setting_flags.hpp"
#include "widgets/controls/arrange.hpp"
#include "widgets/controls/plain_text.hpp"
#include "widgets/dialogs/dialogs.hpp"
#include "widgets/experiment/experiment_form.hpp"
#include "widgets/panels/parameter_form.hpp"
#include "widgets/text.hpp"

namespace certalign::gui {
namespace {

using experiment::Experiment;
using experiment::RankedResults;
using experiment::Results;
using SharedResults = std::shared_ptr<const RankedResults>;

Experiment experiment_on_links(const SurveyWork& survey) {
  Experiment made{.title = QObject::tr("The links of %1").arg(survey.title).toStdString(),
                  .settings = {.motion = survey.plan.settings.motion,
                               .axis = survey.plan.settings.axis,
                               .voxel = survey.plan.settings.voxel}};
  for (const surveying::Link& link : survey.result->links) {
    const surveying::Input& source = survey.scans()[link.source].input;
    const surveying::Input& target = survey.scans()[link.target].input;
    if (link.used) {
      made.problems.push_back({.name = source.name + " → " + target.name,
                               .source = {source.path, source.options},
                               .target = {target.path, target.options}});
    }
  }
  return made;
}

/// Runs the missing trials, and publishes them often, but for at most a tenth of the time.
SharedResults run_and_publish(Results results, const RunControl& control,
                              PartialResult<SharedResults>& partial) {
  const auto ranked = [&results] {
    return std::make_shared<const RankedResults>(RankedResults{results});
  };
  const Stopwatch clock;
  double due = 0.0;
  run_trials(results, control, [&] {
    if (const double now = clock.seconds(); now >= due) {
      partial.put(ranked());
      due = now + std::max(0.4, 10.0 * (clock.seconds() - now));
    }
  });
  return ranked();
}

/// The experiment's page: chooses problems, runs the trials, and adopts or exports the results.
class Experiments : public Feature {
 public:
  explicit Experiments(const Workbench& workbench)
      : Feature(workbench),
        page_(add_switch(frame.menu(Menu::run), "experiment", tr("E&xperiment"),
                         Qt::CTRL | Qt::Key_K, [this](bool on) { show_page(on); })),
        form_(new widgets::ExperimentForm(problem_menu())),
        view_(new widgets::ExperimentView(result_buttons())),
        trials_(workbench, *view_, *page_) {
    describe(page_, tr("Experiment"), tr("Try settings on many problems, and rank them"));
    page_->setIcon(widgets::glyph_icon(widgets::Glyph::experiment));
    QWidget* side = widgets::scrolling(form_);
    side->setFixedWidth(19 * frame.fontMetrics().height());
    frame.add_widget(Area::experiment_page, side);
    frame.add_widget(Area::experiment_page, view_, 1);
    appearance.apply_theme(view_);

    connect(view_, &widgets::ExperimentView::trial_chosen, &trials_, &TrialOpener::open);
    connect(form_, &widgets::ExperimentForm::edited, this, &Experiments::follow_form);
    connect(&form_->run_button(), &QPushButton::clicked, this, &Experiments::press_run);
    connect(&document, &Document::experiment_changed, this, &Experiments::follow_experiment);
    connect(&experimenter, &JobRunner::busy_changed, this, &Experiments::show_state);
    connect(&checker_, &JobRunner::busy_changed, this, &Experiments::show_state);
    connect(&experimenter, &JobRunner::ticked, this, [this] {
      if (const std::optional<SharedResults> newest = partial_->take()) {
        publish(*newest);
      }
    });
    leave_page_for_other_work();
    follow_document([this] { show_state(); });
  }

 private:
  const SharedResults& ranked() const { return document.experiment().ranked; }

  QMenu* problem_menu() {
    auto* menu = new QMenu(&frame);
    enabled_while([this] { return work().can_run(); },
                  frame.add_action(*menu, "experiment-on-pair", tr("The Open &Pair"), {},
                                   [this] { choose_pair(); }));
    QAction* links = frame.add_action(*menu, "experiment-on-links", tr("The Survey's &Links"), {},
                                      [this] { choose(experiment_on_links(*document.survey())); });
    const auto enable_links = [this, links] { links->setEnabled(has_links()); };
    connect(&document, &Document::survey_changed, this, enable_links);
    enable_links();
    const auto read = [this](const QString& path) { read_data_set(path); };
    frame.add_action(*menu, "experiment-on-table", tr("A &Table of Scan Pairs…"), {}, [=, this] {
      widgets::choose_file(&frame,
                           {tr("Open a table with the columns source, target and perhaps truth"),
                            {tr("Tables (*.csv *.tsv *.txt *.log)"), tr("All files (*)")}},
                           read);
    });
    frame.add_action(*menu, "experiment-on-folder", tr("A &Folder with gt.log…"), {}, [=, this] {
      widgets::choose_folder(&frame, tr("Open a folder in 3DMatch's layout"), read);
    });
    QMenu& presets = *menu->addMenu(tr("&Generated Problems"));
    for (const synthetic::ProblemPreset& preset : synthetic::problem_presets()) {
      frame.add_action(presets, "experiment-on-" + widgets::qt_text(preset.name),
                       widgets::without_mnemonics(widgets::qt_text(preset.title)), {},
                       [this, &preset] { choose(experiment::experiment_on_preset(preset.name)); });
    }
    QMenu& figures = *frame.menu(Menu::demos).addMenu(tr("The P&apers' Figures"));
    figures.setToolTipsVisible(true);
    for (const experiment::PaperFigure& figure : experiment::paper_figures()) {
      frame
          .add_action(figures, "demo-" + widgets::qt_text(figure.name),
                      widgets::without_mnemonics(widgets::qt_text(figure.title)), {},
                      [this, &figure] {
                        choose(experiment_of(figure));
                        check([this] { start(); });
                      })
          ->setToolTip(widgets::plain_tooltip(widgets::qt_text(figure.claim)));
    }
    menu->addMenu(&figures);
    return menu;
  }

  QWidget* result_buttons() {
    auto* menu = new QMenu(&frame);
    const auto has_results = [this] { return ranked() != nullptr; };
    enabled_while(
        has_results,
        frame.add_action(*menu, "export-experiment-plot", tr("&Plot as SVG…"), {}, [this] {
          write(tr("SVG (*.svg)"), "experiment.svg", [svg = view_->svg()] { return svg; });
        }));
    enabled_while(has_results,
                  frame.add_action(*menu, "export-trials", tr("&Trials as CSV…"), {}, [this] {
                    write(tr("CSV (*.csv)"), "trials.csv",
                          [shown = ranked()] { return trials_csv(shown->results); });
                  }));
    auto* exports = new QPushButton(tr("Export"));
    exports->setMenu(menu);
    adopt_->setObjectName("experiment-adopt");
    adopt_->setToolTip(tr("Use the best settings for the open pair, and for the next ones"));
    connect(adopt_, &QPushButton::clicked, this, &Experiments::adopt);
    return widgets::row_of({adopt_, exports});
  }

  void leave_page_for_other_work() {
    const auto leave = [this] { show_page(false); };
    connect(&document, &Document::was_reset, this, leave);
    connect(&runs, &RunController::started, this, leave);
    connect(&runs, &RunController::survey_requested, this, leave);
    connect(&frame.view_tools(), &QToolBar::actionTriggered, this, leave);
    connect(&frame.toolbar(), &QToolBar::actionTriggered, this, [this](const QAction* action) {
      if (action != page_ && action != controls.stop) {
        show_page(false);
      }
    });
  }

  bool has_links() const {
    return document.survey() && document.survey()->result &&
           std::ranges::any_of(document.survey()->result->links, &surveying::Link::used);
  }

  void show_page(bool shown) {
    page_->setChecked(shown);
    frame.show_experiment_page(shown);
    // The toolbar has no room to spare for those who never use this.
    if (shown && !frame.toolbar().actions().contains(page_)) {
      frame.toolbar().insertAction(controls.stop, page_);
    }
    if (shown && !form_->has_problems()) {
      if (document.shows_survey() && has_links()) {
        choose(experiment_on_links(*document.survey()));
      } else if (work().can_run()) {
        choose_pair();
      }
    }
  }

  void choose_pair() {
    const experiment::Problem problem = problem_of(work());
    choose({.title = problem.name, .problems = {problem}, .settings = work().settings},
           is_in_files(work()) ? std::nullopt : std::optional(work()));
    if (work().edits.by_hand() || work().start) {
      frame.messages().post(widgets::MessageBar::Kind::note,
                            tr("An experiment leaves out picked correspondences, those that are "
                               "switched off, and a pose that was set by hand."));
    }
  }

  void read_data_set(const QString& path) {
    reader.start({.title = tr("Reading the problems"), .task = [this, path](const RunControl&) {
                    return [this, read = experiment::read_data_set(native_path(path))] {
                      choose(read);
                    };
                  }});
  }

  void choose(Experiment chosen, std::optional<Work> pair = {}) {
    if (chosen.factors.empty()) {
      chosen.factors = chosen.generator
                           ? std::vector<experiment::Factor>{{"solver", {chosen.settings.solver}},
                                                             {"outliers", {"0.5", "0.8", "0.9"}}}
                           : std::vector<experiment::Factor>{{"solver", {chosen.settings.solver}},
                                                             {"threshold"}};
    }
    form_pair_ = std::move(pair);
    form_->show_experiment(chosen);
    follow_form();
    show_page(true);
  }

  void follow_form() {
    is_form_of_results_ = false;
    check({});
  }

  /// Lays out the grid, which can take long, and goes on if it is sound.
  void check(const std::function<void()>& then) {
    const auto refuse = [this](const QString& why) {
      form_->show_plan({}, why);
      planned_.reset();
      show_state();
    };
    try {
      const auto task = [=, this,
                         typed = form_->experiment()](const RunControl&) -> JobRunner::Finish {
        try {
          return [=, this, planned = std::make_shared<const Results>(Results{typed})] {
            show_plan(planned);
            if (then) {
              then();
            }
          };
        } catch (const UsageError& error) {
          return [refuse, why = widgets::qt_text(error.what())] { refuse(why); };
        }
      };
      checker_.start({.title = tr("Planning the trials"), .task = task});
    } catch (const UsageError& error) {
      checker_.discard();
      refuse(widgets::qt_text(error.what()));
    }
  }

  void show_plan(const std::shared_ptr<const Results>& planned) {
    planned_ = planned;
    const std::size_t problems = planned->experiment.problem_count();
    form_->show_plan(
        tr("%1 on %2: %3.")
            .arg(widgets::count_of(planned->grid.listed, "combination"),
                 widgets::count_of(problems, "problem"),
                 widgets::count_of(planned->grid.listed * problems, "trial")),
        widgets::qt_text(warning_about_length(planned->experiment, planned->grid).value_or("")));
    show_state();
  }

  bool can_resume() const {
    return is_form_of_results_ && ranked() && !ranked()->results.is_complete();
  }

  void show_state() {
    QPushButton& button = form_->run_button();
    button.setText(experimenter.busy() ? tr("Stop") : (can_resume() ? tr("Resume") : tr("Run")));
    button.setEnabled(experimenter.busy() || planned_ || checker_.busy());
    // A paper's figure holds its baselines back on purpose.
    adopt_->setEnabled(ranked() && ranked()->ranking.best &&
                       figure_of(ranked()->results.experiment) == nullptr);
  }

  void press_run() {
    if (experimenter.busy()) {
      experimenter.stop();
      return;
    }
    widgets::finish_typing();
    check([this] {
      if (const auto warning = warning_about_length(planned_->experiment, planned_->grid);
          warning && !can_resume()) {
        widgets::ask(&frame, widgets::qt_text(*warning),
                     tr("You can stop at any time, and resume later."),
                     {{tr("&Run Anyway"), [this] { start(); }}});
      } else {
        start();
      }
    });
  }

  void start() {
    if (!planned_) {
      return;
    }
    const std::shared_ptr<const Results> from =
        can_resume() ? std::shared_ptr<const Results>(ranked(), &ranked()->results) : planned_;
    is_form_of_results_ = true;
    running_pair_ = form_pair_;
    partial_ = std::make_shared<PartialResult<SharedResults>>();
    experimenter.start({.title = tr("Running the trials"),
                        .task = [this, from, partial = partial_](const RunControl& control) {
                          return [this, partial, last = run_and_publish(*from, control, *partial)] {
                            partial->take();
                            publish(last);
                          };
                        }});
  }

  void publish(const SharedResults& newest) {
    published_ = newest;
    document.set_experiment({newest, running_pair_});
  }

  void follow_experiment() {
    view_->show_results(ranked());
    // Another one has come from a project, or there is none any more.
    if (std::exchange(published_, ranked()) != ranked() || !ranked()) {
      experimenter.discard();
      checker_.discard();
      planned_.reset();
      form_pair_ = document.experiment().pair;
      form_->show_experiment(ranked() ? ranked()->results.experiment : Experiment());
      is_form_of_results_ = ranked() != nullptr;
      if (ranked()) {
        show_plan({ranked(), &ranked()->results});
        show_page(document.empty() || document.shows_trial());
      }
    }
    show_state();
  }

  void adopt() {
    Settings best = adopted_settings(ranked()->results, *ranked()->ranking.best);
    QString said;
    if (document.shows_survey()) {
      surveying::Plan plan = document.survey()->plan;
      plan.settings.voxel = best.voxel;
      document.edit_plan(tr("adopt the best voxel"), plan);
      said = tr("The survey has adopted the best voxel, %1. It uses none of the other settings.")
                 .arg(widgets::qt_text(setting_text(best, "voxel")));
    } else {
      if (ranked()->results.experiment.generator && !best.threshold) {
        best.threshold = work().settings.threshold;
      }
      document.edit_settings(tr("adopt the best settings"), best);
      const std::string adopted = flags::shell_command(flags::setting_arguments(best, true));
      said = tr("Adopted %1. File > Save Settings keeps them for the command line and Python.")
                 .arg(adopted.empty() ? tr("the default settings") : widgets::qt_text(adopted));
    }
    frame.messages().post(widgets::MessageBar::Kind::note, said);
  }

  void write(const QString& filter, const QString& name, const std::function<std::string()>& text) {
    choose_output(frame, work(), {tr("Export from the experiment"), {filter}, name},
                  [this, text](const QString& path) { write_text(path, text); });
  }

  QPushButton* adopt_ = new QPushButton(tr("Adopt the best"));
  QAction* page_;
  widgets::ExperimentForm* form_;
  widgets::ExperimentView* view_;
  TrialOpener trials_;
  JobRunner& checker_ = add_runner();
  std::shared_ptr<const Results> planned_;  ///< What the form asks for, unless that is unsound.
  bool is_form_of_results_ = false;
  std::optional<Work> form_pair_;  ///< As in ExperimentWork, and so is the next.
  std::optional<Work> running_pair_;
  std::shared_ptr<PartialResult<SharedResults>> partial_;
  SharedResults published_;
};

}  // namespace

std::unique_ptr<QObject> make_experiments(const Workbench& workbench) {
  return std::make_unique<Experiments>(workbench);
}

}  // namespace certalign::gui

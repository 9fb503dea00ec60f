#include "app/gui/tune/trial_opener.hpp"

#include <QApplication>
#include <QClipboard>

#include "engine/experiment/output/tables.hpp"
#include "widgets/text.hpp"

namespace certalign::gui {

TrialOpener::TrialOpener(const Workbench& workbench, const widgets::ExperimentView& view,
                         QAction& page)
    : Feature(workbench), view_(view), page_(page) {
  // The banner states a result, which any other work or settings would outdate.
  connect(&document, &Document::work_changed, prompt_, &widgets::MessageBar::dismiss);
}

void TrialOpener::open(const experiment::Trial& trial) {
  const ExperimentWork from = document.experiment();
  if (is_open(from, trial)) {
    run_on_open_work(from, trial);
    return;
  }
  reader.start(
      {.title = tr("Opening the trial"), .task = [this, from, trial](const RunControl& control) {
         return [=, this, read = work_of_trial(from, trial, control)] { take(from, trial, read); };
       }});
}

bool TrialOpener::is_open(const ExperimentWork& from, const experiment::Trial& trial) const {
  const experiment::Experiment& design = from.ranked->results.experiment;
  if (from.pair) {
    return work().has_inputs_of(*from.pair) && work().source == from.pair->source &&
           work().target == from.pair->target;
  }
  return !design.generator && is_on_files_of(work(), design.problems.at(trial.problem));
}

std::optional<LinkEnds> TrialOpener::link_of(const experiment::Results& results,
                                             const experiment::Trial& trial) const {
  if (!document.survey() || results.experiment.generator) {
    return std::nullopt;
  }
  const std::vector<surveying::Scan>& scans = document.survey()->scans();
  const auto place_of = [&scans](const experiment::Input<Cloud>& input) {
    const auto is_it = [&input](const surveying::Scan& scan) {
      return scan.input.path == input.path && scan.input.options == input.options;
    };
    return static_cast<std::size_t>(std::ranges::find_if(scans, is_it) - scans.begin());
  };
  const experiment::Problem& problem = results.experiment.problems.at(trial.problem);
  const LinkEnds ends{place_of(problem.source), place_of(problem.target)};
  return std::ranges::max(ends) < scans.size() && ends.front() != ends.back() ? std::optional(ends)
                                                                              : std::nullopt;
}

void TrialOpener::take(const ExperimentWork& from, const experiment::Trial& trial,
                       const Work& read) {
  if (const std::optional<LinkEnds> ends = link_of(from.ranked->results, trial)) {
    Work linked = read;
    linked.inspection.unit = document.survey()->unit;
    document.show_link(std::nullopt);
    document.show_link(ends, linked);
    // The link may have work of its own, to which Undo then leads back.
    if (!work().runs_like(linked)) {
      document.edit(tr("open a trial"), linked);
    }
    run(from, trial);
  } else if (document.empty() || document.shows_trial()) {
    document.open_trial(read);
    run(from, trial);
  } else {
    opener.when_replaceable([=, this] {
      document.reset(read);
      document.mark_as_trial();
      run(from, trial);
    });
  }
}

void TrialOpener::run_on_open_work(const ExperimentWork& from, const experiment::Trial& trial) {
  const Work changed = with_settings_of(work(), from.ranked->results, trial);
  if (!changed.runs_like(work())) {
    document.edit(tr("open a trial"), changed);
  }
  run(from, trial);
}

void TrialOpener::run(const ExperimentWork& from, const experiment::Trial& trial) {
  const experiment::Results& results = from.ranked->results;
  runs.run_and_show();
  std::vector<widgets::Offer> offers;
  if (view_.trial_after(trial)) {
    offers.push_back({tr("Next"), [this, trial] {
                        if (const std::optional next = view_.trial_after(trial)) {
                          open(*next);
                        }
                      }});
  }
  if (const QString command = widgets::qt_text(command_of(results, trial)); !command.isEmpty()) {
    offers.push_back({tr("Copy command"), [this, command] {
                        QApplication::clipboard()->setText(command);
                        confirm(tr("Copied: %1").arg(command));
                      }});
  }
  offers.push_back({tr("Back"), [this] { page_.trigger(); }});
  const std::string varied = combination_text(results, trial.combination);
  prompt_->post(widgets::MessageBar::Kind::note,
                widgets::qt_text(results.experiment.problem_name(trial.problem) +
                                 (varied.empty() ? "" : ", " + varied) + ": ") +
                    widgets::outcome_text(trial),
                offers);
}

}  // namespace certalign::gui

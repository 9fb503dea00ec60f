#pragma once

#include <QObject>
#include <QUndoStack>
#include <functional>
#include <vector>

#include "app/gui/document/experiment_work.hpp"
#include "app/gui/document/run.hpp"
#include "app/gui/document/survey_work.hpp"
#include "app/reporting/client_details.hpp"

namespace certalign::gui {

/// The work as it stands, the way back through its edits, and the runs made on it.
class Document : public QObject {
  Q_OBJECT

 public:
  const Work& work() const { return work_; }
  QUndoStack& undo_stack() { return undo_stack_; }
  bool empty() const { return work_.empty() && !survey_; }

  /// Starts afresh, with nothing to undo and nothing unsaved.
  void reset(Work work, std::vector<SharedRun> runs = {}, SharedRun result = nullptr,
             std::optional<SurveyWork> survey = std::nullopt);

  /// One step that can be undone. Steps with the same non-zero `gesture` merge, as in a drag.
  void edit(const QString& description, Work changed, int gesture = 0);
  int new_gesture() { return ++gestures_; }
  void edit_settings(const QString& description, const Settings& settings, int gesture = 0);
  void edit_pairs(const QString& description, const std::function<void(PairEdits&)>& change);

  void edit_inspection(const QString& description, const std::function<void(Inspection&)>& change,
                       int gesture = 0);

  const std::vector<SharedRun>& runs() const { return runs_; }
  /// The run on show, or null.
  const SharedRun& result() const { return result_; }
  /// The work has changed since the run on show.
  bool outdated() const { return result_ && !result_->work.runs_like(work_); }
  /// There is a run on show, and it is about these clouds or pairs, this way round.
  bool result_fits() const { return result_ && result_->work.has_inputs_of(work_); }
  /// The result's, with its errors against the true pose and the audit. There must be a result.
  Report report() const;
  /// What the clouds say of the audited pose, for `report`.
  void set_opinion(std::optional<Opinion> opinion);

  SharedRun add_run(Work work, Report report);
  void set_result(SharedRun run);
  /// Shows the run, and brings back its work as a step that can be undone.
  void restore(const SharedRun& run);

  /// For the head of a report. A project does not keep them.
  reporting::ClientDetails& client_details() { return client_details_; }

  const std::optional<SurveyWork>& survey() const { return survey_; }
  /// The work is then empty.
  bool shows_survey() const { return survey_ && !survey_->link; }
  /// One step that can be undone, which may change the plan, the hidden scans and the unit.
  void edit_survey(const QString& description, const std::function<void(SurveyWork&)>& change);
  void edit_plan(const QString& description, const surveying::Plan& plan);
  /// One step that can be undone, for a survey with other scans. If two clouds are open, they must
  /// be its first two, and their work becomes that link's.
  void edit_scans(const QString& description, SurveyWork changed);
  void set_survey_result(const surveying::Plan& plan,
                         std::shared_ptr<const surveying::Survey> result);

  /// Whether work on this link was kept, so that `show_link` needs no `fresh` work.
  bool has_work_on(const LinkEnds& link) const;
  /// Two of the survey's scans become the work, or with no `link` the survey is on show again.
  void show_link(std::optional<LinkEnds> link, Work fresh = {});

  /// It outlasts `reset`, since it is not about the clouds that are open.
  const ExperimentWork& experiment() const { return experiment_; }
  void set_experiment(ExperimentWork experiment);
  /// Takes the place of the trial before it, or of no work, and stays within the project.
  void open_trial(Work work);
  /// The work was opened from the experiment, and can be again.
  bool shows_trial() const { return shows_trial_ && !survey_ && !work_.edited_by_hand(); }
  void mark_as_trial() { shows_trial_ = true; }

  /// The project file, or empty.
  const QString& path() const { return path_; }
  bool has_unsaved_work() const { return has_unsaved_registration() || has_unsaved_experiment(); }
  bool has_unsaved_registration() const;
  bool has_unsaved_experiment() const;
  /// At most one press of Register would bring the unsaved work back.
  bool is_easily_repeated() const;
  /// Counts changes, so that a save in the background knows what it covered.
  int revision() const { return revision_; }
  void set_saved(const QString& path, int revision);
  /// For work that differs from any file without having been edited, as after a crash.
  void set_unsaved();

 signals:
  /// Before the survey's view gives way to a link's.
  void leaving_survey();
  /// Other clouds are on show. It comes before the next four, which are then emitted too.
  void was_reset();
  void work_changed();
  void runs_changed();
  void result_changed();
  void survey_changed();
  void opinion_changed();
  void experiment_changed();
  void saved_state_changed();

 private:
  class Edit;
  class SurveyEdit;
  class ScansEdit;

  std::optional<LinkEnds> open_link() const { return survey_ ? survey_->link : std::nullopt; }
  void replace_work(PairWork work);
  void set_work(Work work);
  void count_change();

  Work work_;
  std::optional<SurveyWork> survey_;
  reporting::ClientDetails client_details_;
  QUndoStack undo_stack_;
  bool keeps_link_work_ = false;  ///< The open link has edits, which Undo may come back to.
  std::vector<SharedRun> runs_;
  SharedRun result_;
  std::optional<Opinion> opinion_;
  ExperimentWork experiment_;
  std::optional<int> unsaved_experiment_;  ///< The revision at which it changed.
  bool shows_trial_ = false;
  QString path_;
  int gestures_ = 0;
  int revision_ = 0;
  int first_revision_ = 0;  ///< At the last reset.
  int saved_revision_ = 0;
  bool forced_unsaved_ = false;
};

}  // namespace certalign::gui

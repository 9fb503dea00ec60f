#include "app/gui/document/document.hpp"

#include <algorithm>
#include <utility>

#include "engine/assess/audit.hpp"

namespace certalign::gui {
namespace {

LinkEnds lower_first(const LinkEnds& link) {
  return {std::ranges::min(link), std::ranges::max(link)};
}

}  // namespace

/// Undoing or redoing it first opens the link on which it was made.
class Document::Edit : public QUndoCommand {
 public:
  Edit(Document& document, const QString& description, Work after, int gesture)
      : QUndoCommand(description),
        document_(document),
        link_(document.open_link()),
        before_(document.work_),
        after_(std::move(after)),
        gesture_(gesture) {}

  void undo() override { apply(before_); }
  void redo() override { apply(after_); }
  int id() const override { return gesture_ == 0 ? -1 : gesture_; }

  bool mergeWith(const QUndoCommand* later) override {
    after_ = static_cast<const Edit*>(later)->after_;
    return true;
  }

 private:
  void apply(const Work& work) {
    document_.show_link(link_);
    document_.keeps_link_work_ = true;
    document_.set_work(work);
  }

  Document& document_;
  std::optional<LinkEnds> link_;
  Work before_;
  Work after_;
  int gesture_;
};

class Document::SurveyEdit : public QUndoCommand {
 public:
  SurveyEdit(Document& document, const QString& description, const SurveyWork& changed)
      : QUndoCommand(description),
        document_(document),
        plan_(changed.plan),
        hidden_(changed.hidden),
        unit_(changed.unit) {}

  void undo() override { redo(); }
  void redo() override {
    document_.show_link(std::nullopt);
    SurveyWork& survey = *document_.survey_;
    std::swap(survey.plan, plan_);
    std::swap(survey.hidden, hidden_);
    std::swap(survey.unit, unit_);
    document_.count_change();
    emit document_.survey_changed();
  }

 private:
  Document& document_;
  surveying::Plan plan_;
  std::vector<bool> hidden_;
  std::string unit_;
};

/// Other scans have other numbers and another result, so it exchanges everything.
class Document::ScansEdit : public QUndoCommand {
 public:
  ScansEdit(Document& document, const QString& description, SurveyWork changed)
      : QUndoCommand(description),
        document_(document),
        work_{.work = {.inspection = changed.inspection}},
        survey_(std::move(changed)) {}

  void undo() override { redo(); }
  void redo() override {
    document_.show_link(std::nullopt);
    std::swap(document_.survey_, survey_);
    ++document_.revision_;
    document_.replace_work(
        std::exchange(work_, {document_.work_, document_.runs_, document_.result_}));
  }

 private:
  Document& document_;
  PairWork work_;
  std::optional<SurveyWork> survey_;
};

void Document::reset(Work work, std::vector<SharedRun> runs, SharedRun result,
                     std::optional<SurveyWork> survey) {
  undo_stack_.clear();
  survey_ = std::move(survey);
  keeps_link_work_ = true;
  shows_trial_ = false;
  client_details_.job.clear();
  path_.clear();
  first_revision_ = saved_revision_ = ++revision_;
  forced_unsaved_ = false;
  replace_work({std::move(work), std::move(runs), std::move(result)});
}

void Document::edit_survey(const QString& description,
                           const std::function<void(SurveyWork&)>& change) {
  SurveyWork changed = *survey_;
  change(changed);
  if (changed.plan != survey_->plan || changed.hidden != survey_->hidden ||
      changed.unit != survey_->unit) {
    undo_stack_.push(new SurveyEdit(*this, description, changed));
  }
}

void Document::edit_plan(const QString& description, const surveying::Plan& plan) {
  edit_survey(description, [&plan](SurveyWork& survey) { survey.plan = plan; });
}

void Document::edit_scans(const QString& description, SurveyWork changed) {
  changed.inspection = survey_ ? work_.inspection : Inspection();
  changed.inspection.ruler.clear();
  if (!survey_ && !work_.source.origin.path.isEmpty() && !work_.target.origin.path.isEmpty()) {
    changed.link_work[{0, 1}] = {work_, runs_, result_};
  }
  undo_stack_.push(new ScansEdit(*this, description, std::move(changed)));
}

void Document::set_survey_result(const surveying::Plan& plan,
                                 std::shared_ptr<const surveying::Survey> result) {
  survey_->result = std::move(result);
  survey_->result_plan = plan;
  count_change();
  emit survey_changed();
}

bool Document::has_work_on(const LinkEnds& link) const {
  return survey_ && survey_->link_work.contains(lower_first(link));
}

void Document::show_link(std::optional<LinkEnds> link, Work fresh) {
  const std::optional<LinkEnds> left = open_link();
  if (link == left) {
    return;
  }
  if (!left) {
    emit leaving_survey();
    survey_->inspection = work_.inspection;
  } else if (keeps_link_work_ || runs_.size() > 1) {
    // A link that was only looked at is not worth the memory of its whole clouds.
    survey_->link_work[lower_first(*left)] = {work_, runs_, result_};
  }
  survey_->link = link;
  keeps_link_work_ = link && has_work_on(*link);
  if (keeps_link_work_) {
    replace_work(std::move(survey_->link_work.extract(lower_first(*link)).mapped()));
  } else {
    replace_work({.work = link ? std::move(fresh) : Work{.inspection = survey_->inspection}});
  }
}

void Document::replace_work(PairWork work) {
  work_ = std::move(work.work);
  runs_ = std::move(work.runs);
  result_ = std::move(work.result);
  emit was_reset();
  emit survey_changed();
  emit work_changed();
  emit runs_changed();
  emit result_changed();
  emit saved_state_changed();
}

void Document::edit(const QString& description, Work changed, int gesture) {
  // A pose that has had its run would otherwise outlast every change that was meant to give
  // another.
  const bool has_had_its_run = std::ranges::any_of(
      runs_, [this](const SharedRun& run) { return run->work.start == work_.start; });
  if (has_had_its_run && changed.start == work_.start && changed.stable == work_.stable &&
      !changed.runs_like(work_)) {
    changed.start.reset();
  }
  if (!changed.start) {
    changed.stable.reset();
  }
  undo_stack_.push(new Edit(*this, description, std::move(changed), gesture));
}

void Document::edit_settings(const QString& description, const Settings& settings, int gesture) {
  if (settings == work_.settings) {
    return;
  }
  Work changed = work_;
  changed.settings = settings;
  if (!settings.matches_like(work_.settings)) {
    changed.edits.pinned = nullptr;
  }
  edit(description, std::move(changed), gesture);
}

void Document::edit_pairs(const QString& description,
                          const std::function<void(PairEdits&)>& change) {
  Work changed = work_;
  PairEdits& edits = changed.edits;
  if (edits.empty() && !changed.pairs && result_fits()) {
    const Work& solved = result_->work;
    const bool same_matching = solved.edits.empty() && solved.source == changed.source &&
                               solved.target == changed.target &&
                               solved.settings.matches_like(changed.settings);
    edits.pinned = same_matching ? result_->report.pairs : nullptr;
  }
  change(edits);
  if (!edits.by_hand()) {
    edits = {};
  }
  edit(description, std::move(changed));
}

void Document::edit_inspection(const QString& description,
                               const std::function<void(Inspection&)>& change, int gesture) {
  Work changed = work_;
  change(changed.inspection);
  if (changed.inspection != work_.inspection) {
    edit(description, std::move(changed), gesture);
  }
}

void Document::set_opinion(std::optional<Opinion> opinion) {
  opinion_ = std::move(opinion);
  emit opinion_changed();
}

Report Document::report() const {
  Report report = result_->report;
  const Work& known = result_fits() ? work_ : result_->work;
  if (const Work& solved = result_->work; solved.has_clouds()) {
    report.source = {solved.source.origin.path.toStdString(), solved.source.cloud->size()};
    report.target = {solved.target.origin.path.toStdString(), solved.target.cloud->size()};
  }
  if (known.inspection.accepted == report.final_pose) {
    report.assessment.advice = "This pose was accepted by " + known.inspection.accepted_by +
                               ". That is a person's decision, and changes no probability.";
  }
  if (known.truth) {
    report.errors =
        assess::truth_errors(report, *known.truth, known.true_inliers_among(*report.pairs));
  }
  if (known.audited) {
    report.audited = assess::audit_pose(report, *known.audited);
    report.audited->opinion = opinion_;
  }
  return report;
}

SharedRun Document::add_run(Work work, Report report) {
  const int number = runs_.empty() ? 1 : runs_.back()->number + 1;
  runs_.push_back(std::make_shared<Run>(
      Run{.number = number, .work = std::move(work), .report = std::move(report)}));
  count_change();
  emit runs_changed();
  return runs_.back();
}

void Document::set_result(SharedRun run) {
  result_ = std::move(run);
  emit result_changed();
}

void Document::restore(const SharedRun& run) {
  // The result first, so that Auto-run finds nothing to solve.
  result_ = run;
  if (outdated()) {
    Work restored = run->work;
    if (restored.has_inputs_of(work_)) {
      restored.audited = work_.audited;
      restored.inspection = work_.inspection;
      restored.truth = work_.truth;
      restored.true_inliers = work_.true_inliers;
    }
    undo_stack_.push(
        new Edit(*this, tr("restore run %1").arg(run->number), std::move(restored), 0));
  }
  emit result_changed();
}

void Document::set_experiment(ExperimentWork experiment) {
  experiment_ = std::move(experiment);
  unsaved_experiment_ = revision_ + 1;
  count_change();
  emit experiment_changed();
}

void Document::open_trial(Work work) {
  undo_stack_.clear();
  shows_trial_ = true;
  replace_work({std::move(work)});
}

bool Document::has_unsaved_experiment() const {
  // Generated problems are like demos.
  return unsaved_experiment_ && experiment_.ranked && !experiment_.ranked->results.trials.empty() &&
         !experiment_.ranked->results.experiment.generator;
}

bool Document::has_unsaved_registration() const {
  if (forced_unsaved_) {
    return true;
  }
  // Playing with a demo's settings is not work that anyone would miss.
  const bool worth_keeping =
      !path_.isEmpty() || survey_ || work_.comes_from_files() || work_.edited_by_hand();
  return worth_keeping && revision_ != saved_revision_;
}

bool Document::is_easily_repeated() const {
  const bool has_surveyed = survey_ && (survey_->result || !survey_->plan.user_constraints.empty());
  return !forced_unsaved_ && path_.isEmpty() && undo_stack_.count() == 0 && runs_.size() <= 1 &&
         !has_surveyed;
}

void Document::set_saved(const QString& path, int revision) {
  if (unsaved_experiment_ <= revision) {
    unsaved_experiment_.reset();
  }
  if (revision < first_revision_) {
    return;
  }
  path_ = path;
  saved_revision_ = revision;
  forced_unsaved_ = false;
  emit saved_state_changed();
}

void Document::set_unsaved() {
  forced_unsaved_ = true;
  emit saved_state_changed();
}

void Document::set_work(Work work) {
  work_ = std::move(work);
  // Going back to work that has been solved, as Undo does, brings back its result.
  const auto solved = std::find_if(runs_.rbegin(), runs_.rend(), [this](const SharedRun& run) {
    return run->work.runs_like(work_);
  });
  const bool recalls = outdated() && solved != runs_.rend();
  if (recalls) {
    result_ = *solved;
  }
  count_change();
  emit work_changed();
  if (recalls) {
    emit result_changed();
  }
}

void Document::count_change() {
  ++revision_;
  emit saved_state_changed();
}

}  // namespace certalign::gui

#include "app/gui/align/run_controller.hpp"

#include <algorithm>

#include "app/gui/jobs/registrar.hpp"
#include "engine/run/recording/recording.hpp"

namespace certalign::gui {
namespace {

/// Each may take tens of megabytes.
constexpr std::size_t recordings_kept = 6;

}  // namespace

RunController::RunController(Document& document, JobRunner& engine)
    : document_(document), engine_(engine), registrar_(std::make_shared<Registrar>()) {
  connect(&document, &Document::was_reset, this, [this] {
    engine_.discard();
    registrar_ = std::make_shared<Registrar>();
    recordings_.clear();
    started_on_ = {};
  });
  connect(&document, &Document::work_changed, this, &RunController::follow_work);
  connect(&document, &Document::result_changed, this, &RunController::recording_changed);
  connect(&engine, &JobRunner::ended, this, &RunController::end);
  connect(&engine, &JobRunner::ticked, this, [this] {
    if (running()) {
      emit progressed();
    }
  });
}

void RunController::run() {
  if (document_.work().can_run()) {
    start(document_.work(), registrar_, nullptr);
  }
}

void RunController::record_again() {
  if (const SharedRun run = document_.result()) {
    start(run->work, std::make_shared<Registrar>(), run);
  }
}

void RunController::start(const Work& work, const std::shared_ptr<Registrar>& registrar,
                          const SharedRun& again) {
  // The run that this one replaces ends unannounced, so nothing old is shown in between.
  job_ = 0;
  after_run_ = {};
  started_on_ = work;
  growing_ = std::make_shared<Recording>();
  job_ = engine_.start(
      {.title = again ? tr("Running it again") : tr("Registering"),
       .task =
           [this, work, registrar, again](const RunControl& control) {
             return
                 [=, this, report = registrar->run(work, control)] { finish(work, report, again); };
           },
       .observer = [recording = growing_](const Event& event) { recording->record(event); }});
  emit recording_changed();
  emit started();
}

void RunController::run_and_show() {
  if (document_.shows_survey()) {
    emit survey_requested();
    return;
  }
  run();
  if (document_.work().has_clouds()) {
    after_run_ = [this] { emit ready_to_show(); };
  }
}

void RunController::with_result(const std::function<void()>& next) {
  if (document_.result() && !document_.outdated()) {
    next();
    return;
  }
  if (!running() || !started_on_.runs_like(document_.work())) {
    run();
  }
  after_run_ = running() ? next : nullptr;
}

void RunController::set_auto_run(bool auto_run) {
  if (auto_run != auto_run_) {
    auto_run_ = auto_run;
    emit auto_run_changed(auto_run);
    follow_work();
  }
}

const RunController::Recorded* RunController::recorded_result() const {
  const auto found = std::ranges::find(recordings_, document_.result(), &Recorded::run);
  return running() || found == recordings_.end() ? nullptr : &*found;
}

std::shared_ptr<const Recording> RunController::recording() const {
  const Recorded* recorded = recorded_result();
  return recorded != nullptr ? recorded->recording : growing_;
}

std::shared_ptr<const Report> RunController::recorded_report() const {
  const Recorded* recorded = recorded_result();
  return recorded != nullptr ? recorded->report : nullptr;
}

std::string RunController::recorded_solver() const {
  const Recorded* recorded = recorded_result();
  return (recorded != nullptr ? recorded->run->work : started_on_).settings.solver;
}

void RunController::follow_work() {
  const Work& work = document_.work();
  if (running() && started_on_.runs_like(work)) {
    return;
  }
  const bool answered = document_.result() && !document_.outdated();
  if (auto_run_ && !answered) {
    run();
  } else if (running() && (auto_run_ || !started_on_.has_inputs_of(work))) {
    engine_.discard();
  }
}

void RunController::finish(const Work& work, const Report& report, const SharedRun& again) {
  job_ = 0;
  const std::function<void()> next = std::exchange(after_run_, {});
  const SharedRun run = again ? again : document_.add_run(work, report);
  recordings_.push_back({.run = run,
                         .recording = std::exchange(growing_, nullptr),
                         .report = again ? std::make_shared<const Report>(report)
                                         : std::shared_ptr<const Report>(run, &run->report)});
  if (recordings_.size() > recordings_kept) {
    recordings_.pop_front();
  }
  if (again) {
    emit recording_changed();
  } else {
    document_.set_result(run);
  }
  emit ended();
  if (next && !document_.outdated()) {
    next();
  }
}

void RunController::end(int job) {
  if (job == job_) {
    job_ = 0;
    after_run_ = {};
    growing_ = nullptr;
    emit recording_changed();
    emit ended();
  }
}

}  // namespace certalign::gui

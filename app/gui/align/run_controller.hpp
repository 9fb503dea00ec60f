#pragma once

#include <QObject>
#include <deque>
#include <functional>
#include <memory>
#include <utility>

#include "app/gui/document/document.hpp"
#include "app/gui/jobs/job_runner.hpp"

namespace certalign::inline run {
class Recording;
}  // namespace certalign::inline run

namespace certalign::gui {

class Registrar;

/// Turns the document's work into runs: on request, or after every change in Auto-run.
class RunController : public QObject {
  Q_OBJECT

 public:
  RunController(Document& document, JobRunner& engine);

  /// Registers the work as it stands. The result becomes the document's.
  void run();
  /// The same, and a pose found for clouds is then shown aligned.
  void run_and_show();
  /// Calls `next` once there is a result that is not outdated, which may take a run first.
  void with_result(const std::function<void()>& next);
  /// The run ends with its best pose so far.
  void stop() { engine_.stop(); }
  bool running() const { return job_ != 0; }

  bool auto_run() const { return auto_run_; }
  void set_auto_run(bool auto_run);

  /// Of the run under way, or else of the result. Null for an old or reopened run.
  std::shared_ptr<const Recording> recording() const;

  /// How that recording ended. Null while the run goes on.
  std::shared_ptr<const Report> recorded_report() const;
  /// Runs the result's own work again, only to record it. The result stays as it is.
  void record_again();
  /// The id of the solver whose recording that is.
  std::string recorded_solver() const;

 signals:
  void started();
  /// At frame rate, while the recording grows.
  void progressed();
  /// The run has ended, in whatever way.
  void ended();
  void ready_to_show();
  /// In the place of a run, while a survey is on show.
  void survey_requested();
  /// `recording()` is now another one.
  void recording_changed();
  void auto_run_changed(bool auto_run);

 private:
  struct Recorded {
    SharedRun run;
    std::shared_ptr<const Recording> recording;
    std::shared_ptr<const Report> report;
  };

  /// The run is that which is made again, or else null.
  void start(const Work& work, const std::shared_ptr<Registrar>& registrar, const SharedRun& again);
  const Recorded* recorded_result() const;
  void follow_work();
  void finish(const Work& work, const Report& report, const SharedRun& again);
  void end(int job);

  Document& document_;
  JobRunner& engine_;
  std::shared_ptr<Registrar> registrar_;
  int job_ = 0;
  bool auto_run_ = false;
  Work started_on_;
  std::function<void()> after_run_;
  std::shared_ptr<Recording> growing_;
  std::deque<Recorded> recordings_;
};

}  // namespace certalign::gui

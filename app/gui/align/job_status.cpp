#include <QKeyEvent>
#include <QProgressBar>
#include <QStatusBar>

#include "app/gui/feature.hpp"
#include "app/gui/features.hpp"
#include "widgets/controls/plain_text.hpp"
#include "widgets/text.hpp"

namespace certalign::gui {
namespace {

/// Shows what the workers are doing, and what went wrong.
class JobStatus : public Feature {
 public:
  explicit JobStatus(const Workbench& workbench) : Feature(workbench) {
    activity_->setObjectName("activity");
    activity_->setWordWrap(false);
    progress_->setTextVisible(false);
    progress_->setFixedWidth(140);
    frame.statusBar()->setContentsMargins(6, 0, 10, 0);
    frame.statusBar()->addPermanentWidget(progress_);
    frame.statusBar()->addPermanentWidget(activity_);

    for (const JobRunner* runner : runners_) {
      connect(runner, &JobRunner::busy_changed, this, &JobStatus::show_activity);
      connect(runner, &JobRunner::ticked, this, &JobStatus::show_activity);
      connect(runner, &JobRunner::cancelled, this, [this] { confirm(tr("Stopped.")); });
      connect(runner, &JobRunner::failed, this, [this, runner](int, const QString& message) {
        frame.messages().error(message);
        run_error_ = runner == &engine ? message : QString();
      });
    }
    connect(&document, &Document::was_reset, &frame.messages(), &widgets::MessageBar::dismiss);
    connect(&runs, &RunController::started, this, [this] {
      if (frame.messages().text() == run_error_) {
        frame.messages().dismiss();
      }
    });
    frame.installEventFilter(this);
    show_activity();
  }

 protected:
  /// An Esc that had no job to stop closes the banners, and so ends picking and cropping.
  bool eventFilter(QObject* /*watched*/, QEvent* event) override {
    if (event->type() == QEvent::KeyPress &&
        static_cast<QKeyEvent*>(event)->key() == Qt::Key_Escape) {
      for (widgets::MessageBar* bar : frame.findChildren<widgets::MessageBar*>()) {
        if (bar->isVisible()) {
          bar->dismiss();
          emit bar->closed();
        }
      }
    }
    return false;
  }

 private:
  void show_activity() {
    const auto busy = std::ranges::find_if(runners_, &JobRunner::busy);
    if (busy == runners_.end()) {
      progress_->hide();
      activity_->clear();
      return;
    }
    const JobRunner& runner = **busy;
    const Snapshot snapshot = runner.snapshot();
    QString text =
        frame.fontMetrics().elidedText(runner.title(), Qt::ElideMiddle, frame.width() / 3);
    if (&runner != &reader && &runner != &writer && !snapshot.stage.empty()) {
      text += " · " + widgets::qt_text(snapshot.stage);
    }
    // Whole seconds and no animated bar: with software OpenGL each repaint slows the solver.
    activity_->setText(text + QString(" · %1 s ").arg(static_cast<int>(runner.seconds())));
    progress_->setVisible(snapshot.stage_done.has_value());
    progress_->setValue(qRound(100.0 * snapshot.stage_done.value_or(0.0)));
  }

  std::array<JobRunner*, 5> runners_ = shared_runners();
  QLabel* activity_ = widgets::muted_label();
  QProgressBar* progress_ = new QProgressBar;
  QString run_error_;
};

}  // namespace

std::unique_ptr<QObject> make_job_status(const Workbench& workbench) {
  return std::make_unique<JobStatus>(workbench);
}

}  // namespace certalign::gui

#include "app/gui/launch.hpp"

#include <QApplication>
#include <QTextStream>
#include <QTimer>

#include "app/exit_status.hpp"
#include "app/gui/files/destination.hpp"
#include "app/gui/files/file_opening.hpp"
#include "app/gui/main_window.hpp"
#include "app/gui/teach/teaching.hpp"
#include "engine/base/errors.hpp"
#include "engine/surveying/surveyor.hpp"
#include "widgets/controls/plain_text.hpp"
#include "widgets/scene/scene_view.hpp"
#include "widgets/text.hpp"

namespace certalign::gui {
namespace {

/// `status` is what a screenshot will exit with, unless the run finds no pose.
void apply_flags(const Launch& launch, MainWindow& window, int& status) {
  const Workbench& bench = window.workbench();
  try {
    const Settings settings = launch.applied_to(bench.document.work().settings);
    if (bench.document.shows_survey()) {
      surveying::Plan plan = bench.document.survey()->plan;
      plan.settings = launch.applied_to(plan.settings);
      surveying::check_plan(plan, bench.document.survey()->scans().size());
      bench.document.edit_plan("apply the command line", plan);
    } else if (bench.document.path().isEmpty()) {
      Work work = bench.document.work();
      work.settings = settings;
      const QString hint = bench.frame.messages().text();
      bench.document.reset(work);
      bench.frame.messages().post(widgets::MessageBar::Kind::warning, hint);
    } else {
      bench.document.edit_settings("apply the command line", settings);
    }
    const bool needs_a_pair =
        launch.watch || !launch.movie.isEmpty() || (launch.run && !bench.document.shows_survey());
    if (needs_a_pair && !bench.document.work().can_run()) {
      throw UsageError("Registering needs a second cloud.");
    }
    status = exit_success;
    if (launch.run) {
      bench.runs.run_and_show();
    }
    if (launch.watch || !launch.movie.isEmpty()) {
      window.teaching().watching.watch();
    }
  } catch (const UsageError& error) {
    status = exit_usage;
    bench.frame.messages().error(widgets::qt_text(error.what()));
  } catch (const FileError& error) {
    status = exit_bad_file;
    bench.frame.messages().error(widgets::qt_text(error.what()));
  }
}

/// Why the work did not open or run. It may change the status.
QString complaint_about(const Launch& launch, MainWindow& window, int& status) {
  const Workbench& bench = window.workbench();
  if (status == exit_success && (launch.run || !launch.movie.isEmpty()) &&
      !bench.document.result() && !bench.document.shows_survey()) {
    status = exit_no_pose;
  }
  QString complaint = status == exit_success ? QString() : bench.frame.messages().text();
  if (!window.files().open_question().isEmpty()) {
    complaint = window.files().open_question();
  }
  if (status != exit_success && complaint.isEmpty()) {
    complaint = QString("A cloud of the project has moved or changed. Open it without --%1.")
                    .arg(launch.movie.isEmpty() ? "screenshot" : "movie");
  }
  return complaint;
}

void record_movie(const Launch& launch, MainWindow& window, int status) {
  const Workbench& bench = window.workbench();
  const auto end = [](int code, const QString& complaint) {
    if (code != exit_success) {
      QTextStream(stderr) << "certalign: " << complaint << "\n";
    }
    QApplication::exit(code);
  };
  if (const QString complaint = complaint_about(launch, window, status); status != exit_success) {
    end(status, complaint);
    return;
  }
  auto* movies = &window.teaching().movies;
  QObject::connect(movies, &Movies::ended, movies, [bench, end](bool is_written) {
    end(is_written ? exit_success : exit_bad_file, bench.frame.messages().text());
  });
  movies->record(launch.movie);
}

int save_screenshot(const Launch& launch, MainWindow& window, int status) {
  const Workbench& bench = window.workbench();
  QString complaint = complaint_about(launch, window, status);
  try {
    write_png(launch.screenshot, bench.frame.grab().toImage());
  } catch (const FileError& error) {
    status = exit_bad_file;
    complaint = widgets::qt_text(error.what());
  }
  if (const QString why = widgets::SceneView::why_unavailable(); !why.isEmpty()) {
    QTextStream(stderr) << "certalign: " << why << "\n";
  }
  if (status != exit_success) {
    QTextStream(stderr) << "certalign: " << complaint << "\n";
  }
  return status;
}

void when_idle(const Workbench& bench, const std::function<void()>& then) {
  auto* poll = new QTimer(&bench.frame);
  // Twice in a row, so that the layouts have caught up with the result.
  QObject::connect(poll, &QTimer::timeout, poll, [=, was_idle = false]() mutable {
    const bool idle =
        is_idle(bench) &&
        std::ranges::all_of(bench.frame.findChildren<widgets::SceneView*>(), [](const auto* view) {
          return !view->isVisible() || view->is_settled();
        });
    if (std::exchange(was_idle, idle) && idle) {
      poll->stop();
      then();
    }
  });
  poll->start(100);
}

}  // namespace

void carry_out(const Launch& launch, MainWindow& window) {
  const Workbench& bench = window.workbench();
  const auto status = std::make_shared<int>(exit_bad_file);
  const auto once_open = [launch, &window, status] { apply_flags(launch, window, *status); };
  if (!launch.lesson.isEmpty()) {
    window.teaching().lessons.open_at(launch.lesson, launch.step,
                                      [status] { *status = exit_success; });
  } else if (!launch.demo.empty()) {
    bench.opener.open_demo(launch.demo, once_open);
  } else if (!launch.files.empty()) {
    window.files().open(launch.files, once_open);
  } else {
    once_open();
  }
  if (!launch.screenshot.isEmpty()) {
    when_idle(bench,
              [=, &window] { QApplication::exit(save_screenshot(launch, window, *status)); });
  } else if (!launch.movie.isEmpty()) {
    when_idle(bench, [=, &window] { record_movie(launch, window, *status); });
  } else {
    window.begin_interactive_use();
  }
  window.show();
}

}  // namespace certalign::gui

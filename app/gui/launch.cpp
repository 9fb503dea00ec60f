#include "app/gui/launch.hpp"

#include <QApplication>
#include <QCommandLineParser>
#include <QFileInfo>
#include <QTextStream>
#include <QTimer>
#include <algorithm>

#include "app/exit_status.hpp"
#include "app/gui/files/destination.hpp"
#include "app/gui/files/file_opening.hpp"
#include "app/gui/files/project/project_file.hpp"
#include "app/gui/main_window.hpp"
#include "app/gui/teach/lessons/lesson_file.hpp"
#include "app/gui/teach/movie_encoder.hpp"
#include "app/gui/teach/teaching.hpp"
#include "engine/base/errors.hpp"
#include "engine/base/text.hpp"
#include "engine/flags/setting_flags.hpp"
#include "engine/io/version.hpp"
#include "engine/solvers/solver_table.hpp"
#include "engine/surveying/surveyor.hpp"
#include "engine/synthetic/demos.hpp"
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

namespace {

std::vector<std::string> demo_names() {
  std::vector<std::string> names(synthetic::demo_table().size());
  std::ranges::transform(synthetic::demo_table(), names.begin(), &synthetic::DemoEntry::name);
  return names;
}

void declare_options(QCommandLineParser& parser) {
  parser.setApplicationDescription(
      "Aligns two point clouds, proves the pose optimal, and shows the search.");
  parser.addPositionalArgument(
      "SOURCE TARGET",
      "The cloud to move, and the one that stays. More clouds, or a folder, are a survey.",
      "[SOURCE TARGET |");
  parser.addPositionalArgument("PROJECT", "A .certalign file, or a .lesson.", "PROJECT]");
  parser.addOptions(
      {{{"h", "help"}, "Prints this text."},
       {"version", "Prints the version."},
       {"pairs", "Solves the correspondences in this file instead of matching.", "FILE"},
       {"demo", "Opens a demo: " + widgets::qt_text(listed(demo_names(), "or")) + ".", "NAME"},
       {"run", "Registers at once."},
       {"watch", "Registers at once, with the search in the main view."},
       {"lesson", "Opens the built-in lesson of this number.", "N"},
       {"step", "Opens the lesson at this step.", "N"},
       {"movie", "Records the search, or the lesson's step, and exits.", "FILE.mp4|gif"},
       {"screenshot", "Waits for the run, saves the whole window and exits.", "FILE.png"}});
  for (const flags::SettingFlag& flag : flags::setting_flags()) {
    parser.addOption({widgets::qt_text(flag.name), widgets::qt_text(flag.help),
                      widgets::qt_text(flag.value_name)});
  }
}

std::vector<FileToOpen> files_named(const QCommandLineParser& parser) {
  const QStringList paths = parser.positionalArguments();
  const bool has_project = std::ranges::any_of(paths, is_project_path);
  if (has_project && (paths.size() > 1 || parser.isSet("pairs"))) {
    throw UsageError("Name clouds or a folder, or one project and nothing else.");
  }
  std::vector<FileToOpen> files;
  if (paths.size() == 2) {
    files = {{.path = paths[0], .role = InputRole::source},
             {.path = paths[1], .role = InputRole::target}};
  } else {
    for (const QString& path : paths) {
      files.push_back({.path = path});
    }
  }
  if (parser.isSet("pairs")) {
    files.push_back({.path = parser.value("pairs"), .role = InputRole::pairs});
  }
  return files;
}

void check_demo(const Launch& launch) {
  const std::vector<std::string> names = demo_names();
  if (std::ranges::find(names, launch.demo) == names.end()) {
    throw UsageError("There is no demo called '" + launch.demo + "'. Choose " +
                     listed(names, "or") + ".");
  }
  if (!launch.files.empty()) {
    throw UsageError("A demo brings its own data, so name no files with --demo.");
  }
}

/// From 0.
std::size_t place_given(const QCommandLineParser& parser, const QString& flag, qsizetype most) {
  const int number = parser.value(flag).toInt();
  if (number < 1 || number > most) {
    throw UsageError(
        QString("--%1 takes a number from 1 to %2.").arg(flag).arg(most).toStdString());
  }
  return number - 1;
}

void read_lesson_flags(const QCommandLineParser& parser, Launch& launch) {
  if (parser.isSet("lesson")) {
    const QStringList paths = built_in_lessons();
    launch.lesson = paths[static_cast<qsizetype>(place_given(parser, "lesson", paths.size()))];
    if (!launch.files.empty() || !launch.demo.empty()) {
      throw UsageError("A lesson brings its own data, so name no files and no demo with --lesson.");
    }
  } else if (launch.files.size() == 1 && launch.files[0].role == InputRole::any &&
             QFileInfo(launch.files[0].path).suffix().toLower() == lesson_extension) {
    launch.lesson = launch.files[0].path;
  }
  if (parser.isSet("step")) {
    launch.step = place_given(parser, "step", 999);
    if (launch.lesson.isEmpty()) {
      throw UsageError("--step needs --lesson, or a .lesson file.");
    }
  }
}

void check_movie_flag(const Launch& launch) {
  check_movie(launch.movie);
  if (!launch.screenshot.isEmpty()) {
    throw UsageError("Ask for a movie or for a screenshot, and not for both.");
  }
}

}  // namespace

Settings Launch::applied_to(Settings settings) const {
  for (const auto& [name, value] : setting_flags) {
    flags::apply_setting_flag(settings, name, value);
  }
  solvers::check_settings(settings);
  return settings;
}

Launch parse_launch(const QStringList& arguments) {
  QCommandLineParser parser;
  declare_options(parser);
  if (!parser.parse(arguments)) {
    throw UsageError(parser.errorText().toStdString() + " Try --help.");
  }
  if (parser.isSet("help")) {
    return {.reply = parser.helpText()};
  }
  if (parser.isSet("version")) {
    return {.reply = "certalign " + QCoreApplication::applicationVersion() + "\n" +
                     widgets::qt_text(io::build_text()) + "\n"};
  }

  Launch launch{.files = files_named(parser),
                .demo = parser.value("demo").toStdString(),
                .run = parser.isSet("run"),
                .watch = parser.isSet("watch"),
                .screenshot = parser.value("screenshot"),
                .movie = parser.value("movie")};
  read_lesson_flags(parser, launch);
  if (parser.isSet("movie")) {
    check_movie_flag(launch);
  }
  for (const flags::SettingFlag& flag : flags::setting_flags()) {
    const QString name = widgets::qt_text(flag.name);
    if (!parser.isSet(name)) {
      continue;
    }
    for (const QString& value : flag.value_name.empty() ? QStringList{""} : parser.values(name)) {
      launch.setting_flags.emplace_back(flag.name, value.toStdString());
    }
  }
  if (parser.isSet("demo")) {
    check_demo(launch);
  }
  // Flags that are wrong in themselves are refused before any window opens. Whether they suit the
  // solver of a demo or project is known only once that is open.
  if (launch.demo.empty() && !std::ranges::any_of(parser.positionalArguments(), is_project_path)) {
    launch.applied_to({});
  }
  for (const char* flag : {"run", "watch", "movie"}) {
    if (parser.isSet(flag) && launch.demo.empty() && launch.files.empty() &&
        launch.lesson.isEmpty()) {
      throw UsageError(std::string("--") + flag +
                       " needs two clouds, --pairs, --demo or a project.");
    }
  }
  return launch;
}

}  // namespace certalign::gui

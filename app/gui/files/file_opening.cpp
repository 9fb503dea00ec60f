#include "app/gui/files/file_opening.hpp"

#include <QDir>
#include <QDropEvent>
#include <QFileInfo>
#include <QMimeData>
#include <QSettings>
#include <QToolBar>
#include <future>

#include "app/gui/files/project/project_file.hpp"
#include "app/gui/jobs/survey_files.hpp"
#include "app/gui/paths.hpp"
#include "app/gui/teach/lessons/lesson_file.hpp"
#include "engine/assess/causes/cause.hpp"
#include "engine/io/clouds/cloud_file.hpp"
#include "engine/io/file_kind.hpp"
#include "widgets/controls/glyphs.hpp"
#include "widgets/controls/plain_text.hpp"
#include "widgets/dialogs/column_dialog.hpp"
#include "widgets/dialogs/dialogs.hpp"
#include "widgets/panels/welcome_page.hpp"
#include "widgets/text.hpp"

namespace certalign::gui {
namespace {

constexpr qsizetype recent_kept = 8;

QStringList filters_for(InputRole role) {
  QString clouds;
  for (const std::string_view extension : io::readable_cloud_extensions()) {
    clouds += "*." + widgets::qt_text(extension) + " ";
  }
  clouds.chop(1);
  QString likely = "Text files (*.txt *.csv *.tsv)";
  if (role == InputRole::any) {
    likely = QString("Clouds, correspondences, projects and lessons (%1 *.%2 *.%3)")
                 .arg(clouds, project_extension, lesson_extension);
  } else if (role == InputRole::source || role == InputRole::target) {
    likely = "Clouds (" + clouds + ")";
  }
  return {likely, "All files (*)"};
}

QStringList local_paths(const QMimeData& dragged) {
  QStringList paths;
  for (const QUrl& url : dragged.urls()) {
    if (url.isLocalFile()) {
      paths << url.toLocalFile();
    }
  }
  return paths;
}

}  // namespace

FileOpening::FileOpening(const Workbench& workbench)
    : Feature(workbench), welcome_(controls.welcome) {
  add_actions();
  frame.add_widget(Area::welcome_page, welcome_);
  frame.setAcceptDrops(true);
  frame.installEventFilter(this);
  connect(welcome_, &widgets::WelcomePage::recent_chosen, this, &FileOpening::open_paths);
  connect(welcome_, &widgets::WelcomePage::demo_chosen, this, [this](const std::string& name) {
    opener.open_demo(name, [this] { runs.run_and_show(); });
  });
  connect(&document, &Document::was_reset, this, [this] { frame.show_welcome(document.empty()); });
  show_recent();
}

void FileOpening::add_actions() {
  QMenu& menu = frame.menu(Menu::file);
  QAction* open_any = frame.add_action(menu, "open", tr("&Open…"), QKeySequence::Open, [this] {
    widgets::choose_files(&frame,
                          {tr("Open two clouds or more, a correspondence file or a project"),
                           filters_for(InputRole::any)},
                          [this](const QStringList& paths) { open_paths(paths); });
  });
  open_any->setIcon(widgets::glyph_icon(widgets::Glyph::open));
  describe(open_any, tr("Open"), tr("Open two clouds or more, a correspondence file or a project"));
  frame.toolbar().addAction(open_any);
  connect(welcome_, &widgets::WelcomePage::open_requested, open_any, &QAction::trigger);

  frame.add_action(
      menu, "open-folder", tr("Open &Folder…"), Qt::CTRL | Qt::SHIFT | Qt::Key_O, [this] {
        widgets::choose_folder(&frame, tr("Open a folder of scans"),
                               [this](const QString& folder) { open_paths({folder}); });
      });
  QAction* add =
      frame.add_action(menu, controls.survey_actions.add_scans, tr("A&dd Scans…"), {}, [this] {
        widgets::choose_files(&frame, {tr("Add scans"), filters_for(InputRole::source)},
                              [this](const QStringList& paths) { add_to_survey(paths); });
      });
  describe(add, tr("Add…"), tr("Add scans to those that are open"));
  enabled_while([this] { return can_add_scans(); }, add);
  add_chooser(controls.open_source, tr("Open So&urce…"), InputRole::source);
  add_chooser(controls.open_target, tr("Open &Target…"), InputRole::target);
  add_chooser(controls.open_pairs, tr("Open Corres&pondences…"), InputRole::pairs);
  recent_menu_ = menu.addMenu(tr("Open &Recent"));
  menu.addSeparator();
  const auto can_run = [this] { return work().can_run(); };
  enabled_while(can_run, add_chooser("open-truth", tr("&Load True Pose…"), InputRole::truth));
  enabled_while(can_run, add_chooser("open-audited", tr("Audit a &Matrix…"), InputRole::audited));
  menu.addSeparator();
}

QAction* FileOpening::add_chooser(const ActionOrName& which, const QString& text, InputRole role) {
  const widgets::FileChoice choice{QString(text).remove('&').remove(u'…'), filters_for(role)};
  return frame.add_action(frame.menu(Menu::file), which, text, {}, [this, choice, role] {
    widgets::choose_file(&frame, choice, [this, role](const QString& path) {
      open({{.path = path, .role = role}});
    });
  });
}

void FileOpening::open_paths(const QStringList& paths) {
  std::vector<FileToOpen> files;
  for (const QString& path : paths) {
    files.push_back({.path = path});
  }
  open(files);
}

void FileOpening::open(std::vector<FileToOpen> files, const Opener::Then& then) {
  QStringList names;
  for (FileToOpen& file : files) {
    file.path = QFileInfo(file.path).absoluteFilePath();
    names << QFileInfo(file.path).fileName();
    if (file.role == InputRole::any && is_project_path(file.path)) {
      emit project_chosen(file.path, then);
      return;
    }
    if (file.role == InputRole::any &&
        QFileInfo(file.path).suffix().toLower() == lesson_extension) {
      emit lesson_chosen(file.path, then);
      return;
    }
  }
  // A file of several scans may also be the second of two clouds.
  const bool completes = files.size() == 1 && !work().empty() && !work().can_run() &&
                         !QFileInfo(files.front().path).isDir();
  const bool may_join =
      files.size() == 1 && files.front().role == InputRole::any && document.shows_survey();
  const auto task = [=, this](const RunControl& control) -> JobRunner::Finish {
    if (const auto scans = completes ? std::nullopt : survey_inputs_among(files, control)) {
      return opening_of(files, *scans, then, control);
    }
    if (may_join && io::kind_of_file(native_path(files.front().path)) == io::FileKind::cloud) {
      return [this, files] { add_to_survey({files.front().path}); };
    }
    // The second file is read beside the first.
    std::future<std::optional<Scan>> second;
    if (files.size() > 1) {
      second = std::async(read_if_cloud, files[1], control.silent());
    }
    Inputs inputs;
    for (std::size_t which = 0; which < files.size(); ++which) {
      try {
        inputs.read(files[which], control, which == 1 ? second.get() : std::nullopt);
      } catch (const io::AmbiguousColumns& problem) {
        return [=, this] { ask_for_columns(files, which, problem, then); };
      }
    }
    return [this, inputs, then] { take(inputs, then); };
  };
  reader.enqueue({.title = tr("Reading %1").arg(names.join(", ")), .task = task});
}

JobRunner::Finish FileOpening::opening_of(const std::vector<FileToOpen>& files,
                                          const std::vector<surveying::Input>& scans,
                                          const Opener::Then& then, const RunControl& control) {
  if (scans.size() <= 2 && scans.front().options.scan == 0 && scans.back().options.scan == 0) {
    std::vector<FileToOpen> few;
    for (const surveying::Input& scan : scans) {
      few.push_back({.path = QFile::decodeName(scan.path.c_str())});
    }
    return [this, few, then] { open(few, then); };
  }
  QStringList paths;
  for (const FileToOpen& file : files) {
    paths << QDir::cleanPath(file.path);
  }
  const QFileInfo first(paths.front());
  const SurveyWork survey{.title = paths.size() == 1 ? first.fileName() : first.dir().dirName(),
                          .read = read_survey(scans, control),
                          .hidden = std::vector<bool>(scans.size())};
  return [=, this] {
    opener.when_replaceable([=, this] {
      document.reset({}, {}, nullptr, survey);
      remember(paths);
      frame.messages().post(widgets::MessageBar::Kind::warning, unreadable_text(*survey.read));
      if (then) {
        then();
      }
    });
  };
}

bool FileOpening::can_add_scans() const {
  return document.survey() ? document.shows_survey() : survey_inputs_of(work()).size() == 2;
}

void FileOpening::add_to_survey(const QStringList& paths) {
  if (!can_add_scans()) {
    return;
  }
  const auto scans_now = [this] { return document.survey() ? document.survey()->read : nullptr; };
  const auto task = [=, this, known = scans_now(), pair = work()](const RunControl& control) {
    const auto before = known ? known : read_survey(survey_inputs_of(pair), control);
    std::vector<std::string> native;
    for (const QString& path : paths) {
      native.push_back(native_path(path).string());
    }
    std::vector<surveying::Input> inputs = surveying::inputs_in(native, control);
    std::erase_if(inputs, [&](const surveying::Input& input) {
      return std::ranges::any_of(before->scans, [&](const surveying::Scan& scan) {
        return scan.input.path == input.path && scan.input.options == input.options;
      });
    });
    if (inputs.empty()) {
      throw UsageError("The survey already has every scan of that.");
    }
    return [=, this, read = read_survey(inputs, control, *before)] {
      if (scans_now() != known || !work().has_inputs_of(pair)) {
        add_to_survey(paths);  // Other scans came first.
        return;
      }
      SurveyWork changed = document.survey().value_or(SurveyWork{
          .title = QFileInfo(paths.front()).dir().dirName(), .unit = work().inspection.unit});
      const bool had_result = changed.result || document.result();
      changed.read = read;
      changed.hidden.resize(read->scans.size());
      changed.result.reset();
      document.edit_scans(tr("add scans"), changed);
      if (had_result) {
        runs.run_and_show();
      }
      frame.messages().post(widgets::MessageBar::Kind::warning, unreadable_text(*read));
    };
  };
  reader.enqueue({.title = tr("Reading more scans"), .task = task});
}

void FileOpening::ask_for_columns(const std::vector<FileToOpen>& files, std::size_t which,
                                  const io::AmbiguousColumns& problem, const Opener::Then& then) {
  question_ = widgets::qt_text(problem.what());
  widgets::choose_columns(&frame, question_, problem.question(),
                          [=, this](const std::vector<std::size_t>& columns) {
                            std::vector<FileToOpen> answered = files;
                            answered[which].options.columns = columns;
                            open(answered, then);
                          });
}

void FileOpening::take(const Inputs& inputs, const Opener::Then& then) {
  if (inputs.only_poses()) {
    take_poses(inputs);
    return;
  }
  opener.when_replaceable([this, inputs, then] {
    const Settings before = work().settings;
    const bool was_edited = document.undo_stack().index() > 0;
    document.reset(inputs.combined_with(work()));
    if (work().can_run()) {
      QStringList paths{work().source.origin.path, work().target.origin.path, work().pairs_path};
      paths.removeAll(QString());
      remember(paths);
    }
    if (const std::optional<std::string> hint =
            work().has_clouds() ? assess::units_hint(*work().source.cloud, *work().target.cloud)
                                : std::nullopt) {
      frame.messages().post(widgets::MessageBar::Kind::warning, widgets::qt_text(*hint));
    } else if (was_edited && work().settings != before) {
      frame.messages().post(widgets::MessageBar::Kind::note,
                            tr("The settings were reset for these files."));
    } else if (work().can_run()) {
      offer_automatic_lengths();
    }
    if (then) {
      then();
    }
  });
}

/// Lengths that suited the last files may be far off for these.
void FileOpening::offer_automatic_lengths() {
  QStringList kept;
  for (const auto& [name, length] : {std::pair(tr("voxel"), work().settings.voxel),
                                     {tr("threshold"), work().settings.threshold}}) {
    if (length) {
      kept << name + " " + widgets::number_text(*length, 6);
    }
  }
  if (kept.isEmpty()) {
    return;
  }
  const auto reset = [this] {
    Settings settings = work().settings;
    settings.voxel = settings.threshold = std::nullopt;
    document.edit_settings(tr("return to auto"), settings);
    frame.messages().dismiss();
  };
  frame.messages().post(widgets::MessageBar::Kind::note,
                        tr("Kept from before: %1.").arg(kept.join(", ")),
                        {{tr("Use auto"), reset}});
}

void FileOpening::take_poses(const Inputs& inputs) {
  if (!work().can_run()) {
    frame.messages().error(
        tr("That file holds a matrix. Open the clouds or correspondences first, and then "
           "drop it again to audit it."));
    return;
  }
  Work changed = work();
  if (inputs.truth) {
    changed.truth = pose_from_matrix(*inputs.truth, work().source_centre());
    changed.true_inliers.clear();
    document.edit(tr("load the true pose"), changed);
    confirm(tr("Results now show their errors against the true pose."));
  } else {
    changed.audited = pose_from_matrix(*inputs.audited, work().source_centre());
    document.edit(tr("audit a matrix"), changed);
    runs.with_result([] {});
  }
}

void FileOpening::remember(const QStringList& paths) {
  QVariantList recent = QSettings().value("recent").toList();
  recent.removeIf([&](const QVariant& entry) { return entry.toStringList() == paths; });
  recent.prepend(paths);
  QSettings().setValue("recent", recent.mid(0, recent_kept));
  show_recent();
}

void FileOpening::show_recent() {
  std::vector<QStringList> entries;
  recent_menu_->clear();
  for (const QVariant& entry : QSettings().value("recent").toList()) {
    const QStringList& paths = entries.emplace_back(entry.toStringList());
    recent_menu_->addAction(widgets::without_mnemonics(widgets::title_of_files(paths)), this,
                            [this, paths] { open_paths(paths); });
  }
  recent_menu_->setEnabled(!entries.empty());
  welcome_->show_recent(entries);
}

bool FileOpening::eventFilter(QObject* /*watched*/, QEvent* event) {
  const QEvent::Type type = event->type();
  if (type == QEvent::DragLeave) {
    welcome_->set_dragging(false);
  }
  if (type != QEvent::DragEnter && type != QEvent::Drop) {
    return false;
  }
  auto* drag = static_cast<QDropEvent*>(event);
  const QStringList paths = local_paths(*drag->mimeData());
  if (paths.isEmpty()) {
    return false;
  }
  // Never a move, which would have the file manager delete the files.
  drag->setDropAction(Qt::CopyAction);
  drag->accept();
  welcome_->set_dragging(type == QEvent::DragEnter);
  if (type == QEvent::Drop) {
    open_paths(paths);
  }
  return true;
}

}  // namespace certalign::gui

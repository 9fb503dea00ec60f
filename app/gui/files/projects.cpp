#include "app/gui/files/projects.hpp"

#include <QFileInfo>
#include <QTimer>
#include <utility>

#include "app/gui/files/destination.hpp"
#include "widgets/dialogs/dialogs.hpp"
#include "widgets/panels/parameter_form.hpp"
#include "widgets/scene/scene_view.hpp"
#include "widgets/text.hpp"

namespace certalign::gui {

Projects::Projects(const Workbench& workbench) : Feature(workbench) {
  QMenu& menu = frame.menu(Menu::file);
  const auto has_work = [this] { return has_contents(); };
  enabled_while(has_work, frame.add_action(menu, "save", tr("&Save Project"), QKeySequence::Save,
                                           [this] { save({}); }));
  enabled_while(has_work,
                frame.add_action(menu, "save-as", tr("Save Project &As…"),
                                 Qt::CTRL | Qt::SHIFT | Qt::Key_S, [this] { save_as({}); }));
  opener.set_guard([this](const Opener::Then& proceed) {
    if (document.has_unsaved_registration() && !document.is_easily_repeated()) {
      ask_to_save(proceed);
    } else {
      proceed();
    }
  });
  const auto show_title = [this] {
    // Qt reads "[*]" as the place for its mark of unsaved work, and "[*][*]" as the text itself.
    const QString name = title().replace("[*]", "[*][*]");
    frame.setWindowTitle(name.isEmpty() ? "Certalign[*]" : name + "[*] – Certalign");
    frame.setWindowModified(document.has_unsaved_work());
  };
  follow_document(show_title);
  connect(&document, &Document::saved_state_changed, this, show_title);

  connect(&document, &Document::saved_state_changed, this,
          [this] { open_path_ = document.path(); });
  connect(&document, &Document::was_reset, this, [this] {
    // After whatever the new work has to say.
    QTimer::singleShot(0, this, [this, closed = open_path_] { offer_to_reopen(closed); });
  });
  // After a failure the window stays, so that the message is seen.
  connect(&writer, &JobRunner::failed, this, [this] { closes_when_written_ = false; });
  connect(&writer, &JobRunner::busy_changed, this, [this] {
    if (!writer.busy() && std::exchange(closes_when_written_, false)) {
      frame.close();
    }
  });
}

void Projects::offer_to_reopen(const QString& closed) {
  if (closed.isEmpty() || !document.path().isEmpty() || document.empty()) {
    return;
  }
  widgets::MessageBar& bar = frame.messages();
  const QString said = bar.text();
  bar.post(
      said.isEmpty() ? widgets::MessageBar::Kind::note : bar.kind(),
      (said + "\n" + tr("This closed the project %1.").arg(QFileInfo(closed).fileName())).trimmed(),
      {{tr("&Reopen It"), [this, closed] { open(closed, {}); }}});
}

void Projects::add_closing_actions() {
  QMenu& menu = frame.menu(Menu::file);
  menu.addSeparator();
  enabled_while([this] { return has_contents(); },
                frame.add_action(menu, "close", tr("&Close"), Qt::CTRL | Qt::Key_W, [this] {
                  when_closable([this] {
                    document.set_experiment({});
                    document.reset({});
                  });
                }));
  frame.add_action(menu, "quit", tr("&Quit"), Qt::CTRL | Qt::Key_Q, [this] { frame.close(); });
}

void Projects::when_closable(const Opener::Then& proceed) {
  if (document.has_unsaved_experiment()) {
    ask_to_save(proceed);
  } else {
    opener.when_replaceable(proceed);
  }
}

QString Projects::title() const {
  if (!document.path().isEmpty()) {
    return QFileInfo(document.path()).fileName();
  }
  if (document.survey()) {
    return document.survey()->title;
  }
  if (work().empty() && document.experiment().ranked) {
    return widgets::qt_text(document.experiment().ranked->results.experiment.title);
  }
  if (!work().title.isEmpty()) {
    return work().title;
  }
  return work().source.name + (work().has_clouds() ? " → " : "") + work().target.name;
}

void Projects::open(const QString& path, const Opener::Then& then) {
  when_closable([=, this] { load({.path = path, .then = then}); });
}

void Projects::recover(const QString& path, const Opener::Then& then) {
  when_closable([=, this] { load({.path = path, .recovering = true, .then = then}); });
}

void Projects::load(const Request& request) {
  const auto task = [this, request](const RunControl& control) -> JobRunner::Finish {
    Project loaded = read_project(request.path);
    if (const std::optional<ScanQuestion> question = load_scans(loaded, request.answers, control)) {
      return [this, question, request] { ask_about(*question, request); };
    }
    return [this, loaded, request] { adopt(loaded, request); };
  };
  reader.start({.title = tr("Opening %1").arg(QFileInfo(request.path).fileName()), .task = task});
}

void Projects::adopt(const Project& project, const Request& request) {
  const PairWork open = pair_work_of(project.work, project.runs, project.shown_run);
  document.reset(open.work, open.runs, open.result, project.survey);
  if (project.shows_trial) {
    document.mark_as_trial();
  }
  document.set_experiment(project.experiment);
  display.set_blend(std::clamp(project.blend, 0.0, 1.0));
  widgets::SceneOptions options = scene.options();
  options.orthographic = project.orthographic;
  scene.set_options(options);
  if (project.camera) {
    scene.set_camera(*project.camera);
  }
  if (!request.recovering) {
    document.set_saved(request.path, document.revision());
    emit used({request.path});
  }
  if (request.recovering || !request.answers.empty()) {
    document.set_unsaved();
  }
  if (request.then) {
    request.then();
  }
}

void Projects::ask_about(const ScanQuestion& question, const Request& request) {
  const QString name = QFileInfo(question.tried_path).fileName();
  std::vector<widgets::Offer> offers{{tr("&Locate…"), [=, this] {
                                        widgets::choose_file(
                                            &frame, {tr("Locate %1").arg(name), {"All files (*)"}},
                                            [=, this](const QString& path) {
                                              Request again = request;
                                              again.answers.moved_to[question.saved_path] = path;
                                              load(again);
                                            });
                                      }}};
  if (question.missing) {
    widgets::ask(&frame, tr("Where is %1?").arg(name),
                 tr("The project expects it at %1, but it is not there.").arg(question.tried_path),
                 offers);
    return;
  }
  offers.push_back({tr("&Use It Anyway"), [=, this] {
                      Request again = request;
                      again.answers.accepted_as_changed.insert(question.saved_path);
                      load(again);
                    }});
  widgets::ask(&frame, tr("%1 has changed since the project was saved.").arg(name),
               tr("Locate the original, or use this one. The saved runs and correspondence edits "
                  "are about the "
                  "original, so using this one leaves them out."),
               offers);
}

Project Projects::project() const {
  Project project{.work = work(),
                  .shown_run = document.result() ? document.result()->number : 0,
                  .camera = scene.camera(),
                  .blend = display.blend(),
                  .orthographic = scene.options().orthographic,
                  .survey = document.survey(),
                  .experiment = document.experiment(),
                  .shows_trial = document.shows_trial()};
  for (const SharedRun& run : document.runs()) {
    project.runs.push_back(*run);
  }
  return project;
}

bool Projects::may_close() {
  if (writer.busy()) {
    confirm(tr("Closing once the file is written…"));
    closes_when_written_ = true;
    return false;
  }
  if (!document.has_unsaved_work() || released_revision_ == document.revision()) {
    return true;
  }
  ask_to_save([this] {
    released_revision_ = document.revision();
    frame.close();
  });
  return false;
}

void Projects::ask_to_save(const Opener::Then& proceed) {
  widgets::ask(
      &frame, tr("Save your work on %1?").arg(title()),
      document.has_unsaved_experiment()
          ? tr("The experiment, settings, edits and runs are kept only if you save a project.")
          : tr("Its settings, edits and runs are lost unless you save them as a project."),
      {{tr("&Save"), [this, proceed] { save(proceed); }}, {tr("&Don't Save"), proceed}});
}

void Projects::save(const Opener::Then& then) {
  if (document.path().isEmpty()) {
    save_as(then);
  } else {
    write(document.path(), then);
  }
}

void Projects::save_as(const Opener::Then& then) {
  choose_output(
      frame, work(),
      {.title = tr("Save the project"),
       .filters = {tr("Certalign project (*.%1)").arg(project_extension)},
       .suggested = document.path().isEmpty() ? (document.survey() ? output_stem(*document.survey())
                                                                   : output_stem(work())) +
                                                    "." + project_extension
                                              : document.path()},
      [this, then](const QString& path) {
        // It is by its extension that a project is known when it is opened.
        const QString full = is_project_path(path) ? path : path + "." + project_extension;
        if (full == path || !QFileInfo::exists(full)) {
          write(full, then);
        } else {
          widgets::ask(&frame, tr("%1 already exists.").arg(QFileInfo(full).fileName()), {},
                       {{tr("&Replace It"), [this, full, then] { write(full, then); }}});
        }
      });
}

void Projects::write(const QString& path, const Opener::Then& then) {
  widgets::finish_typing();
  const JobRunner::Finish finish = [this, path, then, revision = document.revision()] {
    document.set_saved(path, revision);
    confirm(tr("Saved %1").arg(path));
    emit used({path});
    if (then) {
      then();
    }
  };
  writer.enqueue({.title = tr("Saving %1").arg(QFileInfo(path).fileName()),
                  .task = [path, finish, saved = project()](const RunControl&) {
                    write_project(path, saved);
                    return JobRunner::Finish(finish);
                  }});
}

}  // namespace certalign::gui

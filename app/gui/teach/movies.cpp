#include "app/gui/teach/movies.hpp"

#include <QFile>
#include <QFileInfo>
#include <QStatusBar>
#include <cmath>

#include "app/gui/files/destination.hpp"
#include "app/gui/paths.hpp"
#include "app/gui/teach/lessons/lesson_player.hpp"
#include "app/gui/teach/replay.hpp"
#include "app/gui/teach/watching.hpp"
#include "engine/base/errors.hpp"
#include "engine/io/atomic_file.hpp"
#include "widgets/animation/animation_view.hpp"
#include "widgets/scene/scene_view.hpp"
#include "widgets/text.hpp"

namespace certalign::gui {

Movies::Movies(const Workbench& workbench, Replay& replay, Watching& watching,
               LessonPlayer& lessons)
    : Feature(workbench), replay_(replay), watching_(watching), lessons_(lessons) {
  enabled_while([this] { return work().can_run(); },
                frame.add_action(*controls.export_menu, "export-movie", tr("Mov&ie…"), {},
                                 [this] { ask_where(); }));
  connect(prompt_, &widgets::MessageBar::closed, this, &Movies::abandon);
  connect(&writer, &JobRunner::failed, this, [this](int job) {
    if (job == saving_) {
      emit ended(false);
    }
  });
}

void Movies::ask_where() {
  try {
    check_movie("any.mp4");
  } catch (const Error& error) {
    fail(widgets::qt_text(error.what()));
    return;
  }
  choose_output(
      frame, work(),
      {tr("Export Movie"), {tr("MP4 (*.mp4)"), tr("GIF (*.gif)")}, output_stem(work()) + ".mp4"},
      [this](const QString& path) { record(path); });
}

void Movies::record(const QString& path) {
  try {
    check_movie(path);
    io::check_writable(native_path(path));
  } catch (const Error& error) {
    fail(widgets::qt_text(error.what()));
    return;
  }
  if (!lessons_.is_open()) {
    watching_.watch();
    if (!runs.recording()) {
      runs.record_again();
    }
  }
  watching_.when_staged([this, path] { encode(path); });
}

FrameSource Movies::frame_source() const {
  widgets::Playback& playback = replay_.playback();
  const auto [from, until] = lessons_.span().value_or(std::pair(0.0, playback.length()));
  const double speed = playback.speed();
  const double seconds = (until - from) / speed;
  if (const widgets::SharedAnimation animation = watching_.animation_view().animation()) {
    return {
        .size = {1280, 720},
        .seconds = seconds,
        .frame_at = [=, theme = appearance.theme(),
                     orbit = watching_.animation_view().showing().orbit](double time, QSize size) {
          return widgets::picture_of(*animation, size, theme,
                                     {.time = from + speed * time, .orbit = orbit});
        }};
  }
  // A step without the animation view is filmed off the window, while its timeline is moved.
  return {.size = frame.centralWidget()->size(),
          .seconds = seconds,
          .frames_per_second = 10,
          .frame_at = [=, this, &playback](double time, QSize) {
            playback.go_to(time < seconds ? from + speed * time : until);
            scene.picture();
            return frame.centralWidget()->grab().toImage();
          }};
}

void Movies::encode(const QString& path) {
  if (watching_.stage() != AnimationKind::none && !watching_.animation_view().animation()) {
    fail(tr("There is no search to film."));
    return;
  }
  abandon();
  replay_.playback().go_to_end();
  const QString name = QFileInfo(path).fileName();
  if (watching_.stage() != AnimationKind::none) {
    prompt_->post(widgets::MessageBar::Kind::note,
                  tr("Writing %1. You can go on working.").arg(name),
                  {{tr("Cancel"), [this] { abandon(); }}});
  }
  encoder_ = new MovieEncoder(path, frame_source());
  encoder_->setParent(this);
  connect(encoder_, &MovieEncoder::progressed, this, [this, name](double share) {
    confirm(
        tr("Writing %1: %2").arg(name, widgets::percent_label(std::floor(100.0 * share) / 100.0)));
  });
  connect(encoder_, &MovieEncoder::ended, this, [this, path](const QString& complaint) {
    complaint.isEmpty() ? save(path)
                        : fail(tr("ffmpeg could not make %1: %2").arg(path, complaint));
  });
}

void Movies::save(const QString& path) {
  // The open file outlasts the encoder's folder.
  const auto made = std::make_shared<QFile>(encoder_->made_file());
  if (!made->open(QIODevice::ReadOnly)) {
    fail(tr("ffmpeg could not make %1: %2").arg(path, made->errorString()));
    return;
  }
  abandon();
  saving_ = writer.enqueue({.title = tr("Writing %1").arg(QFileInfo(path).fileName()),
                            .task = [this, path, made](const RunControl&) {
                              io::write_file(native_path(path), made->readAll().toStdString());
                              return [this, path] {
                                confirm(tr("Wrote %1").arg(path));
                                emit ended(true);
                              };
                            }});
}

void Movies::abandon() {
  if (encoder_) {
    encoder_->disconnect(this);
    encoder_->deleteLater();
  }
  encoder_ = nullptr;
  prompt_->dismiss();
  frame.statusBar()->clearMessage();
}

void Movies::fail(const QString& message) {
  abandon();
  frame.messages().error(message);
  emit ended(false);
}

}  // namespace certalign::gui

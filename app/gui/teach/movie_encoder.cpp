#include "app/gui/teach/movie_encoder.hpp"

#include <QFileInfo>
#include <QStandardPaths>
#include <algorithm>
#include <utility>

#include "engine/base/errors.hpp"

namespace certalign::gui {
namespace {

/// The last frame stays this long, so that a movie that loops can be read.
constexpr double resting_seconds = 1.0;

QString movie_format(const QString& path) { return QFileInfo(path).suffix().toLower(); }

/// A GIF is far larger for its size and rate. H.264 needs even sides.
FrameSource suited_to(const QString& format, FrameSource frame_source) {
  if (format == "gif") {
    frame_source.size.scale(800, 800, Qt::KeepAspectRatio);
    frame_source.frames_per_second = 10;
  }
  frame_source.size = QSize(frame_source.size.width() & ~1, frame_source.size.height() & ~1);
  return frame_source;
}

QStringList ffmpeg_arguments(const QString& format, const FrameSource& frame_source,
                             const QString& output) {
  const QStringList input = QString("-v error -f rawvideo -pix_fmt bgr0 -s %1x%2 -r %3 -i pipe:0")
                                .arg(frame_source.size.width())
                                .arg(frame_source.size.height())
                                .arg(frame_source.frames_per_second)
                                .split(' ');
  const QString codec =
      format == "gif"
          ? "-vf split[a][b];[a]palettegen=max_colors=128[p];[b][p]paletteuse=dither=none -f gif"
          : "-vf scale=out_color_matrix=bt709 -colorspace bt709 -color_primaries bt709 -color_trc "
            "bt709 "
            "-color_range tv -c:v libx264 -preset veryfast -crf 20 -pix_fmt yuv420p -movflags "
            "+faststart -f mp4";
  return input + codec.split(' ') + QStringList("file:" + output);
}

}  // namespace

void check_movie(const QString& path) {
  if (movie_format(path) != "mp4" && movie_format(path) != "gif") {
    throw UsageError("The name of a movie ends in .mp4 or .gif, and '" + path.toStdString() +
                     "' does not.");
  }
  if (QStandardPaths::findExecutable("ffmpeg").isEmpty()) {
    throw UsageError(
        "Movies are written by ffmpeg, which is not installed. Install it with "
        "'sudo apt install ffmpeg', and try again.");
  }
}

MovieEncoder::MovieEncoder(const QString& path, FrameSource frame_source)
    : frame_source_(suited_to(movie_format(path), std::move(frame_source))),
      frames_(qRound((frame_source_.seconds + resting_seconds) * frame_source_.frames_per_second)) {
  connect(&ffmpeg_, &QProcess::started, this, &MovieEncoder::feed, Qt::QueuedConnection);
  connect(&ffmpeg_, &QProcess::bytesWritten, this, &MovieEncoder::feed, Qt::QueuedConnection);
  connect(
      &ffmpeg_, &QProcess::errorOccurred, this,
      [this](QProcess::ProcessError error) {
        if (error == QProcess::FailedToStart) {
          emit ended(ffmpeg_.errorString());
        }
      },
      Qt::QueuedConnection);
  connect(&ffmpeg_, &QProcess::finished, this, [this](int code, QProcess::ExitStatus status) {
    const bool is_whole = status == QProcess::NormalExit && code == 0 && fed_ == frames_;
    const QString said =
        QString::fromLocal8Bit(ffmpeg_.readAllStandardError()).simplified().right(300);
    emit ended(is_whole ? QString() : said.isEmpty() ? tr("it ended early") : said);
  });
  ffmpeg_.start("ffmpeg", ffmpeg_arguments(movie_format(path), frame_source_, made_file()));
}

MovieEncoder::~MovieEncoder() {
  ffmpeg_.disconnect(this);
  ffmpeg_.kill();
  ffmpeg_.waitForFinished(1000);
}

void MovieEncoder::feed() {
  if (fed_ == frames_ || ffmpeg_.bytesToWrite() > 0 || ffmpeg_.state() != QProcess::Running) {
    return;
  }
  const double time =
      std::min(static_cast<double>(fed_) / frame_source_.frames_per_second, frame_source_.seconds);
  const QImage frame =
      frame_source_.frame_at(time, frame_source_.size)
          .scaled(frame_source_.size, Qt::IgnoreAspectRatio, Qt::SmoothTransformation)
          .convertToFormat(QImage::Format_RGB32);
  ffmpeg_.write(reinterpret_cast<const char*>(frame.constBits()), frame.sizeInBytes());
  if (++fed_ == frames_) {
    ffmpeg_.closeWriteChannel();
  }
  emit progressed(static_cast<double>(fed_) / frames_);
}

}  // namespace certalign::gui

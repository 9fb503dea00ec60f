#pragma once

#include <QImage>
#include <QObject>
#include <QProcess>
#include <QTemporaryDir>
#include <functional>

namespace certalign::gui {

struct FrameSource {
  QSize size;
  double seconds = 0.0;
  int frames_per_second = 30;
  /// Called on the GUI thread, with times from 0 to `seconds`.
  std::function<QImage(double time, QSize size)> frame_at;
};

/// Throws UsageError unless the name ends in .mp4 or .gif and ffmpeg is installed.
void check_movie(const QString& path);

/// Feeds ffmpeg a frame at a time between the window's events. Destroying it abandons the movie.
class MovieEncoder : public QObject {
  Q_OBJECT

 public:
  /// The format is that of `path`. Nothing is written there.
  MovieEncoder(const QString& path, FrameSource frame_source);
  ~MovieEncoder() override;

  /// Where the finished movie lies, for as long as this lives.
  QString made_file() const { return folder_.filePath("movie"); }

 signals:
  void progressed(double share);
  /// With ffmpeg's complaint, or an empty one.
  void ended(const QString& complaint);

 private:
  void feed();

  FrameSource frame_source_;
  int frames_;
  int fed_ = 0;
  QTemporaryDir folder_;
  QProcess ffmpeg_;
};

}  // namespace certalign::gui

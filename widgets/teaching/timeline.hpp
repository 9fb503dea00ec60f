#pragma once

#include <QWidget>
#include <array>

#include "widgets/teaching/playback.hpp"

class QComboBox;
class QLabel;
class QSlider;

namespace certalign::widgets {

/// The transport bar of a Playback. Its actions go in the menus too.
class Timeline : public QWidget {
  Q_OBJECT

 public:
  explicit Timeline(Playback& playback);

  /// While the solver runs, the end of the recording can be paused too.
  /// A result with no recording can be replayed by running it again.
  void set_run(bool running, bool has_result);

  /// "to-start", "step-back", "pause", "step" and "to-end".
  const std::array<QAction*, 5>& transport() const { return transport_; }
  QAction& pause_action() const { return *transport_[2]; }

 signals:
  void recording_wanted();

 private:
  void make_transport();
  bool is_moving() const { return playback_.playing() || (running_ && playback_.at_end()); }
  void pause_or_play();
  void step();
  void follow();
  void show_pace();

  Playback& playback_;
  std::array<QAction*, 5> transport_{};
  QSlider* slider_;
  QLabel* place_;
  QComboBox* pace_;
  std::vector<Pace> paces_;

  bool running_ = false;
  bool has_result_ = false;
};

}  // namespace certalign::widgets

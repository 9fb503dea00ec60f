#include "widgets/teaching/timeline.hpp"

#include <QAction>
#include <QComboBox>
#include <QHBoxLayout>
#include <QLabel>
#include <QScreen>
#include <QSlider>
#include <QToolButton>
#include <algorithm>

#include "widgets/controls/glyphs.hpp"
#include "widgets/text.hpp"

namespace certalign::widgets {
namespace {

constexpr int slider_places = 2000;

QString pace_title(const Pace& pace) {
  if (pace == Pace()) {
    return QObject::tr("paced to watch");
  }
  if (pace.duration > 0.0) {
    return QObject::tr("over %1 s").arg(pace.duration);
  }
  return pace.slowdown == 1.0 ? QObject::tr("real time")
                              : QObject::tr("%1× slower").arg(number_label(pace.slowdown));
}

}  // namespace

Timeline::Timeline(Playback& playback)
    : playback_(playback),
      slider_(new QSlider(Qt::Horizontal)),
      place_(new QLabel),
      pace_(new QComboBox),
      paces_{{}, {10}, {20}, {60}, {120}, {0, 1}, {0, 10}, {0, 100}, {0, 1000}} {
  setObjectName("timeline");
  make_transport();
  auto* row = new QHBoxLayout(this);
  row->setContentsMargins(6, 2, 6, 2);
  row->setSpacing(0);
  for (QAction* action : transport_) {
    auto* button = new QToolButton;
    button->setObjectName(action->objectName() + "-key");
    button->setDefaultAction(action);
    button->setAutoRaise(true);
    button->setAutoRepeat(action->objectName().startsWith("step"));
    if (action == &pause_action()) {
      // Its text changes, which must not move its neighbours from under the pointer.
      button->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
      button->setProperty("role", "action");
      button->setFixedWidth(fontMetrics().horizontalAdvance(tr("Replay")) + 40);
    }
    row->addWidget(button);
  }
  for (QWidget* part : std::initializer_list<QWidget*>{slider_, place_, pace_}) {
    row->addSpacing(8);
    row->addWidget(part, part == slider_ ? 1 : 0);
  }
  slider_->setObjectName("timeline-slider");
  slider_->setAccessibleName(tr("Place in the run"));
  place_->setObjectName("timeline-place");
  place_->setTextFormat(Qt::PlainText);
  place_->setFixedWidth(std::min(fontMetrics().horizontalAdvance("000 ms, branch and bound "),
                                 screen()->availableSize().width() / 6));
  pace_->setObjectName("pace");
  pace_->setToolTip(
      tr("How fast the run is played again. The first five give time to what can be\n"
         "seen to happen, and the others keep the solver's own rhythm."));
  slider_->setRange(0, slider_places);
  slider_->setSingleStep(slider_places / 200);
  slider_->setPageStep(slider_places / 20);
  for (const Pace& pace : paces_) {
    pace_->addItem(pace_title(pace));
  }
  connect(slider_, &QSlider::valueChanged, this, [this](int place) {
    playback_.go_to(playback_.length() * (static_cast<double>(place) / slider_places));
  });
  connect(pace_, &QComboBox::activated, this,
          [this](int row_chosen) { playback_.set_pace(paces_[row_chosen]); });
  connect(&playback, &Playback::moved, this, &Timeline::follow);
  follow();
}

void Timeline::make_transport() {
  const auto action = [this](const char* name, const QString& text, Glyph glyph, Qt::Key key,
                             auto triggered) {
    auto* made = new QAction(glyph_icon(glyph), text, this);
    made->setObjectName(name);
    made->setShortcut(key);
    connect(made, &QAction::triggered, this, triggered);
    return made;
  };
  transport_ = {action("to-start", tr("Go to the Start"), Glyph::to_start, Qt::Key_BracketLeft,
                       [this] { playback_.go_to(0.0); }),
                action("step-back", tr("Step Back"), Glyph::step_back, Qt::Key_Comma,
                       [this] { playback_.step_back(); }),
                action("pause", tr("Pause"), Glyph::pause, Qt::Key_K, [this] { pause_or_play(); }),
                action("step", tr("Step"), Glyph::step, Qt::Key_Period, [this] { step(); }),
                action("to-end", tr("Go to the End"), Glyph::to_end, Qt::Key_BracketRight,
                       [this] { playback_.go_to_end(); })};
}

void Timeline::pause_or_play() {
  if (is_moving()) {
    playback_.pause();
  } else if (playback_.recording() || playback_.has_script()) {
    playback_.play();
  } else {
    emit recording_wanted();
  }
}

void Timeline::step() {
  if (running_ && playback_.at_end()) {
    playback_.pause();
  } else {
    playback_.step_forward();
  }
}

void Timeline::set_run(bool running, bool has_result) {
  running_ = running;
  has_result_ = has_result;
  follow();
}

void Timeline::show_pace() {
  if (std::ranges::find(paces_, playback_.pace()) == paces_.end()) {
    paces_.push_back(playback_.pace());
    pace_->addItem(pace_title(paces_.back()));
  }
  pace_->setCurrentIndex(
      static_cast<int>(std::ranges::find(paces_, playback_.pace()) - paces_.begin()));
}

void Timeline::follow() {
  const bool usable = playback_.recording() || playback_.has_script();
  for (QAction* action : transport_) {
    action->setEnabled(usable || (has_result_ && action == &pause_action()));
  }
  const QString verb = is_moving() ? tr("Pause") : playback_.at_end() ? tr("Replay") : tr("Play");
  if (pause_action().text() != verb) {
    pause_action().setText(verb);
    pause_action().setIcon(glyph_icon(is_moving() ? Glyph::pause : Glyph::play));
  }
  show_pace();

  const QSignalBlocker quiet(slider_);
  slider_->setEnabled(usable);
  const double share = playback_.length() > 0.0 ? playback_.time() / playback_.length() : 0.0;
  slider_->setValue(qRound(share * slider_places));
  if (playback_.has_script()) {
    place_->clear();
    return;
  }

  const Moment& now = playback_.now();
  const bool downsampled = usable && playback_.recording()->downsampled();
  const QString stage =
      playback_.at_end() && !running_ ? tr("the end") : qt_text(now.snapshot.stage);
  const QString place =
      seconds_label(now.seconds) + ", " + stage + (downsampled ? tr(", abridged") : "");
  const QString missing = has_result_ ? tr("Replay runs it again") : tr("No recording");
  const bool fits = fontMetrics().horizontalAdvance(place) <= place_->width();
  place_->setText(usable ? (fits ? place : seconds_label(now.seconds)) : missing);
  place_->setToolTip(downsampled ? tr("The run was long, so only some of its events were kept. "
                                      "Its result is not affected.")
                                 : tr("The solver's own time, and its stage."));
}

}  // namespace certalign::widgets
